import type { Machine, OptionValue } from "../machine/machine";
import type { Values } from "./option-values";

/** A rule across keys. It is tested after all are set, if one of `keys` was given; the first such gets the blame. */
interface Check {
  readonly keys: readonly string[];
  problem(machine: Machine): string | undefined;
  /** The rule is about instructions, which a machine file changes after its options, and checks for itself. */
  readonly skipsMachineFiles?: boolean;
}

export interface MachineOption<Value extends OptionValue = OptionValue> {
  /** Dotted where it is nested in JSON, as in `group.key`. */
  readonly name: string;
  /** Pass it through `t`. */
  readonly description: string;
  readonly values: Values;
  /** Whether this machine can have another value than its own. */
  isTakenBy(machine: Machine): boolean;
  /** Undefined where the machine has no such thing. */
  get(machine: Machine): Value | undefined;
  /** Options are set in the order of the table, whatever order they are written in. */
  set(machine: Machine, value: Value): Machine;
  readonly check?: Check;
}
