import { defineInstruction, type Instruction } from "../isa/instruction";
import { InstructionSet, type DecodingRules } from "../isa/instruction-set";
import * as tables from "../isa/tables";
import { msg } from "../base/l10n";
import type { Machine, MemoryMap } from "../machine/machine";

const MEBIBYTE = 1 << 20;

const MARS_MEMORY: MemoryMap = {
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

function labMemory(textBase: number, textWords: number, dataWords: number, resetPc = textBase): MemoryMap {
  const text = { base: textBase, size: 4 * textWords };
  return { text, data: { base: 0, size: 4 * dataWords }, dataStart: 0, resetPc };
}

/** The extra addresses are those of MARS's CompactDataAtZero layout, which the course uses. */
const BUAA_MEMORY: MemoryMap = {
  ...labMemory(0x3000, 4096, 3072),
  externStart: 0x1000,
  heapStart: 0x2000,
  kernelText: { base: 0x4000, size: 0x3000 },
  handler: 0x4180,
};

function instructionsOf(table: tables.Table): Instruction[] {
  return Object.entries(table).map(([name, definition]) => defineInstruction(name, definition));
}

function isa(table: tables.Table, rules?: DecodingRules): InstructionSet {
  return new InstructionSet(instructionsOf(table), rules);
}

function buaaIsa(table: tables.Table): InstructionSet {
  return isa(table, { borrowable: instructionsOf(tables.MIPS32), ignoresUnusedFields: true });
}

type Hardware = Pick<Machine, "model" | "course" | "isa" | "memory"> & Partial<Machine>;

/** Made on demand, so that a run pays only for its own machine. */
export type BuiltIn = { readonly description: string } & ({ hardware(): Hardware } | { readonly file: object });

const registerOperation = (funct: string, does: string, description: string): object => ({
  syntax: "rd, rs, rt",
  opcode: "000000",
  funct,
  does,
  description,
});

// prettier-ignore
export const BUILT_INS: Readonly<Record<string, BuiltIn>> = {
  "loongson-multi": {
    description: msg("Loongson kit: multi-cycle, four buses, 36 instructions"),
    hardware: () => ({
      model: "loongson-multi", course: "loongson", isa: isa(tables.LOONGSON_MULTI), branchBase: 0,
      memory: { ...labMemory(0, 256, 256), textWraps: true },
    }),
  },
  "loongson-multi-ext": {
    description: msg("Loongson kit: multi-cycle, with sgt, sgtu and nxor added"),
    file: {
      extends: "loongson-multi",
      instructions: {
        sgt: registerOperation("101101", "rd = signed(rs) > signed(rt)", msg("Gives 1 if rs is greater than rt as signed numbers, else 0.")),
        sgtu: registerOperation("101110", "rd = rs > rt", msg("Gives 1 if rs is greater than rt as unsigned numbers, else 0.")),
        nxor: registerOperation("101100", "rd = ~(rs ^ rt)", msg("Gives 1 in each bit where the two registers agree.")),
      },
    },
  },
  "loongson-pipeline": {
    description: msg("Loongson kit: five stages with a handshake, no forwarding, 45 instructions"),
    hardware: () => ({
      model: "loongson-pipeline", course: "loongson", isa: isa(tables.LOONGSON_PIPELINE), delaySlot: true,
      memory: { ...labMemory(0, 256, 256, 0x34), textWraps: true },
    }),
  },
  "sysu-multi": {
    description: msg("Sun Yat-sen University: multi-cycle, eight states, its own opcodes"),
    hardware: () => ({
      model: "sysu-multi", course: "sysu", isa: isa(tables.SYSU, { ignoresUnusedFields: true }), bigEndian: true,
      memory: labMemory(0, 32, 64),
    }),
  },
  "sysu-multi-mips": {
    description: msg("Sun Yat-sen University: multi-cycle, with MIPS32 encodings"),
    file: {
      extends: "sysu-multi",
      instructions: {
        add: { opcode: "000000", funct: "100000" }, sub: { opcode: "000000", funct: "100010" },
        and: { opcode: "000000", funct: "100100" }, slt: { opcode: "000000", funct: "101010" },
        sll: { opcode: "000000", funct: "000000" }, jr: { opcode: "000000", funct: "001000" },
        addiu: { opcode: "001001" }, slti: { opcode: "001010" }, andi: { opcode: "001100" },
        ori: { opcode: "001101" }, xori: { opcode: "001110" }, lw: { opcode: "100011" }, sw: { opcode: "101011" },
        beq: { opcode: "000100" }, bne: { opcode: "000101" }, bltz: { opcode: "000001" },
        j: { opcode: "000010" }, jal: { opcode: "000011" },
      },
    },
  },
  "buaa-logisim": {
    description: msg("Beihang University P3: single cycle in Logisim, 32 words of ROM and RAM"),
    hardware: () => ({ model: "buaa-logisim", course: "buaa", isa: buaaIsa(tables.BUAA_P3), memory: labMemory(0x3000, 32, 32) }),
  },
  "buaa-single": {
    description: msg("Beihang University P4: single cycle in Verilog"),
    hardware: () => ({ model: "buaa-single", course: "buaa", isa: buaaIsa(tables.BUAA_P4), memory: BUAA_MEMORY }),
  },
  "buaa-pipeline": {
    description: msg("Beihang University P5 and P6: five stages, forwarding, a delay slot"),
    hardware: () => ({
      model: "five-stage", course: "buaa", isa: buaaIsa(tables.BUAA_P6), memory: BUAA_MEMORY,
      delaySlot: true, forwarding: true,
    }),
  },
  mips32: {
    description: msg("Any MARS or SPIM program, on the textbook five-stage pipeline"),
    hardware: () => ({ model: "five-stage", course: "mars", isa: isa(tables.MIPS32), memory: MARS_MEMORY, forwarding: true }),
  },
  "mips32-single": {
    description: msg("Any MARS or SPIM program, one instruction a cycle"),
    hardware: () => ({ model: "single-cycle", course: "mars", isa: isa(tables.MIPS32), memory: MARS_MEMORY }),
  },
};

export const DEFAULT_MACHINE = "mips32";
