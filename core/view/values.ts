import type { Description, Signal } from "../sim/inspect/description";
import { formatSignal, isBus } from "../sim/inspect/signals";
import type { ValueView } from "./snapshot";

/** The digits of every signal and bus field in one cycle. */
export type Sample = ReadonlyMap<Signal, string>;

export function sample({ signals, latches, groups }: Description): Sample {
  const shown = [...signals, ...latches.map(({ signal }) => signal), ...groups.flatMap((group) => group.signals)];
  const withFields = shown.flatMap((signal): Signal[] => (isBus(signal) ? [signal, ...signal.fields] : [signal]));
  return new Map(withFields.map((signal) => [signal, formatSignal(signal)]));
}

export function valueView(signal: Signal, previous: Sample | undefined): ValueView {
  const [value, old] = [formatSignal(signal), previous?.get(signal)];
  const before = old === undefined || old === value ? undefined : old;
  const common = { name: signal.name, width: signal.width, value, before };
  if (!isBus(signal)) {
    const dontCare = (!signal.isUnmodelled && signal.dontCare?.()) || undefined;
    return { ...common, radix: signal.radix, meaning: signal.meaning?.(), dontCare, path: signal.path };
  }
  const fields = signal.fields.map((field) => ({ ...valueView(field, previous), msb: field.msb, lsb: field.lsb }));
  return { ...common, radix: "hex", fields };
}

/** Every wire by its name, and every bus field under the name of its bus and of its latch. */
export function wireValues({ signals, drawingSignals, latches }: Description): Record<string, number> {
  const named = [...latches, ...[...signals, ...drawingSignals].map((signal) => ({ name: signal.name, signal }))];
  return Object.fromEntries(
    named.flatMap(({ name, signal }) =>
      isBus(signal) ? signal.fields.map((field) => [`${name}.${field.name}`, field.read()]) : [[name, signal.read()]],
    ),
  );
}
