/**
 * A CPU is judged by its register writes and stores, in order. A log and the write ports of a waveform both hand their
 * writes to a judge, which is made here and nowhere else.
 */
import { modelOf } from "../sim/models/registry";
import { InterruptJudge } from "./interrupts/interrupt-judge";
import { WriteChecker } from "./log/write-checker";
import type { WriteKind } from "./log/writes";
import type { Reference } from "./reference";
import type { WriteJudge } from "./write-judge";

/** `kinds` are the writes that can be observed at all. The model's other writes are passed over. */
export function createJudge(model: Reference, kinds: readonly WriteKind[] = ["register", "memory"]): WriteJudge {
  const { interrupts } = modelOf(model.program.machine).comparison;
  if (interrupts) return new InterruptJudge(model, kinds, new Set(interrupts.requiredInstructions.split(/\s+/)));
  return new WriteChecker(model, kinds);
}
