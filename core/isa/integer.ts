import { msg } from "../base/l10n";
import type { Definition } from "./instruction";

function special(funct: number, syntax: string, does: string | undefined, description: string): Definition {
  return { syntax, fixed: { opcode: 0, funct }, does, description };
}

function special2(funct: number, syntax: string, does: string | undefined, description: string): Definition {
  return { syntax, fixed: { opcode: 0x1c, funct }, does, description };
}

function regimm(rt: number, syntax: string, does: string | undefined, description: string): Definition {
  return { syntax, fixed: { opcode: 1, rt }, does, description };
}

function primary(opcode: number, syntax: string, does: string | undefined, description: string): Definition {
  return { syntax, fixed: { opcode }, does, description };
}

function checked(definition: Definition): Definition {
  return { ...definition, overflows: true };
}

function branchIf(condition: string): string {
  return `pc = ${condition} ? branch_target : next`;
}

function linkIf(condition: string): string {
  return `$31 = ${condition} ? next : $31; ${branchIf(condition)}`;
}

const ADDRESS = "[rs + sext(imm)]";
const ROUTINE = undefined;

/** MIPS32's integer and coprocessor 0 instructions, as MARS 4.5 has them. Lab machines take theirs from here. */
// prettier-ignore
export const INTEGER = {
  add: checked(special(0x20, "rd, rs, rt", "rd = rs + rt", msg("Adds two registers."))),
  addu: special(0x21, "rd, rs, rt", "rd = rs + rt", msg("Adds two registers. Overflow is ignored.")),
  sub: checked(special(0x22, "rd, rs, rt", "rd = rs - rt", msg("Subtracts rt from rs."))),
  subu: special(0x23, "rd, rs, rt", "rd = rs - rt", msg("Subtracts rt from rs. Overflow is ignored.")),
  and: special(0x24, "rd, rs, rt", "rd = rs & rt", msg("Keeps the bits that are 1 in both registers.")),
  or: special(0x25, "rd, rs, rt", "rd = rs | rt", msg("Keeps the bits that are 1 in either register.")),
  xor: special(0x26, "rd, rs, rt", "rd = rs ^ rt", msg("Gives 1 in each bit where the two registers differ.")),
  nor: special(0x27, "rd, rs, rt", "rd = ~(rs | rt)", msg("Gives 1 in each bit where both registers have 0.")),
  slt: special(0x2a, "rd, rs, rt", "rd = signed(rs) < signed(rt)", msg("Gives 1 if rs is less than rt as signed numbers, else 0.")),
  sltu: special(0x2b, "rd, rs, rt", "rd = rs < rt", msg("Gives 1 if rs is less than rt as unsigned numbers, else 0.")),
  sll: special(0x00, "rd, rt, sa", "rd = rt << sa", msg("Shifts left by a constant, filling with zeros.")),
  srl: special(0x02, "rd, rt, sa", "rd = rt >> sa", msg("Shifts right by a constant, filling with zeros.")),
  sra: special(0x03, "rd, rt, sa", "rd = signed(rt) >> sa", msg("Shifts right by a constant, filling with the sign bit.")),
  sllv: special(0x04, "rd, rt, rs", "rd = rt << (rs & 31)", msg("Shifts rt left by the low five bits of rs, filling with zeros.")),
  srlv: special(0x06, "rd, rt, rs", "rd = rt >> (rs & 31)", msg("Shifts rt right by the low five bits of rs, filling with zeros.")),
  srav: special(0x07, "rd, rt, rs", "rd = signed(rt) >> (rs & 31)", msg("Shifts rt right by the low five bits of rs, filling with the sign bit.")),
  addi: checked(primary(0x08, "rt, rs, imm", "rt = rs + sext(imm)", msg("Adds a sign-extended constant."))),
  addiu: primary(0x09, "rt, rs, imm", "rt = rs + sext(imm)", msg("Adds a sign-extended constant. Overflow is ignored.")),
  slti: primary(0x0a, "rt, rs, imm", "rt = signed(rs) < signed(sext(imm))", msg("Gives 1 if rs is less than a sign-extended constant as signed numbers, else 0.")),
  sltiu: primary(0x0b, "rt, rs, imm", "rt = rs < sext(imm)", msg("Gives 1 if rs is less than a sign-extended constant as unsigned numbers, else 0.")),
  andi: primary(0x0c, "rt, rs, imm", "rt = rs & imm", msg("Keeps the bits of rs that are 1 in a zero-extended constant.")),
  ori: primary(0x0d, "rt, rs, imm", "rt = rs | imm", msg("Sets the bits of rs that are 1 in a zero-extended constant.")),
  xori: primary(0x0e, "rt, rs, imm", "rt = rs ^ imm", msg("Flips the bits of rs that are 1 in a zero-extended constant.")),
  lui: primary(0x0f, "rt, imm", "rt = imm << 16", msg("Puts a constant in the upper half of a register and clears the lower half.")),
  movz: special(0x0a, "rd, rs, rt", "rd = rt == 0 ? rs : rd", msg("Copies rs if rt is zero.")),
  movn: special(0x0b, "rd, rs, rt", "rd = rt != 0 ? rs : rd", msg("Copies rs if rt is not zero.")),
  clz: special2(0x20, "rd, rs", "rd = clz(rs)", msg("Counts the zeros above the highest 1.")),
  clo: special2(0x21, "rd, rs", "rd = clz(~rs)", msg("Counts the ones above the highest 0.")),

  lb: primary(0x20, "rt, imm(rs)", `rt = sext(mem8${ADDRESS})`, msg("Loads a byte and extends its sign.")),
  lh: primary(0x21, "rt, imm(rs)", `rt = sext(mem16${ADDRESS})`, msg("Loads a halfword and extends its sign.")),
  lw: primary(0x23, "rt, imm(rs)", `rt = mem32${ADDRESS}`, msg("Loads a word.")),
  lbu: primary(0x24, "rt, imm(rs)", `rt = mem8${ADDRESS}`, msg("Loads a byte and fills the rest with zeros.")),
  lhu: primary(0x25, "rt, imm(rs)", `rt = mem16${ADDRESS}`, msg("Loads a halfword and fills the rest with zeros.")),
  sb: primary(0x28, "rt, imm(rs)", `mem8${ADDRESS} = rt`, msg("Stores the low byte of a register.")),
  sh: primary(0x29, "rt, imm(rs)", `mem16${ADDRESS} = rt`, msg("Stores the low half of a register.")),
  sw: primary(0x2b, "rt, imm(rs)", `mem32${ADDRESS} = rt`, msg("Stores a word.")),
  lwl: primary(0x22, "rt, imm(rs)", ROUTINE, msg("Loads the upper bytes of an unaligned word, keeping the register's other bytes.")),
  lwr: primary(0x26, "rt, imm(rs)", ROUTINE, msg("Loads the lower bytes of an unaligned word, keeping the register's other bytes.")),
  swl: primary(0x2a, "rt, imm(rs)", ROUTINE, msg("Stores the upper bytes of an unaligned word.")),
  swr: primary(0x2e, "rt, imm(rs)", ROUTINE, msg("Stores the lower bytes of an unaligned word.")),
  ll: primary(0x30, "rt, imm(rs)", `rt = mem32${ADDRESS}`, msg("Loads a word to begin an atomic update. With one processor it is the same as lw.")),
  sc: primary(0x38, "rt, imm(rs)", `mem32${ADDRESS} = rt; rt = 1`, msg("Stores a word to end an atomic update, and sets the register to 1 for success.")),

  beq: primary(0x04, "rs, rt, offset", branchIf("rs == rt"), msg("Branches if the two registers are equal.")),
  bne: primary(0x05, "rs, rt, offset", branchIf("rs != rt"), msg("Branches if the two registers differ.")),
  blez: primary(0x06, "rs, offset", branchIf("signed(rs) <= 0"), msg("Branches if the register is zero or negative.")),
  bgtz: primary(0x07, "rs, offset", branchIf("signed(rs) > 0"), msg("Branches if the register is above zero.")),
  bltz: regimm(0x00, "rs, offset", branchIf("signed(rs) < 0"), msg("Branches if the register is negative.")),
  bgez: regimm(0x01, "rs, offset", branchIf("signed(rs) >= 0"), msg("Branches if the register is zero or above.")),
  bltzal: regimm(0x10, "rs, offset", linkIf("signed(rs) < 0"), msg("Calls if the register is negative.")),
  bgezal: regimm(0x11, "rs, offset", linkIf("signed(rs) >= 0"), msg("Calls if the register is zero or above.")),
  j: primary(0x02, "target", "pc = jump_target", msg("Jumps.")),
  jal: primary(0x03, "target", "$31 = next; pc = jump_target", msg("Calls: jumps, and leaves the return address in $31.")),
  jr: special(0x08, "rs", "pc = rs", msg("Jumps to the address in a register.")),
  jalr: special(0x09, "rd?, rs", "rd = next; pc = rs", msg("Calls the address in rs, leaving the return address in $31 or in rd.")),

  mult: special(0x18, "rs, rt", "hi = mulhi(signed(rs), signed(rt)); lo = rs * rt", msg("Multiplies signed numbers into the 64 bits of hi and lo.")),
  multu: special(0x19, "rs, rt", "hi = mulhi(rs, rt); lo = rs * rt", msg("Multiplies unsigned numbers into the 64 bits of hi and lo.")),
  div: special(0x1a, "rs, rt", "lo = rt ? signed(rs) / signed(rt) : lo; hi = rt ? signed(rs) % signed(rt) : hi", msg("Divides signed numbers: the quotient goes to lo and the remainder to hi.")),
  divu: special(0x1b, "rs, rt", "lo = rt ? rs / rt : lo; hi = rt ? rs % rt : hi", msg("Divides unsigned numbers: the quotient goes to lo and the remainder to hi.")),
  mul: special2(0x02, "rd, rs, rt", "rd = rs * rt; hi = mulhi(signed(rs), signed(rt)); lo = rs * rt", msg("Multiplies into a register. The whole product also goes to hi and lo.")),
  madd: special2(0x00, "rs, rt", "lo = lo + rs * rt; hi = hi + mulhi(signed(rs), signed(rt)) + (lo + rs * rt < lo)", msg("Adds a signed product to the 64 bits of hi and lo.")),
  maddu: special2(0x01, "rs, rt", "lo = lo + rs * rt; hi = hi + mulhi(rs, rt) + (lo + rs * rt < lo)", msg("Adds an unsigned product to the 64 bits of hi and lo.")),
  msub: special2(0x04, "rs, rt", "lo = lo - rs * rt; hi = hi - mulhi(signed(rs), signed(rt)) - (lo < rs * rt)", msg("Subtracts a signed product from the 64 bits of hi and lo.")),
  msubu: special2(0x05, "rs, rt", "lo = lo - rs * rt; hi = hi - mulhi(rs, rt) - (lo < rs * rt)", msg("Subtracts an unsigned product from the 64 bits of hi and lo.")),
  mfhi: special(0x10, "rd", "rd = hi", msg("Copies hi to a register.")),
  mthi: special(0x11, "rs", "hi = rs", msg("Copies a register to hi.")),
  mflo: special(0x12, "rd", "rd = lo", msg("Copies lo to a register.")),
  mtlo: special(0x13, "rs", "lo = rs", msg("Copies a register to lo.")),

  syscall: special(0x0c, "code?", ROUTINE, msg("Asks the system for the service whose number is in $v0.")),
  break: special(0x0d, "code?", ROUTINE, msg("Raises a breakpoint exception.")),
  tge: special(0x30, "rs, rt", ROUTINE, msg("Traps if rs is at least rt as signed numbers.")),
  tgeu: special(0x31, "rs, rt", ROUTINE, msg("Traps if rs is at least rt as unsigned numbers.")),
  tlt: special(0x32, "rs, rt", ROUTINE, msg("Traps if rs is less than rt as signed numbers.")),
  tltu: special(0x33, "rs, rt", ROUTINE, msg("Traps if rs is less than rt as unsigned numbers.")),
  teq: special(0x34, "rs, rt", ROUTINE, msg("Traps if the two registers are equal.")),
  tne: special(0x36, "rs, rt", ROUTINE, msg("Traps if the two registers differ.")),
  tgei: regimm(0x08, "rs, imm", ROUTINE, msg("Traps if rs is at least a constant as signed numbers.")),
  tgeiu: regimm(0x09, "rs, imm", ROUTINE, msg("Traps if rs is at least a sign-extended constant as unsigned numbers.")),
  tlti: regimm(0x0a, "rs, imm", ROUTINE, msg("Traps if rs is less than a constant as signed numbers.")),
  tltiu: regimm(0x0b, "rs, imm", ROUTINE, msg("Traps if rs is less than a sign-extended constant as unsigned numbers.")),
  teqi: regimm(0x0c, "rs, imm", ROUTINE, msg("Traps if rs equals a constant.")),
  tnei: regimm(0x0e, "rs, imm", ROUTINE, msg("Traps if rs differs from a constant.")),
  mfc0: { syntax: "rt, cp0, sel?", fixed: { opcode: 0x10, rs: 0 }, description: msg("Copies a coprocessor 0 register to a general one.") },
  mtc0: { syntax: "rt, cp0, sel?", fixed: { opcode: 0x10, rs: 4 }, description: msg("Copies a general register to coprocessor 0.") },
  eret: { syntax: "", fixed: { opcode: 0x10, rs: 0x10, funct: 0x18 }, description: msg("Returns from an exception handler to the address in EPC.") },
} satisfies Record<string, Definition>;

/** bltzal and bgezal, linking even when they do not branch, as the architecture says. In MARS they do not. */
export function alwaysLinking(plain: Definition, condition: string): Definition {
  return { ...plain, does: `$31 = next; pc = signed(rs) ${condition} 0 ? branch_target : next` };
}
