import { bitsOf, maskOf } from "../base/bits";
import { effectsOf, extendsSignOfImmediate } from "./effects";

/** A named run of bits in an instruction word. */
export interface Field {
  readonly name: string;
  readonly msb: number;
  readonly lsb: number;
}

export type OperandKind =
  | "register"
  | "float"
  /** An even floating-point register and the next one. */
  | "double"
  /** A coprocessor 0 register, written like a general one. */
  | "cp0"
  /** An unsigned number that fills its field: a shift amount, a flag number, a code. */
  | "number"
  | "immediate"
  /** `imm(rs)`: `field` is the offset, and the base goes in FIELDS.rs. */
  | "address"
  | "branch"
  | "jump";

export interface Operand {
  /** As a syntax line shows it. */
  readonly name: string;
  readonly kind: OperandKind;
  readonly field: Field;
  /** The value when the operand is left out. An instruction has at most one such operand. */
  readonly omitted?: number;
  /** For a count of bits, which is stored as the number of the last bit: counted from bit 0, or from the bit in `sa`. */
  readonly countsFrom?: "zero" | "sa";
}

/** An instruction as a table or a machine file states it. */
export interface Definition {
  /** Names from OPERANDS, separated by commas; a `?` marks one that may be left out. */
  readonly syntax: string;
  /** The value of each field that identifies the instruction. Bits that nothing names are zero. */
  readonly fixed: Readonly<Partial<Record<FieldName, number>>>;
  /** What it does, in the language of machine files. The few that cannot be said so have a routine in core/sim. */
  readonly does?: string;
  /** Signed overflow is an exception, on machines that have exceptions. */
  readonly overflows?: boolean;
  /** A branch-likely: when it is not taken, the instruction behind it does not run. */
  readonly annulsSlot?: boolean;
  /** Pass it through `t`. */
  readonly description: string;
  /** On Loongson machines: the bit of alu_control to raise, by name. */
  readonly alu?: string;
  /** Control signal values, in binary, that replace the derived ones. */
  readonly controls?: Readonly<Record<string, string>>;
}

export interface Instruction extends Definition {
  readonly name: string;
  readonly operands: readonly Operand[];
  /** A word is this instruction when `word & mask` equals `match`. Both are signed 32-bit. */
  readonly match: number;
  readonly mask: number;
  /** The part of `mask` that identifies it, without the fields that merely go unused. */
  readonly selector: number;
  readonly signExtends: boolean;
}

function field(name: string, msb: number, lsb: number): Field {
  return { name, msb, lsb };
}

export const FIELDS = {
  opcode: field("opcode", 31, 26),
  rs: field("rs", 25, 21),
  rt: field("rt", 20, 16),
  rd: field("rd", 15, 11),
  sa: field("sa", 10, 6),
  funct: field("funct", 5, 0),
  imm: field("imm", 15, 0),
  fmt: field("fmt", 25, 21),
  tf: field("tf", 16, 16),
} as const;

export type FieldName = keyof typeof FIELDS;

function operand(kind: OperandKind, place: Field, name = place.name): Operand {
  return { name, kind, field: place };
}

const [FT, FS, FD] = [field("ft", 20, 16), field("fs", 15, 11), field("fd", 10, 6)];

export const OPERANDS: Readonly<Record<string, Operand>> = {
  rs: operand("register", FIELDS.rs),
  rt: operand("register", FIELDS.rt),
  rd: operand("register", FIELDS.rd),
  sa: operand("number", FIELDS.sa),
  imm: operand("immediate", FIELDS.imm),
  "imm(rs)": operand("address", FIELDS.imm, "imm(rs)"),
  offset: operand("branch", field("offset", 15, 0)),
  target: operand("jump", field("target", 25, 0)),
  ft: operand("float", FT),
  fs: operand("float", FS),
  fd: operand("float", FD),
  "ft.d": operand("double", FT),
  "fs.d": operand("double", FS),
  "fd.d": operand("double", FD),
  cp0: operand("cp0", FIELDS.rd, "cp0"),
  sel: operand("number", field("sel", 2, 0)),
  code: operand("number", field("code", 25, 6)),
  "code.trap": operand("number", field("code", 15, 6)),
  hint: operand("number", field("hint", 20, 16)),
  pos: operand("number", FIELDS.sa, "pos"),
  "size.ext": { ...operand("number", FIELDS.rd, "size"), countsFrom: "zero" },
  "size.ins": { ...operand("number", FIELDS.rd, "size"), countsFrom: "sa" },
  "cc.set": operand("number", field("cc", 10, 8)),
  "cc.test": operand("number", field("cc", 20, 18)),
};

export function widthOf({ msb, lsb }: Field): number {
  return msb - lsb + 1;
}

export function readField(word: number, { msb, lsb }: Field): number {
  return bitsOf(word, msb, lsb);
}

/** `value` cut to the field's width and moved into its place. */
export function placeField(place: Field, value: number): number {
  return (value & maskOf(widthOf(place))) << place.lsb;
}

/** What is added to an operand to give its field, in a word that has its other fields already. */
export function biasOf({ countsFrom }: Operand, word: number): number {
  return countsFrom === undefined ? 0 : (countsFrom === "sa" ? readField(word, FIELDS.sa) : 0) - 1;
}

export function fieldsOfOperand({ kind, field: place }: Operand): Field[] {
  return kind === "address" ? [place, FIELDS.rs] : [place];
}

export function maskOfFields(fields: readonly Field[]): number {
  return fields.reduce((mask, place) => mask | placeField(place, -1), 0);
}

function fixedFields({ fixed }: Definition): Field[] {
  return Object.keys(fixed).map((name) => FIELDS[name as FieldName]);
}

function parseSyntax(syntax: string): Operand[] {
  return (syntax.match(/[^\s,]+/g) ?? []).map((name) => {
    if (!name.endsWith("?")) return OPERANDS[name];
    // The only register that may be left out is jalr's link.
    return { ...OPERANDS[name.slice(0, -1)], omitted: name === "rd?" ? 31 : 0 };
  });
}

/** Many instructions share a syntax, and a machine's are all defined as the command line starts. */
const shapes = new Map<string, Pick<Instruction, "operands" | "mask">>();

function shapeOf(syntax: string): Pick<Instruction, "operands" | "mask"> {
  let shape = shapes.get(syntax);
  if (!shape) {
    const operands = parseSyntax(syntax);
    shapes.set(syntax, (shape = { operands, mask: ~maskOfFields(operands.flatMap(fieldsOfOperand)) }));
  }
  return shape;
}

export function defineInstruction(name: string, definition: Definition): Instruction {
  const { syntax, fixed, does, overflows, annulsSlot, description, alu, controls } = definition;
  const { operands, mask } = shapeOf(syntax);
  let match = 0;
  let selector = 0;
  for (const key in fixed) {
    match |= placeField(FIELDS[key as FieldName], fixed[key as FieldName] ?? 0);
    selector |= placeField(FIELDS[key as FieldName], -1);
  }
  let signExtends: boolean | undefined;
  return {
    name,
    syntax,
    fixed,
    does,
    overflows,
    annulsSlot,
    description,
    alu,
    controls,
    operands,
    match,
    mask,
    selector,
    // On demand, so that a run parses only the instructions that it uses.
    get signExtends() {
      return (signExtends ??= does === undefined || extendsSignOfImmediate(effectsOf(this)));
    },
  };
}

/** `rd, rs, rt`, with an operand that may be left out in brackets. */
export function syntaxOf({ operands }: Instruction): string {
  return operands.map(({ name, omitted }) => (omitted === undefined ? name : `[${name}]`)).join(", ");
}

/** All 32 bits as named fields, most significant first. Bits that nothing uses keep their usual names. */
export function layoutOf(instruction: Instruction): Field[] {
  const named = [...fixedFields(instruction), ...instruction.operands.flatMap(fieldsOfOperand)];
  const { rs, rt, rd, sa, funct } = FIELDS;
  const layout: Field[] = [];
  for (let msb = 31; msb >= 0; msb = layout[layout.length - 1].lsb - 1) {
    const nextNamed = Math.max(-1, ...named.map((place) => place.msb).filter((start) => start < msb));
    const usual = [rs, rt, rd, sa, funct].find((place) => place.msb === msb && place.lsb > nextNamed);
    layout.push(named.find((place) => place.msb === msb) ?? usual ?? field("0", msb, nextNamed + 1));
  }
  return layout;
}
