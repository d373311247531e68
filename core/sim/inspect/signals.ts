import { maskOf } from "../../base/bits";
import { t } from "../../base/l10n";
import { Reg } from "../../isa/registers";
import { registerNameIn } from "../../machine/names";
import type { Program } from "../../machine/program";
import { UNCHOSEN, type Execution } from "../execute/op";
import type { Bus, Signal, Wire } from "./description";

type Extras = Pick<Wire, "meaning" | "dontCare" | "bitNames">;

function wire(name: string, width: number, radix: Wire["radix"], read: () => number | boolean, extras?: Extras): Wire {
  const mask = maskOf(width);
  return { name, width, radix, read: () => (Number(read()) & mask) >>> 0, ...extras };
}

export function data(name: string, width: number, read: () => number | boolean, extras?: Extras): Wire {
  return wire(name, width, "hex", read, extras);
}

export function control(name: string, width: number, read: () => number | boolean, extras?: Extras): Wire {
  return wire(name, width, "bin", read, extras);
}

/** A five-bit register number, whose meaning is the register's name. */
export function registerNumber(name: string, program: Program, read: () => number): Wire {
  return data(name, 5, read, { meaning: () => registerNameIn(program, read() & 31) });
}

/** `fields` are most significant first; their bit ranges follow from their widths. */
export function bus(name: string, fields: readonly Wire[]): Bus {
  const width = fields.reduce((sum, field) => sum + field.width, 0);
  let next = width;
  return { name, width, fields: fields.map((field) => ({ ...field, msb: next - 1, lsb: (next -= field.width) })) };
}

/** A 32-bit register whose fields have zeros between them. Each comes with its lowest bit, most significant first. */
export function bitFields(name: string, fields: readonly (readonly [lsb: number, field: Wire])[]): Bus {
  return { name, width: 32, fields: fields.map(([lsb, field]) => ({ ...field, msb: lsb + field.width - 1, lsb })) };
}

export function isBus(signal: Signal): signal is Bus {
  return "fields" in signal;
}

export function valueOf(signal: Signal): bigint {
  if (!isBus(signal)) return BigInt(signal.read());
  return signal.fields.reduce((value, field) => value | (BigInt(field.read()) << BigInt(field.lsb)), 0n);
}

/** The bits of a signal that are not modelled. */
export function unmodelledBits(signal: Signal): bigint {
  if (!isBus(signal)) return signal.isUnmodelled ? BigInt(maskOf(signal.width) >>> 0) : 0n;
  return signal.fields.reduce(
    (bits, field) => (field.isUnmodelled ? bits | (unmodelledBits(field) << BigInt(field.lsb)) : bits),
    0n,
  );
}

/** `digits` with an x for each one that is not 0 in `mask`, which is as long. */
export function withUnknowns(digits: string, mask: string): string {
  return digits.replace(/./g, (digit, at: number) => (mask[at] === "0" ? digit : "x"));
}

/** Digits in the signal's own radix, padded to its width, with no prefix: as a waveform viewer shows it. */
export function formatSignal(signal: Signal, given?: bigint): string {
  if (signal.digits && given === undefined) return signal.digits();
  const value = given ?? valueOf(signal);
  const unknown = unmodelledBits(signal);
  return unknown === 0n ? digitsOf(signal, value) : withUnknowns(digitsOf(signal, value), digitsOf(signal, unknown));
}

function digitsOf(signal: Signal, value: bigint): string {
  const radix = isBus(signal) ? "hex" : signal.radix;
  if (radix === "dec") return value.toString();
  if (radix === "bin") return value.toString(2).padStart(signal.width, "0");
  return value.toString(16).padStart(Math.ceil(signal.width / 4), "0");
}

/** The register that a latch's execution is going to write. */
export function destinationWire(program: Program, x: () => Execution): Wire {
  const isOpen = (): boolean => x().dest === UNCHOSEN;
  return data("rf_wdest", 5, () => (isOpen() ? 0 : Math.max(0, x().dest - (x().dest < 32 ? 0 : Reg.Float))), {
    meaning: () => (isOpen() ? t("not chosen yet") : x().dest >= 0 ? registerNameIn(program, x().dest) : undefined),
    dontCare: isOpen,
  });
}
