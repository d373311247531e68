/** Coprocessor 0 under the course's rules, as functions of the register array, in which SR, Cause and EPC live. */
import { FIELDS, readField } from "../../../isa/instruction";
import { Reg } from "../../../isa/registers";
import { deriveHazards } from "../../execute/decode";
import { Kind, NO_REGISTER, ValueStage, type Execution, type Op } from "../../execute/op";
import type { Cause } from "../../trap";

export const IE = 1;
export const EXL = 2;
export const SR_BITS = 0xfc03;
export const BD = 1 << 31;
export const EXC_CODE = 0x7c;
/** IM in SR, and IP in Cause. */
export const LINE_BITS = 0xfc00;

/** An interrupt line, as its bit of IM and IP. */
export enum Line {
  Timer0 = 0x400,
  Timer1 = 0x800,
  Generator = 0x1000,
}

/** What an op does to CP0, kept in its `control`. */
export enum Cp0Use {
  None,
  Read,
  Write,
  Return,
  Syscall,
}

const NUMBERED: Readonly<Record<number, Reg | undefined>> = { 12: Reg.Status, 13: Reg.Cause, 14: Reg.Epc };

export function cp0UseOf(op: Op): Cp0Use {
  return op.control;
}

/** The register that an mfc0 or mtc0 names, if there is one of that number. */
export function cp0RegisterOf(op: Op): Reg | undefined {
  return NUMBERED[readField(op.word, FIELDS.rd)];
}

/** CP0 stands in MEM, so mfc0 is timed as a load is, and mtc0 as a store. */
export function placeCp0InMem(op: Op): void {
  const name = op.kind !== Kind.Unknown && op.instruction?.does === undefined ? op.instruction?.name : undefined;
  if (name === "mfc0") {
    const register = cp0RegisterOf(op);
    op.control = Cp0Use.Read;
    op.readyAfter = ValueStage.Memory;
    op.routine = { access: (x, { registers }) => void (x.value = register === undefined ? 0 : registers[register]) };
  } else if (name === "mtc0") {
    op.control = Cp0Use.Write;
    op.dest = NO_REGISTER;
    op.sources = [{ register: op.rt, neededIn: ValueStage.Memory }];
    op.routine = {};
  } else if (name === "eret") {
    op.control = Cp0Use.Return;
    op.dest = NO_REGISTER;
    op.routine = { access: op.routine.access };
  } else if (name === "syscall") op.control = Cp0Use.Syscall;
  deriveHazards(op);
}

/** Whatever holds the registers. A CPU tells its observer of each write. */
export interface Cp0Holder {
  readonly registers: Int32Array;
  setRegister(x: Execution, register: number, value: number, bySystem?: boolean): void;
}

/** What an mtc0 or eret does to CP0 as it commits. */
export function commitToCp0(holder: Cp0Holder, x: Execution): void {
  const use = cp0UseOf(x.op);
  if (use === Cp0Use.Return) holder.setRegister(x, Reg.Status, holder.registers[Reg.Status] & ~EXL);
  const register = use === Cp0Use.Write ? cp0RegisterOf(x.op) : undefined;
  if (register === Reg.Status) holder.setRegister(x, register, x.b & SR_BITS);
  else if (register === Reg.Epc) holder.setRegister(x, register, x.b);
}

/** The lines that SR lets interrupt. */
export function allowedLines(registers: Int32Array): number {
  const status = registers[Reg.Status];
  return (status & (IE | EXL)) === IE ? status & LINE_BITS : 0;
}

/** A victim in a delay slot is run again from its branch. */
export function epcOf(pc: number, isInSlot: boolean): number {
  return isInSlot ? (pc - 4) | 0 : pc;
}

export function recordException(holder: Cp0Holder, victim: Execution, code: Cause, isInSlot: boolean): void {
  const { registers } = holder;
  const cause = (isInSlot ? BD : 0) | (registers[Reg.Cause] & LINE_BITS) | (code << 2);
  holder.setRegister(victim, Reg.Cause, cause, true);
  holder.setRegister(victim, Reg.Epc, epcOf(victim.pc, isInSlot), true);
  holder.setRegister(victim, Reg.Status, registers[Reg.Status] | EXL, true);
}
