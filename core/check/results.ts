/** What a check gives. It is all plain JSON, with its texts already translated. */
import type { Diagnostic } from "../base/diagnostics";
import type { Comparison } from "../compare/comparison";
import type { Coverage, UnmetCondition } from "../testgen/coverage";
import type { TestName } from "../testgen/suite";
import type { Conventions } from "./conventions";
import type { Fix, Location, Retest } from "./location";

/** One thing that is wrong with a CPU. Several tests may fail because of it. */
export interface Fault {
  /** From 1, in the order of finding. */
  readonly number: number;
  /** A few words for it: its cause if that is known, else the broken instruction or the title of the test. */
  readonly title: string;
  /** The test that found it. */
  readonly test: TestName;
  /** The instruction that is wrong even with no hazard, if one is. */
  readonly instruction?: string;
  /** The shrunk program, which names its machine; none for a program of the user's own. */
  readonly source?: string;
  /** Where the bench raised the external interrupt: the debugger's `interruptAt`. */
  readonly interruptAt?: readonly number[];
  /** The CPU's write log for that program. */
  readonly log: string;
  /** The debugger's `program` and `compareWith`. They exist only where the check keeps its files. */
  readonly programFile: string;
  readonly logFile: string;
  readonly comparison: Comparison;
  /** The lines of Verilog to blame, likeliest first. */
  readonly locations: readonly Location[];
  /** Set if a change at the first of them has been through the whole check. */
  readonly retest?: Retest;
  /** That change, if it is on one line. */
  readonly fix?: Fix;
}

export type TestResult = TestName &
  (
    | { readonly outcome: "passed" }
    /** `fault` is a Fault's number. */
    | { readonly outcome: "failed"; readonly fault: number }
    | { readonly outcome: "skipped"; readonly reason: string }
  );

/** What was found out before any test. */
export interface Findings {
  /** Where the machine was found by experiment: what it is, in a few lines. */
  readonly summary?: readonly string[];
  /** The same in a word or two. */
  readonly kind?: string;
  readonly facts: readonly (readonly [string, string])[];
  readonly instructions: readonly string[];
  readonly notes: readonly string[];
  /** Every test that this CPU has, even if only some are to be run. */
  readonly tests: readonly TestName[];
}

/** What was compared, and agreed. */
export interface Amount {
  programs: number;
  registerWrites: number;
  stores: number;
}

export interface Cycles {
  readonly cpu: number;
  readonly model: number;
}

/** Over the programs that passed. */
export interface Pace extends Cycles {
  /** For a pipeline that stalls far more than the model: the test in which it loses the most. */
  readonly needlessStalls?: Cycles & { readonly test: string };
}

/** What a pass says nothing about. */
export interface Untested {
  /** Instructions of the machine that the CPU was not found to have. */
  readonly absent: readonly string[];
  /** Any others that no program ran. */
  readonly instructions: readonly string[];
  readonly conditions: readonly UnmetCondition[];
  /** The ids of tests. */
  readonly skipped: readonly string[];
  /** How many tests `--only` left out. */
  readonly notChosen: number;
}

export interface CheckResult extends Omit<Findings, "tests">, Readonly<Amount> {
  readonly cpu: string;
  readonly machine: string;
  readonly conventions: Conventions;
  /** Where the machine was found: the instructions that the CPU lacks, what looks like a slip, and the file that is kept. */
  readonly absent?: readonly string[];
  readonly doubts?: readonly string[];
  readonly machineFile?: string;
  readonly verdict: "same" | "different";
  readonly seed: number;
  readonly tests: readonly TestResult[];
  readonly faults: readonly Fault[];
  /** Of the generated programs that passed. */
  readonly coverage?: Coverage;
  /** Only after a pass. */
  readonly untested?: Untested;
  /** None where only the CPU's log is seen. */
  readonly cycles?: Pace;
  /** Warnings about lines of Verilog. After a pass, only those that are a bug whatever the tests say. */
  readonly suspects: readonly Diagnostic[];
}

/** `found` comes first, and once more if the check starts again with other instructions. A fault comes before the first result that names it. */
export type CheckEvent =
  | { readonly kind: "found"; readonly findings: Findings }
  | { readonly kind: "started"; readonly test: TestName }
  /** The verdict is certain, and the search for the first line begins. */
  | { readonly kind: "searching" }
  | { readonly kind: "fault"; readonly fault: Fault }
  | { readonly kind: "finished"; readonly result: TestResult };
