/** Each course's control table, as rules, so that an instruction which a student adds gets its row too. */
import { msg } from "../../../base/l10n";
import type { ModelName } from "../../../machine/machine";
import { Alu } from "../../execute/alu";
import { aluControl, comparesRegisters, links, signExtends, type Control } from "../../inspect/controls";
import { Kind, type Op } from "../../execute/op";

const isLui = (op: Op): boolean => op.alu === Alu.Lui;
const isJr = (op: Op): boolean => op.kind === Kind.JumpRegister && op.dest < 0;
const writesGeneral = (op: Op): boolean => op.destName !== "";
const takesImmediate = (op: Op): boolean => op.usesImmediate && !isLui(op);

/** 0 for PC + 4, then a branch, a jump and a register. */
function nextPc(op: Op): number {
  if (!op.transfers) return 0;
  return op.conditional ? 1 : op.kind === Kind.JumpRegister || op.sources.length > 0 ? 3 : 2;
}

function writtenValue(op: Op): number {
  return op.loads ? 1 : isLui(op) ? 2 : links(op) ? 3 : 0;
}

/** What the ALU is set to do. It compares for a branch by subtracting. */
export function aluOperationOf(op: Op): Alu | undefined {
  if (comparesRegisters(op)) return Alu.Sub;
  return op.alu === Alu.None ? undefined : op.alu;
}

const NEXT_PC = ["PC + 4", msg("branch"), msg("jump"), msg("register")];
const EXTENSIONS = [msg("zero"), msg("sign"), msg("upper half")];

// prettier-ignore
const LOGISIM: readonly Control[] = [
  { name: "NPCOp", width: 2, meanings: NEXT_PC, value: nextPc },
  { name: "RFWr", width: 1, value: writesGeneral },
  { name: "EXTOp", width: 2, meanings: EXTENSIONS, value: (op) => (isLui(op) ? 2 : op.usesImmediate ? signExtends(op) : undefined) },
  aluControl(2, [Alu.Add, Alu.Sub, Alu.None, Alu.Or], aluOperationOf),
  { name: "DMWr", width: 1, value: (op) => op.stores },
  { name: "A3Sel", width: 2, meanings: ["rd", "rt", "$31"], value: (op) => (writesGeneral(op) ? ({ rd: 0, rt: 1 }[op.destName] ?? 2) : undefined) },
  { name: "WDSel", width: 2, meanings: ["ALU", "DM", "EXT", "PC + 4"], value: (op) => (writesGeneral(op) ? writtenValue(op) : undefined) },
  { name: "BSel", width: 1, meanings: ["RD2", "EXT"], value: (op) => (isLui(op) || (op.transfers && !op.conditional) ? undefined : op.usesImmediate) },
];

/** `jrWrites`: BUAA's controller treats jr as any other R-type word, so it writes $0. */
function classic(jrWrites: boolean, aluOp: Control): Control[] {
  // prettier-ignore
  return [
    { name: "RegDst", width: 2, meanings: ["rt", "rd", "$31"], value: (op) => (jrWrites && isJr(op) ? 1 : writesGeneral(op) ? ({ rt: 0, rd: 1 }[op.destName] ?? 2) : 0) },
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

const IDLE = Alu.None;

const BUAA_SINGLE = classic(
  true,
  aluControl(3, [Alu.And, Alu.Or, Alu.Add, Alu.Sub, IDLE, IDLE, IDLE, IDLE], (op) =>
    isJr(op) ? Alu.Add : isLui(op) || op.kind === Kind.Jump ? IDLE : aluOperationOf(op),
  ),
);

/** The textbook's codes for and, or, add, sub, slt and nor, with the other operations in the gaps. */
export const TEXTBOOK: readonly Control[] = classic(
  false,
  // prettier-ignore
  aluControl(4, [Alu.And, Alu.Or, Alu.Add, Alu.Xor, Alu.Sll, Alu.Srl, Alu.Sub, Alu.Slt, Alu.Sltu, Alu.Sra, Alu.Lui, IDLE, Alu.Nor], aluOperationOf),
);

/** On the BUAA CPUs nop is an instruction of its own, which writes nothing; `idle` is its other signals. */
function withNop(controls: readonly Control[], idle: (name: string) => number | undefined): Control[] {
  return controls.map((signal) => ({
    ...signal,
    value: (op) => (op.word === 0 ? idle(signal.name) : signal.value(op)),
  }));
}

export function singleCycleControls(model: ModelName): readonly Control[] {
  if (model === "buaa-logisim") return withNop(LOGISIM, () => 0);
  if (model !== "buaa-single") return TEXTBOOK;
  return withNop(BUAA_SINGLE, (name) => (["MemWrite", "Branch"].includes(name) ? 0 : undefined));
}
