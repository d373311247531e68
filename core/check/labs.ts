/** What each course asks of a student's CPU, beyond what its machine says. */
import { msg } from "../base/l10n";
import type { Machine } from "../machine/machine";
import type { Answerer } from "../testgen/exceptions/script";
import { HALT_TEST, LOONGSON_EXCEPTION_TEST, RESET_TEST, type WrittenTest } from "./written-tests";

export interface CourseSet {
  /** Pass it through `t`. */
  readonly name: string;
  /** Separated by spaces. Without it, all that the built-in machine has. */
  readonly instructions?: string;
  /** A CPU whose ports show this is of the set's years, whatever else works. */
  readonly answerer?: Answerer;
}

export interface Lab {
  /** The instruction sets that the course has asked for. With none, a CPU must have all of its machine's. */
  readonly sets: readonly CourseSet[];
  /** Without sets: instructions that only some years ask for. One is left out if the CPU does nothing at all for it. */
  readonly optional?: readonly string[];
  /** What the course or its kit calls the top module. */
  readonly topModules: readonly string[];
  /** The reset that is tried first: its level, how long it is held, and the edge after which it is let go. */
  readonly reset: Reset;
  /** The course marks a CPU by the log that it prints, so that is checked too. */
  readonly printsLog: boolean;
  /** A reset clears the registers and the RAM. */
  readonly clearsOnReset: boolean;
  /** A student may keep each word of memory at its byte address in an array of words. */
  readonly allowsSparseMemory: boolean;
  /** Benches that hold the memories, for a top module that has their ports. The first that fits is used. */
  readonly harnesses: readonly string[];
  /** The error for a top module `{0}` that fits none of them, if one is needed. Pass it through `t`. */
  readonly lacksHarness?: string;
  /** For what cannot be generated from `does`. */
  readonly tests: readonly WrittenTest[];
  /** The options for the years that ask for larger memories than the machine has. */
  readonly largerMemories?: { readonly textWords: number; readonly dataWords: number };
  /** Built-in machines that differ from this one only in their encodings. */
  readonly siblings?: readonly string[];
}

export interface Reset {
  readonly isActiveLow: boolean;
  readonly cycles: number;
  readonly releasedAfter: "rise" | "fall";
}

// prettier-ignore
const ANY_COURSE: Lab = {
  sets: [], topModules: [], reset: { isActiveLow: false, cycles: 4, releasedAfter: "rise" }, printsLog: false,
  clearsOnReset: false, allowsSparseMemory: true, harnesses: [], tests: [HALT_TEST],
};

// prettier-ignore
const BUAA: Lab = {
  sets: [], topModules: ["mips"], reset: { isActiveLow: false, cycles: 2, releasedAfter: "fall" }, printsLog: true,
  clearsOnReset: true, allowsSparseMemory: false, harnesses: ["buaa"], tests: [RESET_TEST],
};

const SYSU: Lab = { ...ANY_COURSE, reset: { ...ANY_COURSE.reset, isActiveLow: true } };

const LOONGSON: Lab = {
  ...SYSU,
  topModules: ["single_cycle_cpu", "multi_cycle_cpu", "pipeline_cpu"],
  allowsSparseMemory: false,
};

const [TO_2021, FROM_2022] = ["addu subu ori lui lw sw beq", "add sub ori lui lw sw beq"];
const P6_FROM_2022 = `${FROM_2022} jal jr and or slt sltu addi andi lb lh sb sh mult multu div divu mfhi mflo mthi mtlo bne`;

/** By the name of the built-in machine. */
export const LABS: Readonly<Record<string, Lab>> = {
  "buaa-logisim": {
    ...BUAA,
    printsLog: false,
    largerMemories: { textWords: 4096, dataWords: 3072 },
    sets: [
      { name: msg("P3, to 2021"), instructions: TO_2021 },
      { name: msg("P3, from 2022"), instructions: FROM_2022 },
    ],
  },
  "buaa-single": {
    ...BUAA,
    sets: [
      { name: msg("P4, to 2021"), instructions: `${TO_2021} jal jr` },
      { name: msg("P4, from 2022"), instructions: `${FROM_2022} jal jr` },
    ],
  },
  "buaa-pipeline": {
    ...BUAA,
    sets: [
      { name: msg("P5, to 2021"), instructions: `${TO_2021} jal jr j` },
      { name: msg("P5, from 2022"), instructions: `${FROM_2022} jal jr` },
      { name: msg("P6, from 2022"), instructions: P6_FROM_2022 },
      { name: msg("P6, to 2021") },
    ],
  },
  "buaa-p7": {
    ...BUAA,
    harnesses: ["buaa-p7", "buaa-p7-2021"],
    lacksHarness: msg(
      "{0} lacks some ports of the P7 test bench, such as interrupt, macroscopic_pc or i_inst_addr. Only the P7 of 2021 and later can be checked: up to 2020 the memories were inside the CPU, and that is not modelled.",
    ),
    sets: [
      { name: msg("P7, from 2022"), instructions: `${P6_FROM_2022} mfc0 mtc0 eret syscall`, answerer: "handler" },
      { name: msg("P7, with all 50 of P6"), answerer: "cpu" },
    ],
  },
  "sysu-single": { ...SYSU, siblings: ["sysu-single-mips"] },
  "sysu-single-mips": { ...SYSU, siblings: ["sysu-single"] },
  "sysu-multi": { ...SYSU, siblings: ["sysu-multi-mips"] },
  "sysu-multi-mips": { ...SYSU, siblings: ["sysu-multi"], optional: ["or"] },
  "loongson-single": LOONGSON,
  "loongson-multi": LOONGSON,
  "loongson-multi-ext": LOONGSON,
  "loongson-pipeline": { ...LOONGSON, tests: [LOONGSON_EXCEPTION_TEST] },
};

export function labOf({ builtIn }: Machine): Lab {
  return LABS[builtIn] ?? ANY_COURSE;
}

/** The machine of a Logisim circuit, unless another is named. */
export const CIRCUIT_MACHINE = "buaa-logisim";

export function isCircuit(file: string): boolean {
  return /\.circ$/i.test(file);
}
