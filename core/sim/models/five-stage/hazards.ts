import type { Machine } from "../../../machine/machine";
import type { BranchStage } from "../../../machine/parts";
import { Kind, ValueStage, type Execution, type Op, type Source } from "../../execute/op";

/** Why a stage cannot finish in this cycle, by stage from IF to MEM. Every stage before that one holds too. */
export enum Stall {
  None,
  /** IF waits, as on a cache miss. */
  Fetch,
  /** A branch stays in ID until IF has its delay slot, since the PC is about to change. */
  DelaySlot,
  /** A load's value exists only after MEM, so the next instruction cannot have it in EXE. */
  LoadUse,
  /** Branches and jumps compare in ID, a stage before anything else needs its operands. */
  BranchOperand,
  /** With no forwarding paths, a value can be read only from the register file, in WB. */
  NoForwarding,
  /** The multiplier, with hi and lo, does one thing at a time. */
  Multiplier,
  /** EXE waits; MEM waits. */
  Execute,
  Memory,
}

export const STALL_KINDS = Stall.Memory + 1;

export function holdsId(stall: Stall): boolean {
  return stall > Stall.Fetch;
}

/** Whether the pipeline goes on fetching for more than a cycle past a branch, or on a guess. */
export function speculates({ branchStage = "ID", predictor }: Machine): boolean {
  return branchStage !== "ID" || predictor !== undefined;
}

/** Where a branch or jump changes the PC. `j` and `jal` read no register, so they never need to wait for the ALU. */
export function resolvingStage(op: Op, { branchStage = "ID" }: Machine): BranchStage {
  return op.kind === Kind.Jump ? "ID" : branchStage;
}

/** For a resolved branch or jump: whether fetching has gone another way than it does. */
export function isMisfetched({ op, pc, taken, target, isFollowed }: Execution): boolean {
  return taken !== isFollowed || (taken && target !== op.branchTarget(pc));
}

/** The cycles for which the multiplier is still busy after an edge at which `leavingExe` leaves EXE. */
export function busyCyclesAfter(leavingExe: Op, busyCycles: number): number {
  return leavingExe.busyCycles > 0 ? leavingExe.busyCycles : busyCycles > 0 ? busyCycles - 1 : 0;
}

/** The youngest instruction ahead of ID that writes the register and has not yet reached the register file. */
export function pendingWriter(register: number, exe: Execution, mem: Execution): Execution | undefined {
  return exe.writes(register) ? exe : mem.writes(register) ? mem : undefined;
}

/** A forwarded value comes from a latch, so it must exist by the end of the cycle before the one that needs it. */
function arrivesLate({ neededIn }: Source, writer: Execution, writerStage: ValueStage): boolean {
  const cyclesUntilReady = writer.op.readyAfter - writerStage + 1;
  const cyclesUntilNeeded = neededIn - ValueStage.Decode;
  return cyclesUntilReady > cyclesUntilNeeded;
}

/** The first operand that the instruction in ID must wait for. */
export function lateSource(id: Execution, exe: Execution, mem: Execution, forwarding: boolean): Source | undefined {
  const { awaited: sources } = id.op;
  for (let index = 0; index < sources.length; index++) {
    const source = sources[index];
    const writer = pendingWriter(source.register, exe, mem);
    if (writer && (!forwarding || arrivesLate(source, writer, writer === exe ? ValueStage.Execute : ValueStage.Memory)))
      return source;
  }
  return undefined;
}

/** False for most instructions, without a look at their operands one by one. */
function mayWait(op: Op, exe: Op, mem: Op, forwarding: boolean): boolean {
  if (!forwarding) return (op.readMask & (exe.writeMask | mem.writeMask)) !== 0;
  return ((op.readMask & exe.loadMask) | (op.decodeReadMask & (exe.writeMask | mem.loadMask))) !== 0;
}

/** The hazard unit: why ID must wait for the instructions ahead of it. */
export function hazardOf(
  id: Execution,
  exe: Execution,
  mem: Execution,
  busyCycles: number,
  forwarding: boolean,
): Stall {
  const source = mayWait(id.op, exe.op, mem.op, forwarding) ? lateSource(id, exe, mem, forwarding) : undefined;
  if (source)
    return !forwarding
      ? Stall.NoForwarding
      : source.neededIn === ValueStage.Decode
        ? Stall.BranchOperand
        : Stall.LoadUse;
  return id.op.usesMultiplier && (busyCycles > 0 || exe.op.busyCycles > 0) ? Stall.Multiplier : Stall.None;
}

/** The value of a register for EXE: from EXE_MEM, else from MEM_WB, else as ID read it. */
export function forwardToExe(register: number, read: number, mem: Execution, wb: Execution): number {
  if (register === 0) return read;
  if (mem.dest === register) return mem.op.readyAfter === ValueStage.Memory ? read : mem.result;
  return wb.dest === register ? wb.value : read;
}

/** The value of a register for a branch in ID: a link from ID_EXE, else from EXE_MEM, else the register file's. */
export function forwardToId(register: number, read: number, exe: Execution, mem: Execution): number {
  if (register === 0) return read;
  if (exe.dest === register) return exe.op.readyAfter === ValueStage.Decode ? exe.result : read;
  return mem.dest === register && mem.op.readyAfter !== ValueStage.Memory ? mem.result : read;
}
