/**
 * The textbook's control signals, with its codes. Four multiplexers have one more input, for jal, jr and the shifts.
 * Each signal has a value that the instruction chooses, and the states in which the controller gives that value.
 */
import { msg } from "../../../base/l10n";
import { Alu } from "../../execute/alu";
import { Kind, type Op } from "../../execute/op";
import { controlValue, links, unlessChosen, type Control } from "../../inspect/controls";
import { EXTENSIONS, textbookAluControl, writesGeneral } from "../textbook-controls";
import { accessesData, computes, isLast, State } from "./states";

export interface StateControl extends Control {
  /** Whether the instruction's own value holds in this state. */
  follows(state: State, op: Op): boolean;
  /** The values in Fetch and in Decode. In any other state that it does not follow, it is a don't-care. */
  readonly first?: readonly [fetch: number, decode?: number];
}

const isBranch = (op: Op): boolean => op.transfers && op.conditional;
const accesses = (op: Op): boolean => op.loads || op.stores;
const usesAlu = (state: State): boolean => computes(state) || state === State.Branch;
const unlessJump =
  (value: Control["value"]): Control["value"] =>
  (op) =>
    op.transfers && !op.conditional && !accesses(op) ? undefined : value(op);

/** A branch compares by subtracting. */
function aluOperationOf(op: Op): Alu {
  return accesses(op) ? Alu.Add : isBranch(op) ? Alu.Sub : op.alu;
}

function aluOp(op: Op): number {
  if (accesses(op)) return 0;
  if (isBranch(op)) return 1;
  return !op.usesImmediate ? 2 : op.alu === Alu.Add ? 0 : 3;
}

function pcSource(op: Op): number | undefined {
  if (!op.transfers) return undefined;
  return op.conditional ? 1 : op.kind === Kind.JumpRegister || op.sources.length > 0 ? 3 : 2;
}

export const firstInputOf = (op: Op): number => (op.usesShiftAmount ? 2 : 1);
export const secondInputOf = (op: Op): number => (op.usesImmediate || accesses(op) ? 2 : 0);
const extendsSign = (op: Op): boolean => !op.usesImmediate || op.instruction?.signExtends === true;

const ALU_CONTROL = textbookAluControl((op) =>
  (op.transfers && !op.conditional) || aluOperationOf(op) === Alu.None ? undefined : aluOperationOf(op),
);
const ADD = 0b0010;

// prettier-ignore
export const MULTI_CYCLE_CONTROLS: readonly StateControl[] = [
  { name: "IorD", width: 1, meanings: ["PC", "ALUOut"], value: (op) => (accesses(op) ? 1 : undefined), follows: accessesData, first: [0] },
  { name: "ALUSrcA", width: 2, meanings: ["PC", "A", "shamt"], value: unlessJump(firstInputOf), follows: usesAlu, first: [0, 0] },
  { name: "ALUSrcB", width: 2, meanings: ["B", "4", msg("immediate"), msg("immediate << 2")], value: unlessJump(secondInputOf), follows: usesAlu, first: [1, 3] },
  { name: "ALUOp", width: 2, meanings: ["add", "sub", msg("by funct"), msg("by opcode")], value: unlessJump(aluOp), follows: usesAlu, first: [0, 0] },
  { ...ALU_CONTROL, name: "ALUControl", follows: usesAlu, first: [ADD, ADD] },
  { name: "ExtOp", width: 1, meanings: EXTENSIONS, value: extendsSign, follows: (state) => state !== State.Fetch },
  { name: "PCSource", width: 2, meanings: ["ALU", "ALUOut", msg("jump"), "A"], value: pcSource, follows: isLast, first: [0] },
  { name: "RegDst", width: 2, meanings: ["rt", "rd", "$31"], value: unlessChosen((op) => (writesGeneral(op) ? ({ rt: 0, rd: 1 }[op.destName] ?? 2) : undefined)), follows: isLast },
  { name: "MemtoReg", width: 2, meanings: ["ALUOut", "MDR", "PC"], value: (op) => (!writesGeneral(op) ? undefined : links(op) ? 2 : op.loads), follows: isLast },
];

/** Undefined is a don't-care. */
export function valueIn(signal: StateControl, state: State, op: Op): number | undefined {
  return signal.follows(state, op) ? controlValue(signal, op) : signal.first?.at(state);
}
