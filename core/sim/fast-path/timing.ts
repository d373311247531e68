import type { Op } from "../execute/op";

/** All that earlier instructions mean for the timing of later ones. Equal states are the same object. */
export interface TimingState {
  /** For how long the multiplier stays busy. */
  readonly busyCycles: number;
}

export interface BlockTime<State extends TimingState = TimingState> {
  readonly cycles: number;
  readonly flushes: number;
  /** By the model's own causes. */
  readonly stalls: readonly number[];
  readonly after: State;
}

/** How long a model takes over instructions whose results the fast path has worked out, where no part has a say in that. */
export interface Timing<State extends TimingState = TimingState> {
  /** For how many cycles an instruction is still in flight after the next has begun. */
  readonly overlap: number;
  /** False where the time depends on data, so that only the clock can run the op. */
  canTime(op: Op): boolean;
  /** The state with nothing in flight. */
  start(busyCycles: number): State;
  /** `ops` follow one another in memory; the one at `jumpIndex`, unless that is -1, is a taken jump. */
  time(before: State, ops: readonly Op[], jumpIndex: number): BlockTime<State>;
}

export interface TimedBlock {
  readonly time: BlockTime;
  /** It runs just the same with nothing in flight before it, so the clock can start again here. */
  readonly canStartEmpty: boolean;
}

export function timeBlock(timing: Timing, before: TimingState, ops: readonly Op[], jumpIndex: number): TimedBlock {
  const time = timing.time(before, ops, jumpIndex);
  const { after, stalls } = timing.time(timing.start(before.busyCycles), ops, jumpIndex);
  return {
    time,
    canStartEmpty: after === time.after && stalls.every((cycles, cause) => cycles === time.stalls[cause]),
  };
}

const IDLE: TimingState = { busyCycles: 0 };

export const ONE_CYCLE_EACH: Timing = {
  overlap: 0,
  canTime: () => true,
  start: () => IDLE,
  time: (_, ops) => ({ cycles: ops.length, flushes: 0, stalls: [], after: IDLE }),
};
