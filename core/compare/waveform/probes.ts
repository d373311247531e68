import type { Cpu } from "../../sim/cpu";
import type { Latch, Signal, Wire } from "../../sim/inspect/description";
import { isBus } from "../../sim/inspect/signals";
import { modelOf } from "../../sim/models/registry";
import type { Rule } from "../../sim/inspect/comparison-rules";

/** One value that can be compared: a wire, one named bit of a wire, or one field of a bus. */
export interface Probe {
  /** `IF_pc`, `ID_over`, `ID_EXE_bus_r.operand1`. */
  readonly name: string;
  /** What a waveform has as one variable: the bus, for a field. */
  readonly signal: Signal;
  readonly wire: Wire;
  readonly lsb: number;
  readonly latch?: Latch;
  readonly stage?: string;
  readonly rule?: Rule;
}

function bitsOfWire(wire: Wire): Wire[] {
  const { bitNames, width } = wire;
  const bit = (index: number) => (): number => (wire.read() >>> (width - 1 - index)) & 1;
  return bitNames?.map((name, index) => ({ name, width: 1, radix: "bin", read: bit(index) })) ?? [wire];
}

/**
 * Causes come before their effects, so the first probe that differs in a cycle is the one to report: what was latched
 * at the last edge, oldest instruction first, and then what follows from it.
 */
function rankOf({ name, latch, rule }: Probe, latches: readonly Latch[]): number {
  if (rule?.decidedBy === "previous-cycle") return name === "state" ? 0 : 1;
  if (rule?.decidedBy) return 2;
  if (latch) return rule?.isInstruction ? 3 : 4 - latches.indexOf(latch) / latches.length;
  if (rule?.isInstruction || name === "cancel" || name.endsWith("_value")) return 5;
  return name.endsWith("_allow_in") ? 7 : 6;
}

/** The same program always gives the same probes in the same order. */
export function probesOf(cpu: Cpu): Probe[] {
  const description = cpu.describe();
  const { latches } = description;
  const { rules } = modelOf(cpu.program.machine).comparison;
  const stages = description.stages().map(({ stage }) => stage);
  const probe = (name: string, signal: Signal, wire: Wire, lsb: number): Probe => {
    const rule = rules.get(name) ?? (isBus(signal) ? rules.get(`.${wire.name}`) : undefined);
    const latch = latches.find((one) => one.signal === signal);
    const stage = rule?.stage ?? stages.find((one) => name.startsWith(`${one}_`));
    return { name, signal, wire, lsb, latch, stage, rule };
  };
  return description.signals
    .flatMap((signal) =>
      isBus(signal)
        ? signal.fields.map((field) => probe(`${signal.name}.${field.name}`, signal, field, field.lsb))
        : bitsOfWire(signal).map((wire) => probe(wire.name, wire, wire, 0)),
    )
    .sort((a, b) => rankOf(a, latches) - rankOf(b, latches));
}

/** Whether the user's `name` means this probe: by its own name, its bus's, or with its latch's, as `ID_EXE.pc`. */
export function isNamed({ name: own, signal, wire, latch }: Probe, name: string, asField = false): boolean {
  if (name === own || (latch !== undefined && name === `${latch.name}.${wire.name}`)) return true;
  return !asField && (name === signal.name || name === latch?.name);
}
