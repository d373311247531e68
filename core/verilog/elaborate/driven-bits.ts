/** Which bits of a signal a reference names, where that does not change. */
import { t } from "../../base/l10n";
import { errorAt } from "../syntax/problems";
import type { DesignBuilder } from "./builder";
import type { Driver, Reference, Signal } from "./design";
import { lengthOf } from "./paths";
import { Accesses } from "./walk";

/** Bits `low` up to but not including `high` of one entry. `skipped` bits of the reference lie below the signal's own. */
export interface Bits {
  readonly entry: number;
  readonly low: number;
  readonly high: number;
  readonly skipped: number;
}

/** Undefined if an index can change. It is empty if the reference lies outside its signal. */
export function fixedBitsOf({ signal, entry: positions, slices }: Reference): Bits | undefined {
  if (positions.length < signal.dimensions.length || positions.some(({ index }) => index)) return undefined;
  let entry = 0;
  positions.forEach(({ bias }, at) => {
    const length = lengthOf(signal.dimensions[at]);
    entry = bias >= 0 && bias < length ? entry * length + bias : NaN;
  });
  return slicedBitsOf(entry, signal.type.width, slices);
}

/** The same, within one entry of `width` bits. */
export function slicedBitsOf(entry: number, width: number, slices: Reference["slices"]): Bits | undefined {
  let offset = 0;
  let low = 0;
  let high = width;
  for (const slice of slices) {
    if (slice.offset.index) return undefined;
    offset += slice.offset.bias;
    low = Math.max(low, offset);
    high = Math.min(high, offset + slice.width);
  }
  return low < high && entry >= 0
    ? { entry, low, high, skipped: low - offset }
    : { entry: 0, low: 0, high: 0, skipped: 0 };
}

export const overlap = (a: Bits, b: Bits): boolean =>
  a.entry === b.entry && Math.max(a.low, b.low) < Math.min(a.high, b.high);

/** A variable may be driven continuously, as in SystemVerilog, but not by a process as well. */
export function reportMixedDrivers(design: DesignBuilder): void {
  const driven = new Map<Signal, [Driver, Bits | undefined][]>();
  for (const driver of design.drivers)
    for (const reference of driver.target)
      if (!reference.signal.netType)
        driven.set(reference.signal, [...(driven.get(reference.signal) ?? []), [driver, fixedBitsOf(reference)]]);
  if (driven.size === 0) return;
  const accesses = new Accesses(false);
  for (const { body } of design.processes) accesses.addStatement(body);
  for (const { reference, by } of accesses.writes) {
    const bits = fixedBitsOf(reference);
    const [driver] = driven.get(reference.signal)?.find(([, other]) => !bits || !other || overlap(bits, other)) ?? [];
    if (!driver) continue;
    const message = t(
      "{0} is driven here, and is also assigned in a block. Keep one of the two; if it is this one, make it a wire.",
      reference.signal.name,
    );
    design.report(errorAt(driver.at, "verilog-wrong-use", message, [[by.at, t("It is assigned here.")]]).diagnostic);
  }
}
