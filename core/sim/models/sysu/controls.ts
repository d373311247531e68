/** The course's control table and state sequences, as rules, so that an instruction which a student adds has its own. */
import { msg } from "../../../base/l10n";
import { Alu } from "../../execute/alu";
import { Kind, type Op } from "../../execute/op";
import { aluControl, comparesRegisters, links, signExtends, unlessChosen, type Control } from "../../inspect/controls";

/** The values are the course's state codes. */
export enum State {
  Fetch = 0b000,
  Decode = 0b001,
  ExeAddress = 0b010,
  Mem = 0b011,
  WbLoad = 0b100,
  ExeBranch = 0b101,
  ExeAlu = 0b110,
  WbAlu = 0b111,
}

/** The state in which the instruction writes the PC. */
export function lastStateOf(op: Op): State {
  if (op.loads || op.stores) return op.dest >= 0 || op.writesHiLo ? State.WbLoad : State.Mem;
  if (op.transfers) return op.conditional ? State.ExeBranch : State.Decode;
  return op.kind === Kind.Unknown || op.halts ? State.Decode : State.WbAlu;
}

export function nextState(state: State, last: State): State {
  if (state === last) return State.Fetch;
  if (state === State.Decode)
    return last === State.WbAlu ? State.ExeAlu : last === State.ExeBranch ? last : State.ExeAddress;
  return state + 1;
}

/** An instruction with no use for the ALU leaves it adding. */
export function aluOperationOf(op: Op): Alu {
  return comparesRegisters(op) ? Alu.Sub : op.alu === Alu.None ? Alu.Add : op.alu;
}

/** PCSrc for a branch or jump that is taken. */
export function pcSourceOf(op: Op): number {
  if (!op.transfers) return 0;
  return op.conditional ? 1 : op.sources.length > 0 ? 2 : 3;
}

/** By ALUOp. */
export const ALU_CODES = [Alu.Add, Alu.Sub, Alu.Sll, Alu.Or, Alu.And, Alu.Sltu, Alu.Slt, Alu.Xor];

const isNewOperation = (op: Op): boolean => op.kind === Kind.Routine && lastStateOf(op) === State.WbAlu;

// prettier-ignore
export const SYSU_CONTROLS: readonly Control[] = [
  { name: "mRD", width: 1, value: (op) => op.loads },
  { name: "ALUSrcA", width: 1, meanings: ["ADR", "sa"], value: (op) => op.usesShiftAmount },
  { name: "ALUSrcB", width: 1, meanings: ["BDR", msg("immediate")], value: (op) => op.usesImmediate },
  { name: "DBDataSrc", width: 1, meanings: ["ALU", "RAM"], value: (op) => op.loads },
  { name: "WrRegDSrc", width: 1, meanings: ["PC + 4", "DBDR"], value: (op) => !links(op) },
  { name: "ExtSel", width: 1, meanings: [msg("zero"), msg("sign")], value: signExtends },
  { name: "PCSrc", width: 2, meanings: ["PC + 4", msg("branch"), "rs", msg("jump")], value: pcSourceOf },
  { name: "RegDst", width: 2, meanings: ["$31", "rt", "rd"], value: unlessChosen((op) => ({ rt: 1, rd: 2 })[op.destName] ?? 0) },
  aluControl(3, ALU_CODES, (op) => (isNewOperation(op) ? undefined : aluOperationOf(op))),
];
