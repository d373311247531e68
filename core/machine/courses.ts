/** What the CPUs of one course share. */
import { msg } from "../base/l10n";
import type { MemoryMap } from "./machine";
import type { Traits } from "./traits";

/** The headings of a list of machines, in its order. Pass one through `t`. */
export const COURSES = {
  loongson: msg("Loongson kit"),
  sysu: msg("Sun Yat-sen University"),
  buaa: msg("Beihang University"),
  textbook: msg("MARS and SPIM"),
};

// prettier-ignore
export const LOONGSON_TRAITS: Traits = {
  trapsOnOverflow: false, allowsUnaligned: false, emptyRom: "zeros", returnEndsProgram: false, hasSyscalls: false,
  hasCoprocessors: false, runsAllOfMips32: false, hasMipsEncodings: true,
  isLabCpu: true, isHandEncoded: true, namesRegisters: false, logsWrites: false, hasInterrupts: false,
};

// prettier-ignore
export const SYSU_TRAITS: Traits = {
  trapsOnOverflow: false, allowsUnaligned: true, emptyRom: "zerosInGaps", returnEndsProgram: false, hasSyscalls: false,
  hasCoprocessors: false, runsAllOfMips32: false, hasMipsEncodings: false,
  isLabCpu: true, isHandEncoded: true, namesRegisters: false, logsWrites: false, hasInterrupts: false,
};

// prettier-ignore
export const BUAA_TRAITS: Traits = {
  trapsOnOverflow: false, allowsUnaligned: false, emptyRom: "nothing", returnEndsProgram: false, hasSyscalls: true,
  hasCoprocessors: false, runsAllOfMips32: true, hasMipsEncodings: true,
  isLabCpu: true, isHandEncoded: false, namesRegisters: false, logsWrites: true, hasInterrupts: false,
};

// prettier-ignore
export const MARS_TRAITS: Traits = {
  trapsOnOverflow: true, allowsUnaligned: false, emptyRom: "nothing", returnEndsProgram: true, hasSyscalls: true,
  hasCoprocessors: true, runsAllOfMips32: true, hasMipsEncodings: true,
  isLabCpu: false, isHandEncoded: false, namesRegisters: true, logsWrites: false, hasInterrupts: false,
};

// prettier-ignore
export const LOONGSON_CUP_TRAITS: Traits = {
  ...BUAA_TRAITS, trapsOnOverflow: true, hasSyscalls: false, namesRegisters: true, logsWrites: false,
};

const MEBIBYTE = 1 << 20;

export const MARS_MEMORY: MemoryMap = {
  text: { base: 0x00400000, size: 4 * MEBIBYTE },
  data: { base: 0x10000000, size: 4 * MEBIBYTE },
  externStart: 0x10000000,
  dataStart: 0x10010000,
  heapStart: 0x10040000,
  stack: { base: 0x7fc00000, size: 4 * MEBIBYTE },
  kernelText: { base: 0x80000000, size: 4 * MEBIBYTE },
  kernelData: { base: 0x90000000, size: 4 * MEBIBYTE },
  devices: { base: 0xffff0000, size: 0x10000 },
  handler: 0x80000180,
  globalPointer: 0x10008000,
  stackPointer: 0x7fffeffc,
};

export function labMemory(textBase: number, textWords: number, dataWords: number, resetPc = textBase): MemoryMap {
  const text = { base: textBase, size: 4 * textWords };
  return { text, data: { base: 0, size: 4 * dataWords }, dataStart: 0, resetPc };
}

/** The extra addresses are those of MARS's CompactDataAtZero layout, which the course uses. */
export const BUAA_MEMORY: MemoryMap = {
  ...labMemory(0x3000, 4096, 3072),
  externStart: 0x1000,
  heapStart: 0x2000,
  kernelText: { base: 0x4000, size: 0x3000 },
  handler: 0x4180,
};

/** The Cup's tests keep their data in kseg0. Its board's registers, at 0xbfaf0000, are plain memory here. */
export const LOONGSON_CUP_MEMORY: MemoryMap = {
  text: { base: 0xbfc00000, size: MEBIBYTE },
  data: { base: 0x80000000, size: MEBIBYTE },
  dataStart: 0x80000000,
  devices: { base: 0xbfaf0000, size: 0x10000 },
  // SIMU_FLAG, by which its tests know that they are simulated.
  presets: new Map([[0xbfaffff4, 0xffffffff]]),
  resetPc: 0xbfc00000,
};
