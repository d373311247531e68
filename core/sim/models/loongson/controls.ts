/** What the kit's decoder makes of an instruction: the control fields and operands of ID_EXE_bus. */
import { binary } from "../../../base/bits";
import { t } from "../../../base/l10n";
import type { Instruction } from "../../../isa/instruction";
import { LOONGSON_PIPELINE } from "../../../isa/tables";
import type { Machine } from "../../../machine/machine";
import { Alu, ALU_NAMES } from "../../execute/alu";
import { decode } from "../../execute/decode";
import { isGeneralDestination, Kind, NO_REGISTER, type Execution, type Op } from "../../execute/op";
import { firstOperand, secondOperand } from "../../execute/phases";
import { links, type ControlSetting } from "../../inspect/controls";

/** The pipeline's instructions that have bits of their own on the buses, as `Op.control` holds them. */
export enum Special {
  None,
  Mult,
  Mthi,
  Mtlo,
  Mfhi,
  Mflo,
  Mtc0,
  Mfc0,
  Syscall,
  Eret,
}

const SPECIAL_NAMES = ["", "mult", "mthi", "mtlo", "mfhi", "mflo", "mtc0", "mfc0", "syscall", "eret"];

function isStock({ name, does }: Instruction): boolean {
  return Object.hasOwn(LOONGSON_PIPELINE, name) && LOONGSON_PIPELINE[name].does === does;
}

export function annotateForPipeline(op: Op): void {
  // The hardware compares the rs field of j and jal, and both fields of a word that it does not know.
  if (op.kind === Kind.Jump || op.kind === Kind.Unknown) op.readMask |= 1 << op.rs;
  if (op.kind === Kind.Unknown) op.readMask |= 1 << op.rt;
  op.readMask &= ~1;
  op.control = op.instruction && isStock(op.instruction) ? Math.max(0, SPECIAL_NAMES.indexOf(op.instruction.name)) : 0;
  if (op.control === Special.None) return;
  op.routine = {};
  if (op.dest >= 32) op.dest = NO_REGISTER;
}

function needsOwnBit(machine: Machine, instruction: Instruction): boolean {
  if (isStock(instruction) || instruction.alu !== undefined) return false;
  const op = decode(machine, instruction.match);
  const isAluOperation = op.dest >= 0 && !op.loads && !op.stores && !op.transfers && !op.usesMultiplier;
  return isAluOperation && !(op.kind === Kind.Alu && Object.hasOwn(LOONGSON_PIPELINE, instruction.name));
}

/** The names of alu_control's bits from bit 0 up: the kit's twelve, then one for each added operation. */
export function aluBitNames(machine: Machine): string[] {
  return [...ALU_NAMES, ...machine.isa.own.filter((one) => needsOwnBit(machine, one)).map(({ name }) => name)];
}

/** The bit of alu_control that is 1, or -1. */
export function aluBitOf(op: Op, bitNames: readonly string[]): number {
  if (op.instruction?.alu !== undefined) return bitNames.lastIndexOf(op.instruction.alu);
  const own = bitNames.indexOf(op.instruction?.name ?? "", ALU_NAMES.length);
  return own >= 0 ? own : links(op) ? Alu.Add : op.alu === Alu.None ? -1 : op.alu;
}

/** Load, store, word-sized, signed. */
export function memControlOf({ loads, stores, size, signedLoad }: Op): number {
  return loads || stores ? (+loads << 3) | (+stores << 2) | (+(size === 4) << 1) | +(signedLoad && size < 4) : 0;
}

export function memControlMeaning(op: Op): string | undefined {
  if (!op.loads && !op.stores) return undefined;
  if (op.size === 4) return op.loads ? t("load word") : t("store word");
  if (op.size === 2) return op.loads ? t("load halfword") : t("store halfword");
  return !op.loads ? t("store byte") : op.signedLoad ? t("load signed byte") : t("load unsigned byte");
}

/** A link is worked out by the ALU, as the instruction's own PC plus a constant. */
export function operand1Of(x: Execution): number {
  return links(x.op) ? x.pc : firstOperand(x);
}

export function operand2Of(x: Execution): number {
  return links(x.op) ? (x.result - x.pc) | 0 : secondOperand(x);
}

/** On the multi-cycle CPU, these go from DECODE straight back to FETCH. */
export function endsInDecode(op: Op): boolean {
  return op.transfers && op.dest < 0 && !op.loads && !op.stores && !op.writesHiLo;
}

export function loongsonControls(op: Op, machine: Machine): ControlSetting[] {
  const names = aluBitNames(machine);
  const bit = aluBitOf(op, names);
  return [
    { name: "alu_control", value: binary(bit < 0 ? 0 : 1 << bit, names.length), meaning: names[bit] },
    { name: "mem_control", value: binary(memControlOf(op), 4), meaning: memControlMeaning(op) },
    { name: "rf_wen", value: binary(+isGeneralDestination(op.dest), 1) },
  ];
}
