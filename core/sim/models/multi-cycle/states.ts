/** The textbook's state machine, as rules, so that an instruction which a student adds has its own way through it. */
import { Kind, type Op } from "../../execute/op";

/** 0 to 9 are numbered as in Patterson and Hennessy. The last two are Harris and Harris's states for addi. */
export enum State {
  Fetch,
  Decode,
  MemAdr,
  MemRd,
  MemWB,
  MemWr,
  Execute,
  ALUWB,
  Branch,
  Jump,
  ImmEx,
  ImmWB,
}

function stateAfterDecode(op: Op): State {
  if (op.kind === Kind.Unknown) return State.Fetch;
  if (op.loads || op.stores) return State.MemAdr;
  if (op.transfers) return op.conditional ? State.Branch : State.Jump;
  return op.usesImmediate ? State.ImmEx : State.Execute;
}

export function nextState(state: State, op: Op): State {
  switch (state) {
    case State.Fetch:
    case State.MemRd:
    case State.Execute:
    case State.ImmEx:
      return state + 1;
    case State.Decode:
      return stateAfterDecode(op);
    case State.MemAdr:
      return op.stores ? State.MemWr : State.MemRd;
    default:
      return State.Fetch;
  }
}

export function statesOf(op: Op): State[] {
  const states = [State.Fetch];
  for (let state = State.Decode; state !== State.Fetch; state = nextState(state, op)) states.push(state);
  return states;
}

/** The third state of an instruction, in which the ALU works on its own operands. */
export function usesOperands(state: State): boolean {
  return state === State.Branch || state === State.Jump || computes(state);
}

/** ALUOut takes the instruction's result or address. */
export function computes(state: State): boolean {
  return state === State.MemAdr || state === State.Execute || state === State.ImmEx;
}

export function accessesData(state: State): boolean {
  return state === State.MemRd || state === State.MemWr;
}

export function isLast(state: State, op: Op): boolean {
  return nextState(state, op) === State.Fetch;
}

/** The one state in which the instruction can fault, or act on anything but a register. */
export function acts(state: State, op: Op): boolean {
  return state === State.MemRd || (state !== State.MemWB && isLast(state, op));
}
