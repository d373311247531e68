/** What a course asks of a student's CPU, beyond running the machine's instructions. */
import type { Table } from "../isa/tables";
import type { HarnessName } from "./harnesses";

/** What lowers the generator's line: a store in the handler (from 2022), or the CPU as it takes the interrupt (2021). */
export type Answerer = "handler" | "cpu";

/** A test of instructions that have no `does`. */
export type WrittenTestName = "halt" | "loongson-exceptions";

export interface CourseSet {
  /** Pass it through `t`. */
  readonly name: string;
  /** Separated by spaces. Without it, all that the built-in machine has. */
  readonly instructions?: string;
  /** A CPU whose ports show this is of the set's years, whatever else works. */
  readonly answerer?: Answerer;
}

export interface Reset {
  readonly isActiveLow: boolean;
  readonly cycles: number;
  readonly releasedAfter: "rise" | "fall";
}

/** How much a check tells a student about a bug. Each includes those before it. */
export const REVEALS = ["programs", "lines", "fixes"] as const;
export type Reveal = (typeof REVEALS)[number];

export interface Lab {
  /** Everything, if it is absent. */
  readonly reveal?: Reveal;
  /** The instruction sets that the course has asked for. With none, a CPU must have all of its machine's. */
  readonly sets: readonly CourseSet[];
  /** Without sets: instructions that only some years ask for. One is left out if the CPU does nothing at all for it. */
  readonly optional?: readonly string[];
  /** What the course or its kit calls the top module. */
  readonly topModules: readonly string[];
  /** What it calls the reset. Absent where each student chooses. */
  readonly resetPort?: string;
  /** The reset that is tried first: its level, how long it is held, and the edge after which it is let go. */
  readonly reset: Reset;
  /** The course marks a CPU by the log that it prints, so that is checked too. */
  readonly printsLog: boolean;
  /** A reset clears the registers and the RAM, so that is checked too. */
  readonly clearsOnReset: boolean;
  /** A student may keep each word of memory at its byte address in an array of words. */
  readonly allowsSparseMemory: boolean;
  /** Benches that hold the memories, for a top module that has their ports. The first that fits is used. */
  readonly harnesses: readonly HarnessName[];
  /**
   * The error for a top module `{0}` that fits none of them, if one is needed.
   * `{1}` is the ports that it lacks for the first. Pass it through `t`.
   */
  readonly lacksHarness?: string;
  readonly tests: readonly WrittenTestName[];
  /** The options for the years that ask for larger memories than the machine has. */
  readonly largerMemories?: { readonly textWords: number; readonly dataWords: number };
  /** Built-in machines that differ from this one only in their encodings. */
  readonly siblings?: readonly string[];
  /** The instructions and opcodes that the course has asked for in other years. */
  readonly otherYears?: readonly Table[];
}
