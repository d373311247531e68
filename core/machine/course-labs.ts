/** What each course asks of its students' CPUs. */
import { msg } from "../base/l10n";
import type { Lab } from "./lab";

// prettier-ignore
export const ANY_LAB: Lab = {
  sets: [], topModules: [], reset: { isActiveLow: false, cycles: 4, releasedAfter: "rise" }, printsLog: false,
  clearsOnReset: false, allowsSparseMemory: true, harnesses: [], tests: ["halt"],
};

export const SYSU_LAB: Lab = { ...ANY_LAB, reset: { ...ANY_LAB.reset, isActiveLow: true } };

export const LOONGSON_LAB: Lab = {
  ...SYSU_LAB,
  topModules: ["single_cycle_cpu", "multi_cycle_cpu", "pipeline_cpu"],
  resetPort: "resetn",
  allowsSparseMemory: false,
};

export const LOONGSON_CUP_LAB: Lab = { ...LOONGSON_LAB, topModules: ["mycpu_top"] };

// prettier-ignore
const BUAA_LAB: Lab = {
  sets: [], topModules: ["mips"], resetPort: "reset", reset: { isActiveLow: false, cycles: 2, releasedAfter: "fall" },
  printsLog: true, clearsOnReset: true, allowsSparseMemory: false, harnesses: ["buaa"], tests: [],
};

const [TO_2021, FROM_2022] = ["addu subu ori lui lw sw beq", "add sub ori lui lw sw beq"];
const P6_FROM_2022 = `${FROM_2022} jal jr and or slt sltu addi andi lb lh sb sh mult multu div divu mfhi mflo mthi mtlo bne`;
export const P7_FROM_2022 = `${P6_FROM_2022} mfc0 mtc0 eret syscall`;

export const BUAA_P3_LAB: Lab = {
  ...BUAA_LAB,
  printsLog: false,
  largerMemories: { textWords: 4096, dataWords: 3072 },
  sets: [
    { name: msg("P3, to 2021"), instructions: TO_2021 },
    { name: msg("P3, from 2022"), instructions: FROM_2022 },
  ],
};

export const BUAA_P4_LAB: Lab = {
  ...BUAA_LAB,
  sets: [
    { name: msg("P4, to 2021"), instructions: `${TO_2021} jal jr` },
    { name: msg("P4, from 2022"), instructions: `${FROM_2022} jal jr` },
  ],
};

export const BUAA_PIPELINE_LAB: Lab = {
  ...BUAA_LAB,
  sets: [
    { name: msg("P5, to 2021"), instructions: `${TO_2021} jal jr j` },
    { name: msg("P5, from 2022"), instructions: `${FROM_2022} jal jr` },
    { name: msg("P6, from 2022"), instructions: P6_FROM_2022 },
    { name: msg("P6, to 2021") },
  ],
};

export const BUAA_P7_LAB: Lab = {
  ...BUAA_LAB,
  harnesses: ["buaa-p7", "buaa-p7-2021"],
  lacksHarness: msg(
    "{0} lacks some ports of the P7 test bench, such as interrupt, macroscopic_pc or i_inst_addr. Only the P7 of 2021 and later can be checked: up to 2020 the memories were inside the CPU, and that is not modelled.",
  ),
  sets: [
    { name: msg("P7, from 2022"), instructions: P7_FROM_2022, answerer: "handler" },
    { name: msg("P7, with all 50 of P6"), answerer: "cpu" },
  ],
};
