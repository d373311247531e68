/** What all CPUs that run one instruction at a time share. */
import { hex32 } from "../../base/bits";
import { msg, t } from "../../base/l10n";
import type { Program } from "../../machine/program";
import type { BaseCpu } from "../base-cpu";
import { Execution, Kind, type Environment } from "../execute/op";
import { readAndCompute } from "../execute/phases";
import type { Description, StageState } from "../inspect/description";
import type { AccessPreview } from "../inspect/preview";
import { describeJump, describeTrap, describeWrite, nameOf } from "../inspect/wording";

/** This cycle's execution with all its values settled, and what its memory access will do. */
export type CyclePreview = { readonly x: Execution } & AccessPreview;

/** A copy of a fetched instruction, taken as far as its memory access. */
export function computed({ op, pc, serial }: Execution, registers: Int32Array): Execution {
  const x = new Execution();
  x.begin(op, pc, serial);
  readAndCompute(x, registers);
  return x;
}

/** Throws a Trap before it has had any effect. */
export function accessMemory(x: Execution, environment: Environment): void {
  const { op } = x;
  if (op.kind === Kind.Load) x.value = op.extend(environment.load(x, x.result, op.size));
  else if (op.kind === Kind.Store) environment.store(x, x.result, op.size, x.b);
  else op.routine.access?.(x, environment);
}

export function explainCycle(program: Program, { x, stored, traps, redirection }: CyclePreview): string {
  const name = nameOf(x);
  if (!x.isInstruction) return t("There is no instruction at {0}.", hex32(x.pc));
  if (traps) return describeTrap(x);
  if (x.op.halts) return t("halt is decoded: PCWre stays 0, so the PC never moves again.");
  if (redirection !== undefined) return t("{0} jumps to {1}.", name, hex32(redirection));
  if (stored) return t("{0} stores {1} at {2}.", name, hex32(stored.value), hex32(stored.address));
  if (x.op.transfers) return describeJump(x);
  return describeWrite(program, x);
}

export function onlyStage(cpu: BaseCpu, now: Execution): StageState[] {
  return [
    now.isInstruction && cpu.isWorking
      ? { stage: "RUN", status: now.waitCycles > 0 ? "stalled" : "active", fetched: cpu.current() }
      : { stage: "RUN", status: "idle" },
  ];
}

/** Nothing but a cache can hold such a CPU. */
export function cacheStalls({ machine, stalls }: BaseCpu): ReturnType<Description["stallCounts"]> {
  const hasPenalty = [machine.dataCache, machine.instructionCache].some((cache) => cache?.missPenalty);
  return hasPenalty ? [{ cause: msg("cache miss"), cycles: stalls }] : [];
}
