/**
 * Recognises the effects that a plain datapath has. They run without a routine, and get the control signals of the
 * built-in instruction that does the same, whatever a machine file calls them.
 */
import { spell, type Effects } from "../../isa/effects";
import { Alu, Condition } from "./alu";
import { Kind, type Op } from "./op";

/** A is rs or sa; B is rt or the immediate. */
const ALU_SHAPES = new Map([
  ["(A + B)", Alu.Add],
  ["(A - B)", Alu.Sub],
  ["(A & B)", Alu.And],
  ["(A | B)", Alu.Or],
  ["(A ^ B)", Alu.Xor],
  ["~(A | B)", Alu.Nor],
  ["(A <s B)", Alu.Slt],
  ["(A < B)", Alu.Sltu],
  ["(B << A)", Alu.Sll],
  ["(B >> A)", Alu.Srl],
  ["(B >>s A)", Alu.Sra],
  ["(B << 16)", Alu.Lui],
]);

const CONDITIONS = new Map([
  ["(rs == rt)", Condition.Equal],
  ["(rs != rt)", Condition.NotEqual],
  ["(rs <=s 0)", Condition.AtMostZero],
  ["(rs >s 0)", Condition.AboveZero],
  ["(rs <s 0)", Condition.BelowZero],
  ["(rs >=s 0)", Condition.AtLeastZero],
]);

const ACCESS = /^mem\d+\[\(rs \+ sext\(imm\)\)\]$/;

export function commonShape({ register, memory, pc, hi, lo }: Effects): Partial<Op> | undefined {
  if (hi || lo) return undefined;
  const value = register && spell(register.value);
  if (pc) return memory ? undefined : transferShape(spell(pc.value), value);
  if (memory) {
    const isPlain = !register && ACCESS.test(spell(memory.target)) && spell(memory.value) === "rt";
    return isPlain ? { kind: Kind.Store, alu: Alu.Add } : undefined;
  }
  if (value === undefined) return undefined;
  if (ACCESS.test(value.replace(/^sext\((.*)\)$/, "$1"))) return { kind: Kind.Load, alu: Alu.Add };
  const operands = value
    .replace(/(<<|>>s?) \(rs & 31\)/, "$1 rs")
    .replace(/\b(rs|sa)\b/, "A")
    .replace(/sext\(imm\)|\b(rt|imm)\b/, "B");
  const alu = ALU_SHAPES.get(operands);
  return alu === undefined ? undefined : { kind: Kind.Alu, alu };
}

function transferShape(target: string, link: string | undefined): Partial<Op> | undefined {
  if (link !== undefined && link !== "next") return undefined;
  if (target === "jump_target") return { kind: Kind.Jump };
  if (target === "rs") return { kind: Kind.JumpRegister };
  const condition = CONDITIONS.get(/^\((.*) \? branch_target : next\)$/.exec(target)?.[1] ?? "");
  return condition === undefined || link ? undefined : { kind: Kind.Branch, condition };
}
