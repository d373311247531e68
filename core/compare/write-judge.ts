import type { Position, Result } from "./comparison";
import type { SeenWrite } from "./log/writes";

/** How the observed writes came to an end. */
export type ObservedEnd =
  /** `isWhole`: the test bench ends the run at the last write, whatever the program would do next. */
  | { readonly format: "log"; readonly isWhole?: boolean }
  /** The clock ran for `silentCycles` after the last write, which tells a stuck CPU from a short simulation. */
  | { readonly format: "vcd"; readonly silentCycles: number; readonly at?: Position };

export interface WriteJudge {
  /** Set once no later write can change it. */
  readonly result: Result | undefined;
  /** A difference is certain, though `result` waits for more evidence of its cause. */
  readonly hasDifference?: boolean;
  /** The next write of the user's CPU. A write from a port may lack its `pc`: compare stores with `storeAgrees`. */
  accept(seen: SeenWrite): void;
  /** The instruction at `pc` has made a write that is not to be compared. */
  passOver?(pc: number): void;
  /** No more writes come. The result counts `writes`, `registerWrites` and `stores`. */
  finish(end: ObservedEnd): Result;
}
