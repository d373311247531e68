import type { Execution } from "../../execute/op";

/** What a clock asks of the caches as instructions move on. The bus answers it in an ordinary cycle. */
export interface Waits {
  fetchWait(x: Execution): number;
  countFetch(x: Execution): void;
  /** For a load or store that is next to commit. */
  dataWait(x: Execution): number;
}

/** All that a clock without data cannot work out for itself. */
export interface TimingInputs extends Waits {
  /** Sets where a branch or jump goes. `jumpsAhead` counts the older taken jumps that have not committed. */
  resolve(x: Execution, jumpsAhead: number): void;
  commit(x: Execution): void;
  /** Whether the predictor's counter for the branch at `pc` is at least `least`. */
  counterReaches(pc: number, least: number): boolean;
}

/** A CPU's control without its data: what is in each stage, and the edge that moves it on. It works on the CPU itself. */
export interface TimingModel {
  /** The most cycles from one commit to the next, if no cache misses. */
  readonly longestInstruction: number;
  /** The CPU's stall counts by cause, where it has them. */
  readonly stallCycles: number[];
  /** The address of the oldest instruction, unless what follows it depends on a jump that has already committed. */
  entry(): number | undefined;
  /** Two moments give the same numbers if the same inputs would lead from both to the same timing. */
  save(): number[];
  restore(state: readonly number[]): void;
  /** Goes on by at least one cycle, and by one commit at most. It leaves no true value in a latch. */
  clock(inputs: TimingInputs): void;
  /** After `restore`: gives the instructions in flight their values, from the registers and memory. */
  fillLatches(): void;
}
