/** Writes as the model makes them and as the user's CPU does. */
import { hex } from "../../base/bits";
import type { ObservedWrite } from "../../formats/log-reader";
import type { Write } from "../../formats/write-log";
import { registerNameIn } from "../../machine/names";
import type { Program } from "../../machine/program";
import type { Access } from "../../sim/cpu";
import type { FetchedInstruction } from "../../sim/inspect/description";
import type { Position } from "../comparison";
import { fromHex } from "../digits";

/** The smallest ROM of any lab, in bytes. Every ROM's size is a multiple of it. */
export const SMALLEST_ROM = 128;

export type WriteKind = Write["kind"];

/** A write of the model, with the ways in which a right CPU may differ from it. */
export interface ExpectedWrite<By = Access> extends Write<By> {
  readonly mayBeUnknown?: boolean;
  /** The registers that it reads before the program has given them a value. */
  readonly unwritten?: readonly number[];
  /** Where a timer or an interrupt line is read: the value may differ in these bits, or be any number up to `atMost`. */
  readonly freeBits?: number;
  readonly atMost?: number;
  /** For lwl and lwr: the bits that come from the memory. The register keeps the others. */
  readonly loadedBits?: number;
}

export interface SeenWrite extends ObservedWrite {
  readonly at: Position;
  /** Read at a port in a waveform, not from a log. */
  readonly isPort?: boolean;
  /** The port's byte enables, where it has them. Bit 0 is for bits 7:0 of the data. */
  readonly lanes?: number;
  /** How many of the address's low bits the port has, and whether the lowest two are only padding. */
  readonly addressBits?: number;
  readonly isWordIndex?: boolean;
  /** `pc` is from a wire that only seems to hold it. It helps to name an instruction, and is never itself wrong. */
  readonly isPcInferred?: boolean;
  /** The port showed just this in the cycle before, so it may be one write that is held. */
  readonly isRepeat?: boolean;
  /** The bytes of a register that the write leaves alone may show as 0. */
  readonly hidesKeptBytes?: boolean;
}

/** At least one of `expected` and `seen` is there. */
export interface Mismatch {
  readonly expected?: ExpectedWrite;
  readonly seen?: SeenWrite;
  readonly at?: Position;
  /** The model's write after `expected`, and those that agreed before it. */
  readonly following?: ExpectedWrite;
  readonly agreed: readonly ExpectedWrite[];
  /** The first few writes that were observed after `seen`. */
  readonly later?: readonly SeenWrite[];
  /** How far the model has run. */
  readonly lastCycle: number;
}

export interface Blame {
  readonly fetched?: FetchedInstruction;
  readonly cycle: number;
  readonly field: "pc" | "register" | "address" | "lanes" | "value";
  readonly summary: string;
  readonly hints?: readonly string[];
}

export function placeOf({ kind, place }: ObservedWrite): string {
  return kind === "memory" ? `*${place}` : `$${fromHex(place) ?? "x"}`;
}

/** As `placeOf`, with a register named as the program's source names it. */
export function placeName(program: Program, write: ObservedWrite): string {
  const register = write.kind === "register" ? fromHex(write.place) : undefined;
  return register === undefined || register > 31 ? placeOf(write) : registerNameIn(program, register);
}

export function asObserved({ by, kind, place, value }: Write): ObservedWrite {
  return { pc: hex(by.pc), kind, place: hex(place), value: hex(value) };
}

export function isSamePlace(write: Write | undefined, seen: ObservedWrite): write is Write {
  return (
    write !== undefined &&
    placeOf(asObserved(write)) === placeOf(seen) &&
    (seen.pc ?? hex(write.by.pc)) === hex(write.by.pc)
  );
}
