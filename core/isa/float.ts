import { msg } from "../base/l10n";
import type { Definition } from "./instruction";

export const COP1 = 0x11;
const FORMATS = { s: 0x10, d: 0x11, w: 0x14 } as const;

/** Each has a `.s` and a `.d` form. An operand marked `*` is a register pair in the `.d` form. */
// prettier-ignore
const IN_BOTH_PRECISIONS: Record<string, [funct: number, syntax: string, description: string, tf?: number]> = {
  add: [0x00, "fd*, fs*, ft*", msg("Adds two floating-point numbers.")],
  sub: [0x01, "fd*, fs*, ft*", msg("Subtracts ft from fs in floating point.")],
  mul: [0x02, "fd*, fs*, ft*", msg("Multiplies two floating-point numbers.")],
  div: [0x03, "fd*, fs*, ft*", msg("Divides fs by ft in floating point.")],
  sqrt: [0x04, "fd*, fs*", msg("Takes the square root.")],
  abs: [0x05, "fd*, fs*", msg("Clears the sign of a floating-point number.")],
  mov: [0x06, "fd*, fs*", msg("Copies a floating-point number.")],
  neg: [0x07, "fd*, fs*", msg("Flips the sign of a floating-point number.")],
  "round.w": [0x0c, "fd, fs*", msg("Converts to the nearest integer; a tie goes to the even one.")],
  "trunc.w": [0x0d, "fd, fs*", msg("Converts to an integer, dropping the fraction.")],
  "ceil.w": [0x0e, "fd, fs*", msg("Converts to an integer, rounding up.")],
  "floor.w": [0x0f, "fd, fs*", msg("Converts to an integer, rounding down.")],
  "cvt.w": [0x24, "fd, fs*", msg("Converts to an integer, dropping the fraction.")],
  movf: [0x11, "fd*, fs*, cc.test?", msg("Copies a floating-point number if the condition flag is false."), 0],
  movt: [0x11, "fd*, fs*, cc.test?", msg("Copies a floating-point number if the condition flag is true."), 1],
  movz: [0x12, "fd*, fs*, rt", msg("Copies a floating-point number if rt is zero.")],
  movn: [0x13, "fd*, fs*, rt", msg("Copies a floating-point number if rt is not zero.")],
  "c.eq": [0x32, "cc.set?, fs*, ft*", msg("Sets a condition flag to whether fs equals ft.")],
  "c.lt": [0x3c, "cc.set?, fs*, ft*", msg("Sets a condition flag to whether fs is less than ft.")],
  "c.le": [0x3e, "cc.set?, fs*, ft*", msg("Sets a condition flag to whether fs is at most ft.")],
};

function inPrecision(precision: "s" | "d"): [string, Definition][] {
  return Object.entries(IN_BOTH_PRECISIONS).map(([name, [funct, syntax, description, tf]]) => [
    `${name}.${precision}`,
    {
      syntax: syntax.replaceAll("*", precision === "d" ? ".d" : ""),
      fixed: { opcode: COP1, fmt: FORMATS[precision], funct, ...(tf === undefined ? {} : { tf }) },
      description,
    },
  ]);
}

function entry(syntax: string, fixed: Definition["fixed"], description: string): Definition {
  return { syntax, fixed: { opcode: COP1, ...fixed }, description };
}

/** The floating-point instructions of MARS 4.5. Their routines are in core/sim/execute/routines/float.ts. */
// prettier-ignore
export const FLOAT: Record<string, Definition> = {
  ...Object.fromEntries([...inPrecision("s"), ...inPrecision("d")]),
  "cvt.s.d": entry("fd, fs.d", { fmt: FORMATS.d, funct: 0x20 }, msg("Converts double precision to single.")),
  "cvt.s.w": entry("fd, fs", { fmt: FORMATS.w, funct: 0x20 }, msg("Converts an integer to single precision.")),
  "cvt.d.s": entry("fd.d, fs", { fmt: FORMATS.s, funct: 0x21 }, msg("Converts single precision to double.")),
  "cvt.d.w": entry("fd.d, fs", { fmt: FORMATS.w, funct: 0x21 }, msg("Converts an integer to double precision.")),
  mfc1: entry("rt, fs", { fmt: 0 }, msg("Copies the bits of a floating-point register to a general one.")),
  mtc1: entry("rt, fs", { fmt: 4 }, msg("Copies the bits of a general register to a floating-point one.")),
  bc1f: entry("cc.test?, offset", { fmt: 8, tf: 0 }, msg("Branches if the condition flag is false.")),
  bc1t: entry("cc.test?, offset", { fmt: 8, tf: 1 }, msg("Branches if the condition flag is true.")),
  movf: entry("rd, rs, cc.test?", { opcode: 0, funct: 1, tf: 0 }, msg("Copies rs if the condition flag is false.")),
  movt: entry("rd, rs, cc.test?", { opcode: 0, funct: 1, tf: 1 }, msg("Copies rs if the condition flag is true.")),
  lwc1: entry("ft, imm(rs)", { opcode: 0x31 }, msg("Loads a word into a floating-point register.")),
  ldc1: entry("ft.d, imm(rs)", { opcode: 0x35 }, msg("Loads eight bytes into a pair of floating-point registers.")),
  swc1: entry("ft, imm(rs)", { opcode: 0x39 }, msg("Stores a floating-point register.")),
  sdc1: entry("ft.d, imm(rs)", { opcode: 0x3d }, msg("Stores a pair of floating-point registers.")),
};
