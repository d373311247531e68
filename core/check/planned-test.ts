import type { Instruction } from "../isa/instruction";
import type { TestName } from "../testgen/suite";
import type { Target } from "../testgen/target";
import type { Sample } from "./trials";

export interface PlannedTest {
  readonly name: TestName;
  /** The instruction that it is about, if it is about one that can be generated. */
  readonly instruction?: Instruction;
  /** The instructions without a `does` that it tests. */
  readonly covers?: readonly string[];
  /** For the instructions that have not been found broken so far. */
  samples(target: Target): Sample[];
}
