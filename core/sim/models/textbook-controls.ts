/** The textbook's control table, as rules, so that an instruction which a student adds gets its row too. */
import { msg } from "../../base/l10n";
import { Alu } from "../execute/alu";
import { Kind, type Op } from "../execute/op";
import { aluControl, comparesRegisters, links, signExtends, unlessChosen, type Control } from "../inspect/controls";

export const isLui = (op: Op): boolean => op.alu === Alu.Lui;
export const isJr = (op: Op): boolean => op.kind === Kind.JumpRegister && op.dest < 0;
export const writesGeneral = (op: Op): boolean => op.destName !== "";
const takesImmediate = (op: Op): boolean => op.usesImmediate && !isLui(op);

/** 0 for PC + 4, then a branch, a jump and a register. */
export function nextPc(op: Op): number {
  if (!op.transfers) return 0;
  return op.conditional ? 1 : op.kind === Kind.JumpRegister || op.sources.length > 0 ? 3 : 2;
}

export function writtenValue(op: Op): number {
  return op.loads ? 1 : isLui(op) ? 2 : links(op) ? 3 : 0;
}

/** What the ALU is set to do. It compares for a branch by subtracting. */
export function aluOperationOf(op: Op): Alu | undefined {
  if (comparesRegisters(op)) return Alu.Sub;
  return op.alu === Alu.None ? undefined : op.alu;
}

export const NEXT_PC = ["PC + 4", msg("branch"), msg("jump"), msg("register")];
export const EXTENSIONS = [msg("zero"), msg("sign"), msg("upper half")];

/** `jrWrites`: BUAA's controller treats jr as any other R-type word, so it writes $0. */
export function classic(jrWrites: boolean, aluOp: Control): Control[] {
  // prettier-ignore
  return [
    { name: "RegDst", width: 2, meanings: ["rt", "rd", "$31"], value: unlessChosen((op) => (jrWrites && isJr(op) ? 1 : writesGeneral(op) ? ({ rt: 0, rd: 1 }[op.destName] ?? 2) : 0)) },
    { name: "ALUSrc", width: 1, meanings: ["rt", msg("immediate")], value: jrWrites ? takesImmediate : (op) => op.usesImmediate },
    { name: "MemToReg", width: 2, meanings: ["ALU", "DM", msg("upper half"), msg("return address")], value: (op) => (jrWrites || !isLui(op) ? writtenValue(op) : 0) },
    { name: "RegWrite", width: 1, value: (op) => writesGeneral(op) || (jrWrites && isJr(op)) },
    { name: "MemRead", width: 1, value: (op) => op.loads },
    { name: "MemWrite", width: 1, value: (op) => op.stores },
    { name: "Branch", width: 2, meanings: NEXT_PC, value: nextPc },
    { name: "ExtOp", width: 1, meanings: EXTENSIONS, value: signExtends },
    aluOp,
  ];
}

export const IDLE = Alu.None;

/** The textbook's codes for and, or, add, sub, slt and nor, with the other operations in the gaps. */
export function textbookAluControl(operationOf: (op: Op) => Alu | undefined): Control {
  // prettier-ignore
  const codes = [Alu.And, Alu.Or, Alu.Add, Alu.Xor, Alu.Sll, Alu.Srl, Alu.Sub, Alu.Slt, Alu.Sltu, Alu.Sra, Alu.Lui, IDLE, Alu.Nor];
  return aluControl(4, codes, operationOf);
}

export const TEXTBOOK_CONTROLS: readonly Control[] = classic(false, textbookAluControl(aluOperationOf));
