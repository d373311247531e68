/** Among hundreds of wires, some fit a write or two by chance. These tell such a fit from one that may blame a CPU. */
import type { Write } from "../../formats/write-log";
import type { Expectation, Fit } from "./fit";

/** A CPU of the student's own design may idle this long after its reset. */
export const IDLE_CYCLES = 2;
const FEWEST_RIGHT = 2;

/**
 * What a waveform of `length` cycles should show of `writes`. `ahead` are the register writes that were found in it,
 * which say how far the CPU lags behind the model.
 */
export function expectationOf(
  writes: readonly Write[],
  isComplete: boolean,
  length: number,
  ahead: Fit["pairs"],
): Expectation {
  const right = ahead.filter(({ isRight }) => isRight);
  const before = (write: Write): Fit["pairs"][number] | undefined =>
    right.findLast(({ due }) => due.by.serial < write.by.serial);
  const shownIn = (write: Write): number => {
    const pair = before(write);
    return write.by.cycle + (pair ? pair.cycle + 1 - pair.due.by.cycle : 0);
  };
  // With no earlier write to go by, the CPU may be half as fast as the model.
  const slack = (write: Write): number => (before(write) ? 0 : Math.max(IDLE_CYCLES, write.by.cycle));
  const [first] = writes;
  return {
    writes,
    isComplete,
    reachable: writes.filter((write) => shownIn(write) <= length).length,
    isOverdue: first !== undefined && shownIn(first) + slack(first) <= length,
    // On a pipeline, a store may come just before the write of the instruction ahead of it.
    earliestCycle: (write) => (before(write)?.cycle ?? 0) - 1,
  };
}

/** False if all its writes come before the CPU has got to the instructions that should make them. */
export function isTimely({ earliestCycle }: Expectation, { pairs }: Fit): boolean {
  return pairs.length === 0 || pairs.some(({ due, cycle }) => cycle >= earliestCycle(due));
}

function findsNoFault({ pairs, lead, surplus }: Fit): boolean {
  return lead > 0 && lead === pairs.length && surplus === 0;
}

/** It has every write that the waveform is long enough to show, and nothing else. */
export function isFlawless({ reachable }: Expectation, fit: Fit): boolean {
  return findsNoFault(fit) && fit.lead >= reachable;
}

/** For wires that only their values speak for: either they find no fault, or several different writes are right. */
export function isProven(fit: Fit): boolean {
  const right = new Set(fit.pairs.flatMap(({ due, isRight }) => (isRight ? `${due.place} ${due.value}` : [])));
  return right.size >= FEWEST_RIGHT || findsNoFault(fit);
}
