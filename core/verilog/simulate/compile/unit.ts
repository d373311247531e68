/** What the functions of one compiled design share. */
import type { Expression, Routine, SystemCall } from "../../elaborate/design";
import type { Extent } from "../../syntax/source";
import type { Timescale } from "../../syntax/tree";
import type { Layout } from "../layout";
import type { Schedule } from "../schedule";
import type { Code } from "./code";

/** Things that the generated code refers to by their index. */
export interface Tables {
  /** Operators that are too wide or too rare to be written out. */
  readonly operations: Expression[];
  readonly calls: (SystemCall & { readonly at: Extent })[];
  /** Loops and routines, for the error when one never ends. */
  readonly places: Extent[];
}

export interface Unit {
  readonly layout: Layout;
  readonly schedule: Schedule;
  readonly tables: Tables;
  /** The power of ten of a second that is one tick. */
  readonly precision: Timescale["precision"];
  /** Its code may serve other designs, whose nodes have other numbers. */
  readonly isShared: boolean;
  /** The name of the generated function that runs it. */
  functionOf(routine: Routine): string;
  /** Gives its name. */
  addFunction(code: Code): string;
  isRecursive(routine: Routine): boolean;
}

export const indexIn = <Item>(table: Item[], item: Item): number => table.push(item) - 1;
