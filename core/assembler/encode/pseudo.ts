import { msg } from "../../base/l10n";

/**
 * The operands that a form takes, and the steps that it becomes, which give MARS 4.5's words.
 *
 * Operands: `d s t` registers, `f` a floating-point register, `ra` only $31, `L` a branch target, `a` an address, and
 * the constants `n` (0 to 31), `h` (signed 16 bits), `u` (unsigned 16 bits), `i` (any) and `c` (a label that 15 bits
 * reach). Three operands are first put in $at: the constants `k` (in one word if it fits) and `w` (always in two), and
 * `v`, which is a register or else a `k`.
 *
 * Steps: `at=x` puts a constant in $at in two words; `a+1` is a byte further on, in the long way that cannot overflow
 * its offset, and `a+1:0` gives the big-endian byte too; `slot` is a nop on machines with a delay slot; `skip` is the
 * address after the next `break`; `i.hi+` is the upper half to go with a lower half that is added with its sign.
 *
 * Other dialects also use the operands `z` (only $0), `g` (a second floating-point register), `=1` (only that number), `m` and
 * `p` (whose negative, or successor, fits 16 bits), `j` (a second constant), `B` and `C` (the two codes of `break`, joined as
 * `B:C`) and `s=d` or `a=d` (only where that register or base is also `d`); and the steps `li` and `la`, in the fewest words.
 *
 * The first form that fits is used. On Loongson and SYSU machines, it is the first that the machine can run.
 */
export type Forms = Readonly<Record<string, string>>;

export interface Pseudo {
  /** Absent for further forms of a real instruction. */
  readonly description?: string;
  readonly forms: Forms;
  /** The real instruction cannot be written as it is. */
  readonly hidesInstruction?: boolean;
}

const named = (description: string, forms: Forms): Pseudo => ({ description, forms });
const also = (forms: Forms): Pseudo => ({ forms });

const logic = (name: string): Record<string, Pseudo> => ({
  [name]: also({ "d s u": `${name}i d s u`, "d u": `${name}i d d u` }),
  [`${name}i`]: also({ "d s w": `${name} d s w`, "d u": `${name}i d d u`, "d w": `${name} d d w` }),
});

const divide = (by: string, result: string): Forms => ({
  "d s t": `bne t 0 skip; slot; break; ${by} s t; ${result} d`,
  "d s k": `${by} s k; ${result} d`,
});

const inverted = (test: string): Forms => ({ "d s v": `${test}; ori at 0 1; subu d at d` });

const ifLess = (slt: string, slti: string, branch: string): Forms => ({
  "s t L": `${slt} at s t; ${branch} at 0 L`,
  "s h L": `${slti} at s h; ${branch} at 0 L`,
  "s w L": `${slt} at s w; ${branch} at 0 L`,
});

const rotate = (out: string, back: string): Forms => ({
  "d s t": `subu at 0 t; ${back}v at s at; ${out}v d s t; or d d at`,
  "d s n": `${back} at s 32-n; ${out} d s n; or d d at`,
});

const loadHalf = (load: string): Forms => ({ "d a": `${load} d a+1:0; lbu at a+0:1; sll d d 8; or d d at` });

const LOAD_CONSTANT: Forms = {
  "d h": "addiu d 0 h",
  "d u": "ori d 0 u | lui d u.hi+; addiu d d u",
  "d i": "lui at i.hi; ori d at i.lo | ori d 0 i.hi; sll d d 16; ori d d i.lo | lui d i.hi+; addiu d d i.lo",
};

/** Built on first use: most runs of the command line need no more than a name or two from it. */
// prettier-ignore
const table = (): Record<string, Pseudo> => ({
  li: named(msg("Puts a constant in a register."), LOAD_CONSTANT),
  la: named(msg("Puts an address in a register."), {
    "d (s)": "addi d s 0", "d c": "addi d 0 c", ...LOAD_CONSTANT,
    "d c(s)": "addi d s c", "d u(s)": "ori at 0 u; add d s at", "d w(s)": "add d s w",
  }),
  move: named(msg("Copies a register."), { "d s": "addu d 0 s" }),
  not: named(msg("Flips every bit."), { "d s": "nor d s 0 | sub d 0 s; addiu d d -1" }),
  neg: named(msg("Changes the sign."), { "d s": "sub d 0 s" }),
  negu: named(msg("Changes the sign. Overflow is ignored."), { "d s": "subu d 0 s" }),
  abs: named(msg("Takes the absolute value."), { "d s": "sra at s 31; xor d at s; subu d d at" }),

  add: also({ "d s h": "addi d s h", "d s w": "add d s w" }),
  addu: also({ "d s w": "addu d s w" }),
  addi: also({ "d s w": "add d s w" }),
  addiu: also({ "d s w": "addu d s w" }),
  sub: also({ "d s k": "sub d s k" }),
  subu: also({ "d s w": "subu d s w" }),
  subi: named(msg("Subtracts a constant."), { "d s k": "sub d s k" }),
  subiu: named(msg("Subtracts a constant. Overflow is ignored."), { "d s w": "subu d s w" }),
  ...logic("and"), ...logic("or"), ...logic("xor"),
  rol: named(msg("Rotates left: bits that leave at the top come in at the bottom."), rotate("sll", "srl")),
  ror: named(msg("Rotates right: bits that leave at the bottom come in at the top."), rotate("srl", "sll")),

  mul: also({ "d s k": "mul d s k" }),
  mulu: named(msg("Multiplies unsigned numbers into a register."), { "d s v": "multu s v; mflo d" }),
  mulo: named(msg("Multiplies signed numbers, and breaks if the product needs more than 32 bits."), {
    "d s v": "mult s v; mfhi at; mflo d; sra d d 31; beq at d skip; slot; break; mflo d",
  }),
  mulou: named(msg("Multiplies unsigned numbers, and breaks if the product needs more than 32 bits."), {
    "d s v": "multu s v; mfhi at; beq at 0 skip; slot; break; mflo d",
  }),
  div: also(divide("div", "mflo")),
  divu: also(divide("divu", "mflo")),
  rem: named(msg("Gives the remainder of a signed division."), divide("div", "mfhi")),
  remu: named(msg("Gives the remainder of an unsigned division."), divide("divu", "mfhi")),

  seq: named(msg("Gives 1 if the two values are equal, else 0."), { "d s v": "subu d s v; ori at 0 1; sltu d d at" }),
  sne: named(msg("Gives 1 if the two values differ, else 0."), { "d s v": "subu d s v; sltu d 0 d" }),
  sgt: named(msg("Gives 1 if the first value is greater as a signed number, else 0."), { "d s v": "slt d v s" }),
  sgtu: named(msg("Gives 1 if the first value is greater as an unsigned number, else 0."), { "d s v": "sltu d v s" }),
  sge: named(msg("Gives 1 if the first value is at least the second as a signed number, else 0."), inverted("slt d s v")),
  sgeu: named(msg("Gives 1 if the first value is at least the second as an unsigned number, else 0."), inverted("sltu d s v")),
  sle: named(msg("Gives 1 if the first value is at most the second as a signed number, else 0."), inverted("slt d v s")),
  sleu: named(msg("Gives 1 if the first value is at most the second as an unsigned number, else 0."), inverted("sltu d v s")),

  b: named(msg("Always branches."), { L: "bgez 0 L | beq 0 0 L" }),
  beqz: named(msg("Branches if the register is zero."), { "s L": "beq s 0 L" }),
  bnez: named(msg("Branches if the register is not zero."), { "s L": "bne s 0 L" }),
  beq: also({ "s k L": "beq k s L" }),
  bne: also({ "s k L": "bne k s L" }),
  blt: named(msg("Branches if the first value is less as a signed number."), ifLess("slt", "slti", "bne")),
  bltu: named(msg("Branches if the first value is less as an unsigned number."), ifLess("sltu", "sltiu", "bne")),
  bge: named(msg("Branches if the first value is at least the second as a signed number."), ifLess("slt", "slti", "beq")),
  bgeu: named(msg("Branches if the first value is at least the second as an unsigned number."), ifLess("sltu", "sltiu", "beq")),
  bgt: named(msg("Branches if the first value is greater as a signed number."), {
    "s t L": "slt at t s; bne at 0 L", "s h L": "addi at 0 h; slt at at s; bne at 0 L",
    "s i L": "at=i+1; slt at s at; beq at 0 L",
  }),
  ble: named(msg("Branches if the first value is at most the second as a signed number."), {
    "s t L": "slt at t s; beq at 0 L", "s h L": "addi at s -1; slti at at h; bne at 0 L",
    "s i L": "at=i+1; slt at s at; bne at 0 L",
  }),
  bgtu: named(msg("Branches if the first value is greater as an unsigned number."), { "s v L": "sltu at v s; bne at 0 L" }),
  bleu: named(msg("Branches if the first value is at most the second as an unsigned number."), { "s v L": "sltu at v s; beq at 0 L" }),
  jalr: also({ "ra s": "jalr s" }),

  ld: named(msg("Loads two words into a register and the next one."), { "d a": "lw d a+0; lw d+1 a+4" }),
  sd: named(msg("Stores a register and the next one."), { "d a": "sw d a+0; sw d+1 a+4" }),
  ulw: named(msg("Loads a word from an address that need not be aligned."), { "d a": "lwl d a+3:0; lwr d a+0:3" }),
  usw: named(msg("Stores a word at an address that need not be aligned."), { "d a": "swl d a+3:0; swr d a+0:3" }),
  ulh: named(msg("Loads a halfword that need not be aligned, and extends its sign."), loadHalf("lb")),
  ulhu: named(msg("Loads a halfword that need not be aligned, and fills the rest with zeros."), loadHalf("lbu")),
  ush: named(msg("Stores a halfword at an address that need not be aligned."), {
    "d a": "sb d a+0:1; sll at d 24; srl d d 8; or d d at; sb d a+1:0; srl at d 24; sll d d 8; or d d at",
  }),
  "l.s": named(msg("Loads a word into a floating-point register."), { "f a": "lwc1 f a" }),
  "l.d": named(msg("Loads eight bytes into a pair of floating-point registers."), { "f a": "ldc1 f a" }),
  "s.s": named(msg("Stores a floating-point register."), { "f a": "swc1 f a" }),
  "s.d": named(msg("Stores a pair of floating-point registers."), { "f a": "sdc1 f a" }),
  "mfc1.d": named(msg("Copies a pair of floating-point registers to a pair of general ones."), { "d f": "mfc1 d f; mfc1 d+1 f+1" }),
  "mtc1.d": named(msg("Copies a pair of general registers to a pair of floating-point ones."), { "d f": "mtc1 d f; mtc1 d+1 f+1" }),
});

let pseudos: ReadonlyMap<string, Pseudo> | undefined;

export function pseudoInstructions(): ReadonlyMap<string, Pseudo> {
  return (pseudos ??= new Map(Object.entries(table())));
}

/** Pairs that do the same on CPUs where nothing traps on overflow. */
// prettier-ignore
export const TWINS: ReadonlyMap<string, string> = new Map(
  Object.entries({ add: "addu", addu: "add", addi: "addiu", addiu: "addi", sub: "subu", subu: "sub" }),
);
