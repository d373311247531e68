/** Whether a student's CPU does right by one program, as `check` would judge it, and in which of its own cycles it first does not. */
import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import { stimulusOf } from "../check/backends/bench/stimulus";
import type { BuiltinBench } from "../check/backends/builtin/simulator";
import { changeLogOf } from "../check/change-log";
import type { Observation } from "../check/engine";
import { judge } from "../check/judge";
import type { Probed } from "../check/probe/wiring";
import type { Run } from "../check/run";
import type { Comparison, Difference } from "../compare/comparison";
import { WRITE_LOG_INTEREST, type Write } from "../formats/write-log";
import type { FetchedInstruction } from "../sim/inspect/description";
import type { Order } from "../verilog/simulate/schedule";
import type { OwnCpu } from "./own-cpu";

export interface Verdict {
  /** Its cycles are the model's. */
  readonly comparison: Comparison;
  /** Set if it goes wrong only when its clocked blocks run in this other order. */
  readonly order?: Order;
  /** Where the first wrong write is: at a time in half cycles, on a line of what is printed, or at neither if it is missing. */
  readonly wrong?: { readonly time?: number; readonly line?: number };
  /** The register or the word that gets a wrong value, or lacks the right one, with the right value if one is due. */
  readonly place?: { readonly kind: "register" | "memory"; readonly place: number; readonly value?: number };
  /** The write that was due, where a later one has come in its place. */
  readonly due?: Write;
}

/** Of the model. Comparing all that a check would costs a launch seconds, and some hundred megabytes. */
const CYCLES_OF_ENDLESS = 25_000;

/** The part of a run that is compared. */
export function comparedPartOf(run: Run): Run {
  if (run.stop) return run;
  return { ...run, cycles: CYCLES_OF_ENDLESS, writes: run.writes.filter(({ by }) => by.cycle < CYCLES_OF_ENDLESS) };
}

function agreement({ writes, stop, cycles }: Run, observedFile: string): Comparison {
  const stores = writes.filter(({ kind }) => kind === "memory").length;
  const counts = { writes: writes.length, registerWrites: writes.length - stores, stores };
  const notes = stop
    ? []
    : [t("The program has not ended after {0} cycles of the model. Nothing later is compared.", cycles)];
  return { observedFile, format: "log", verdict: stop ? "same" : "limit", ...counts, notes };
}

export async function judgeRun(
  bench: BuiltinBench,
  { wiring, printsLog }: Probed,
  run: Run,
  name: string,
): Promise<Verdict> {
  const unjudged = (note: string): Verdict => ({
    comparison: { observedFile: name, format: "log", verdict: "incomplete", notes: [note] },
  });
  if (!printsLog && !wiring.registers) return unjudged(t("The register file's write port was not found."));
  try {
    const stimulus = stimulusOf(run, wiring, true);
    const [usual] = await bench.run(wiring, [stimulus]);
    for (const seen of [usual, ...(usual.reordered ? [usual.reordered] : [])]) {
      const { printed, changes, initial, halt } = seen;
      const trusted: Observation = {
        ...(printsLog && { printed }),
        ...(wiring.registers && { changes, initial }),
        halt,
      };
      const { comparison, log } = judge(run, trusted, name) ?? {};
      if (!comparison) continue;
      const state = trusted.changes && changeLogOf(run, trusted.changes, initial);
      const at = comparison.difference?.observedAt;
      const isInLog = printsLog && printed && log?.startsWith(printed);
      const wrong = isInLog
        ? { line: at && "line" in at ? at.line : undefined }
        : { time: state?.wrong?.time ?? halt?.time };
      const isDue = state?.due && (!state.wrong || state.due.by.pc === comparison.difference?.instruction?.pc);
      const place =
        state?.agrees !== false ? undefined : isDue ? state.due : state.wrong && { ...state.wrong, value: undefined };
      const order = seen === usual ? undefined : bench.inOtherOrder(wiring, stimulus, usual).order;
      return { comparison, order, wrong, place, due: state?.agrees === false && !isDue ? state.due : undefined };
    }
    return { comparison: agreement(run, name) };
  } catch (error) {
    if (error instanceof InputError) return unjudged(error.message);
    throw error;
  }
}

export interface WrongWrite {
  readonly cycle: number;
  readonly by?: FetchedInstruction;
  /** The cycle of the write that shows it, which may be later. Undefined if that is missing. */
  readonly seenIn?: number;
}

/**
 * The cycle of the first wrong write; or, if that comes sooner, the one in which the instruction at fault should have made its
 * write. The CPU is in its first cycle. `startsHigh` says that the reset ends with the clock high.
 */
export function findWrongWrite(
  cpu: OwnCpu,
  { wrong }: Verdict,
  { instruction }: Difference,
  startsHigh: boolean,
  limit: number,
): WrongWrite {
  const { map } = cpu;
  const time = wrong?.time ?? Infinity;
  let cycle = Math.max(1, startsHigh ? Math.floor(time / 2) : Math.ceil(time / 2));
  let [lines, lastWrite] = [0, 0];
  let due: WrongWrite | undefined;
  let seenIn: number | undefined;
  const written = (when: number): void => {
    lastWrite = when;
    if (when < cycle && due && due.cycle <= when) due = undefined;
  };
  cpu.aside(() => {
    cpu.lastsThrough = cycle < Infinity || wrong?.line !== undefined ? limit : 0;
    let edgeCycle = 1;
    const edgeComes = (edge: string): void => void (edgeCycle = cpu.cycle + Number(edge === "fall"));
    const hear = (): void => written(edgeCycle);
    cpu.observe(
      wrong?.line === undefined ? { edgeComes, registerWritten: hear, memoryWritten: hear } : { edgeComes },
      WRITE_LOG_INTEREST,
    );
    cpu.print = (text) => {
      lines += text.split("\n").length - 1;
      if (lines >= (wrong?.line ?? Infinity)) cycle = Math.min(cycle, edgeCycle);
      else if (text.includes("<=")) hear();
    };
    for (; cpu.cycle <= Math.min(cycle, limit) && !cpu.ending; cpu.run(cpu.cycle + 1)) {
      const stage = instruction && cpu.opOf(instruction).stores ? map.storeStage : map.writeStage;
      const fetched = cpu.occupancy.stages.at(stage)?.fetched;
      if (fetched && fetched.pc === instruction?.pc && (!due || due.by === fetched))
        due = { cycle: cpu.cycle, by: fetched };
    }
    seenIn = cycle <= cpu.cycle ? cycle : undefined;
    if (cycle > cpu.cycle)
      cycle =
        cpu.ending?.stop === "fault" && cpu.cycle - lastWrite < map.stages.length
          ? cpu.cycle
          : Math.min(cpu.cycle, lastWrite + 1);
  });
  cpu.lastsThrough = 0;
  return { cycle, ...due, seenIn };
}
