import { msg } from "../base/l10n";
import { FLOAT } from "./float";
import type { Definition } from "./instruction";
import { alwaysLinking, INTEGER } from "./integer";

export type Table = Readonly<Record<string, Definition>>;

export const MIPS32: Table = { ...INTEGER, ...FLOAT };

function pick(names: string): Table {
  return Object.fromEntries(names.split(/\s+/).map((name) => [name, MIPS32[name]]));
}

/** The kit's single-cycle decoder wants a shift's rs and any other R-type's sa to be 0, but ignores lui's rs. */
function withZero(field: "rs" | "sa", names: string): Table {
  return Object.fromEntries(
    Object.entries(pick(names)).map(([name, one]) => [name, { ...one, fixed: { ...one.fixed, [field]: 0 } }]),
  );
}

export const LOONGSON_SINGLE: Table = {
  ...withZero("sa", "addu subu slt and nor or xor"),
  ...withZero("rs", "sll srl"),
  ...pick("addiu lui lw sw beq bne j"),
};

export const LOONGSON_MULTI: Table = {
  ...pick(`addu subu slt sltu and nor or xor sll srl sra sllv srlv srav addiu slti sltiu andi ori xori lui
    lb lbu lw sb sw beq bne bgez bgtz blez bltz j jal jr`),
  // The Loongson kit's decoder recognises jalr only when it links to $31.
  jalr: {
    syntax: "rs",
    fixed: { ...INTEGER.jalr.fixed, rd: 31 },
    does: "$31 = next; pc = rs",
    description: msg("Calls the address in rs, leaving the return address in $31."),
  },
};

export const LOONGSON_PIPELINE: Table = {
  ...LOONGSON_MULTI,
  ...pick("mult mfhi mflo mthi mtlo mfc0 mtc0 eret"),
  syscall: { ...INTEGER.syscall, description: msg("Raises an exception: saves its address in EPC and goes to 0.") },
};

// prettier-ignore
const SYSU_OPCODES = {
  add: 0b000000, sub: 0b000001, addiu: 0b000010, and: 0b010000, andi: 0b010001, ori: 0b010010, xori: 0b010011,
  sll: 0b011000, slti: 0b100110, slt: 0b100111, sw: 0b110000, lw: 0b110001, beq: 0b110100, bne: 0b110101,
  bltz: 0b110110, j: 0b111000, jr: 0b111001, jal: 0b111010,
};

// prettier-ignore
const SYSU_SINGLE_OPCODES = {
  add: 0b000000, sub: 0b000001, addiu: 0b000010, andi: 0b010000, and: 0b010001, ori: 0b010010, or: 0b010011,
  sll: 0b011000, slti: 0b011100, sw: 0b100110, lw: 0b100111, beq: 0b110000, bne: 0b110001, bltz: 0b110010, j: 0b111000,
};

const halt: Definition = {
  syntax: "",
  fixed: { opcode: 0b111111 },
  description: msg("Stops the CPU: the PC is never written again."),
};

function withOpcodes(opcodes: Record<string, number>): Table {
  return Object.fromEntries(
    Object.entries(opcodes).map(([name, opcode]) => [name, { ...MIPS32[name], fixed: { opcode } }]),
  );
}

export const SYSU: Table = { ...withOpcodes(SYSU_OPCODES), halt };

export const SYSU_SINGLE: Table = { ...withOpcodes(SYSU_SINGLE_OPCODES), halt };

export const SYSU_SINGLE_MIPS: Table = { ...pick(Object.keys(SYSU_SINGLE_OPCODES).join(" ")), halt };

// prettier-ignore
const SYSU_EARLY_SINGLE = {
  add: 0b000000, addiu: 0b000001, sub: 0b000010, ori: 0b010000, and: 0b010001, or: 0b010010,
  sll: 0b011000, sw: 0b100110, lw: 0b100111, beq: 0b110000, bne: 0b110001, j: 0b111000,
};

export const SYSU_SINGLE_YEARS: readonly Table[] = [
  { ...withOpcodes({ ...SYSU_EARLY_SINGLE, slti: 0b011011 }), halt },
  { ...withOpcodes({ ...SYSU_EARLY_SINGLE, slt: 0b011100, bgtz: 0b110010 }), halt },
];

export const SYSU_SINGLE_MIPS_YEARS: readonly Table[] = [
  { ...pick(Object.keys(SYSU_SINGLE_OPCODES).join(" ").replace("bltz", "blez")), halt },
];

// prettier-ignore
const SYSU_EARLY = {
  add: 0b000000, sub: 0b000001, addiu: 0b000010, or: 0b010000, and: 0b010001, ori: 0b010010, sll: 0b011000,
  slt: 0b100110, sw: 0b110000, lw: 0b110001, beq: 0b110100, j: 0b111000, jr: 0b111001, jal: 0b111010,
};

const SYSU_WITH_SLTIU: Table = { ...withOpcodes({ ...SYSU_EARLY, sltiu: 0b100111, bltz: 0b110110 }), halt };

export const SYSU_YEARS: readonly Table[] = [
  SYSU_WITH_SLTIU,
  // Students of that year build it with and without the sign of its immediate.
  { ...SYSU_WITH_SLTIU, sltiu: { ...SYSU_WITH_SLTIU.sltiu, does: "rt = rs < imm" } },
  { ...withOpcodes({ ...SYSU_EARLY, slti: 0b100111, bne: 0b110101, bgtz: 0b110110 }), halt },
];

export const BUAA_P3: Table = pick("addu subu ori lui lw sw beq jal");

export const BUAA_P4: Table = { ...BUAA_P3, ...pick("jr add sub") };

export const BUAA_P6: Table = pick(`lb lbu lh lhu lw sb sh sw add addu sub subu mult multu div divu sll srl sra sllv
  srlv srav and or xor nor addi addiu andi ori xori lui slt slti sltiu sltu beq bne blez bgtz bltz bgez j jal jalr jr
  mfhi mflo mthi mtlo`);

/** The Cup's 57, less the five that need its exceptions and its CP0. */
export const LOONGSON_CUP: Table = {
  ...BUAA_P6,
  bltzal: alwaysLinking(INTEGER.bltzal, "<"),
  bgezal: alwaysLinking(INTEGER.bgezal, ">="),
};
