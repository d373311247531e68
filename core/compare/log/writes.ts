/** Writes as the model makes them and as the user's CPU does. */
import { hex } from "../../base/bits";
import type { ObservedWrite } from "../../formats/log-reader";
import type { Write } from "../../formats/write-log";
import type { FetchedInstruction } from "../../sim/inspect/description";
import type { Position } from "../comparison";
import { fromHex } from "../digits";

export type WriteKind = Write["kind"];

export interface ExpectedWrite extends Write {
  readonly cycle: number;
  /** For a store: the bytes that it changes within the word. */
  readonly bytes: { readonly address: number; readonly size: number };
  readonly mayBeUnknown: boolean;
  /** The registers that it reads before the program has given them a value. */
  readonly unwritten: readonly number[];
}

export interface SeenWrite extends ObservedWrite {
  readonly at: Position;
  /** Read at a port in a waveform, not from a log. */
  readonly isPort?: boolean;
  /** The port's byte enables, where it has them. Bit 0 is for bits 7:0 of the data. */
  readonly lanes?: number;
  /** Where the user's CPU keeps step with the model. */
  readonly cycle?: number;
}

/** At least one of `expected` and `seen` is there. */
export interface Mismatch {
  readonly expected?: ExpectedWrite;
  readonly seen?: SeenWrite;
  readonly at?: Position;
  /** The model's write after `expected`, and those that agreed before it. */
  readonly following?: ExpectedWrite;
  readonly agreed: readonly ExpectedWrite[];
  /** How far the model has run. */
  readonly lastCycle: number;
}

export interface Blame {
  readonly fetched?: FetchedInstruction;
  readonly cycle: number;
  readonly field: "pc" | "register" | "address" | "value";
  readonly summary: string;
  readonly hints?: readonly string[];
}

export function placeOf({ kind, place }: ObservedWrite): string {
  return kind === "memory" ? `*${place}` : `$${fromHex(place) ?? "x"}`;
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
