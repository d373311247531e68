/** How the kit numbers its states, stages and CP0 registers. The CPUs and their descriptions both use these. */
import { bitsOf } from "../../../base/bits";
import type { Execution } from "../../execute/op";

export enum State {
  Idle,
  Fetch,
  Decode,
  Exe,
  Mem,
  Wb,
}

/** One bit for each stage, in the order of the `valid`, `over` and `allow_in` columns of a trace. */
export enum Stage {
  Wb = 1,
  Mem = 2,
  Exe = 4,
  Id = 8,
  If = 16,
}

export function cp0AddressOf({ op }: Execution): number {
  return (bitsOf(op.word, 15, 11) << 3) | (op.word & 7);
}
