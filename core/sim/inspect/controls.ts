import { binary } from "../../base/bits";
import { t } from "../../base/l10n";
import type { Machine } from "../../machine/machine";
import { Alu, ALU_NAMES, Condition } from "../execute/alu";
import { Kind, UNCHOSEN, type Op } from "../execute/op";
import type { Wire } from "./description";
import { control } from "./signals";

/** A control signal that depends only on the instruction. */
export interface Control {
  readonly name: string;
  readonly width: number;
  /** Undefined is a don't-care. */
  value(op: Op): number | boolean | undefined;
  /** By value; pass them through `t`. */
  readonly meanings?: readonly string[];
}

/** A machine file's `controls` come before what is derived. */
export function controlValue({ name, value }: Control, op: Op): number | undefined {
  const given = op.instruction?.controls?.[name];
  const derived = given === undefined ? value(op) : parseInt(given, 2);
  return derived === undefined ? undefined : Number(derived);
}

/** Wide enough for any value that a machine file gives it. */
export function controlWidth({ name, width }: Control, { isa }: Machine): number {
  return Math.max(width, ...isa.own.map(({ controls }) => controls?.[name]?.length ?? 0));
}

export function controlMeaning(signal: Control, op: Op): string | undefined {
  const value = controlValue(signal, op);
  const meaning = value === undefined ? undefined : signal.meanings?.[value];
  return meaning ? t(meaning) : undefined;
}

/** What an instruction sets a control signal to. */
export interface ControlSetting {
  readonly name: string;
  /** In binary, with dashes for a don't-care. */
  readonly value: string;
  readonly meaning?: string;
}

export function controlSettings(controls: readonly Control[], op: Op, machine: Machine): ControlSetting[] {
  return controls.map((signal) => {
    const [value, width] = [controlValue(signal, op), controlWidth(signal, machine)];
    const digits = value === undefined ? "-".repeat(width) : binary(value, width);
    return { name: signal.name, value: digits, meaning: controlMeaning(signal, op) };
  });
}

export function controlWire(signal: Control, machine: Machine, op: () => Op): Wire {
  return control(signal.name, controlWidth(signal, machine), () => controlValue(signal, op()) ?? 0, {
    meaning: () => controlMeaning(signal, op()),
    dontCare: () => controlValue(signal, op()) === undefined,
  });
}

/** For the signal that selects the destination: none of its inputs is a register that `GPR[…]` chooses. */
export function unlessChosen(value: Control["value"]): Control["value"] {
  return (op) => (op.dest === UNCHOSEN ? undefined : value(op));
}

/** An ALUOp signal whose codes are the indexes of `operations`. */
export function aluControl(
  width: number,
  operations: readonly Alu[],
  operationOf: (op: Op) => Alu | undefined,
): Control {
  return {
    name: "ALUOp",
    width,
    meanings: operations.map((operation) => ALU_NAMES[operation] ?? ""),
    value(op) {
      const operation = operationOf(op);
      return operation !== undefined && operations.includes(operation) ? operations.lastIndexOf(operation) : undefined;
    },
  };
}

export function comparesRegisters(op: Op): boolean {
  return op.kind === Kind.Branch && (op.condition === Condition.Equal || op.condition === Condition.NotEqual);
}

export function links(op: Op): boolean {
  return op.transfers && op.dest >= 0 && !op.loads && !op.stores;
}

export function signExtends(op: Op): boolean {
  return op.usesImmediate ? op.instruction?.signExtends === true : op.transfers && op.conditional;
}
