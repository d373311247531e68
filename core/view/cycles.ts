import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import type { Timeline } from "../debug/timeline";
import type { Timing } from "./snapshot";
import { timingOfEndedRun, TimingRecorder } from "./timing";

/** Both ends are included. */
export interface CycleRange {
  readonly first: number;
  readonly last: number;
}

/** The most cycles in one answer or one figure. */
export const MOST_CYCLES = 10_000;

/** The cycles that have been run, and can be shown. The last may turn out to be the idle one after an ending. */
export function reachOf({ start, frontier }: Timeline): CycleRange {
  return { first: start, last: frontier };
}

export function checkRange({ first, last }: CycleRange): void {
  if (![first, last].every(Number.isSafeInteger) || first < 1 || last < first)
    throw new InputError(t("A range of cycles starts at 1 or later, and does not end before it starts."));
  if (last - first >= MOST_CYCLES)
    throw new InputError(t("A figure holds at most {0} cycles. Choose a shorter range.", MOST_CYCLES));
}

/**
 * Puts the CPU in each cycle of `range` that has been run, and then back where it was. Gives those cycles. If the
 * program ends with the last of them, `atEnd` sees the CPU after it.
 */
export function visitCycles(timeline: Timeline, range: CycleRange, visit: () => void, atEnd?: () => void): CycleRange {
  checkRange(range);
  const { cpu } = timeline;
  const present = timeline.bookmark();
  const first = Math.max(range.first, timeline.start);
  const isOver = (): boolean => cpu.ending !== undefined && !cpu.freeRunning;
  let last = first - 1;
  try {
    // One cycle past the range is reached too, to see whether the program ends there.
    for (let cycle = first; cycle <= timeline.frontier; last = cycle++) {
      timeline.jump(cycle);
      if (isOver() || cycle > range.last) break;
      visit();
    }
    if (isOver() && !timeline.hasFaulted) atEnd?.();
    return { first, last };
  } finally {
    timeline.restore(present);
  }
}

export function timingOf(timeline: Timeline, range: CycleRange): Timing {
  const { cpu } = timeline;
  let recorder: TimingRecorder | undefined;
  let ended: Timing | undefined;
  const { first, last } = visitCycles(
    timeline,
    range,
    () => (recorder ??= new TimingRecorder(cpu)).recordCycle(),
    () => (ended = recorder && timingOfEndedRun(recorder.finish(), cpu)),
  );
  return ended ?? recorder?.finish() ?? { firstCycle: first, lastCycle: last, rows: [], forwards: [] };
}
