/**
 * How well some wires fit the model's first writes. The CPU may be faulty, so the fit is no all-or-nothing test: a write
 * earns half a point for its place and half for its value, and a missing or surplus write does not spoil those after it.
 */
import { maskOf } from "../../base/bits";
import type { Write } from "../../formats/write-log";
import type { Machine } from "../../machine/machine";
import { firstLane } from "../log/stores";
import { startsUnknown } from "../unknowns";
import type { Column } from "./opening";

/** The first few writes count apart, as all that follows a wrong branch is out of line. */
const FIRST_FEW = 6;
const SURPLUS_WEIGHT = 0.25;

export interface Fit {
  readonly points: number;
  /** The points of the first few writes, from 0 to 1. */
  readonly start: number;
  /** How many writes are right before anything is amiss. After a wrong branch, any wire may earn points by chance. */
  readonly lead: number;
  /** Each of the model's writes that was lined up with a cycle in which the enable is on. */
  readonly pairs: readonly { readonly due: Write; readonly cycle: number; readonly isRight: boolean }[];
  readonly surplus: number;
}

/** Whether a wire shows its part of a write in a cycle. */
export type Shows = (due: Write, cycle: number) => boolean;

export function showsPlace({ memory }: Machine, column: Column, width: number, isWordIndex: boolean): Shows {
  const shift = isWordIndex ? 2 : 0;
  const mask = maskOf(Math.min(32, width + shift)) & (memory.textWraps ? memory.data.size - 4 : ~3);
  return ({ kind, place, bytes }, cycle) => {
    if (kind === "register" || Number.isNaN(column[cycle])) return column[cycle] === place;
    const address = column[cycle] << shift;
    return !((address ^ place) & mask) && (!(address & 3) || !((address ^ bytes.address) & 3));
  };
}

export function showsValue(machine: Machine, column: Column): Shows {
  return (due, cycle) => {
    const value = column[cycle];
    if (value === due.value) return true;
    // The model's 0 may be a register or a word that was never written.
    if (Number.isNaN(value)) return due.value === 0 && startsUnknown(machine);
    if (due.kind === "register" || due.bytes.size === 4) return false;
    const [shift, mask] = [8 * firstLane(machine, due), maskOf(8 * due.bytes.size)];
    return !(((value ^ due.value) >>> shift) & mask) || !((value ^ (due.value >>> shift)) & mask);
  };
}

export interface Expectation {
  readonly writes: readonly Write[];
  /** The program makes no writes after these. */
  readonly isComplete: boolean;
  /** How many of them the waveform is long enough to show. */
  readonly reachable: number;
  /** It is long enough to show the first of them, even if the CPU is slow to start. */
  readonly isOverdue: boolean;
  /** The first of the waveform's cycles that can have this write. */
  readonly earliestCycle: (write: Write) => number;
}

/** `cycles` are those in which the enable is on. */
export function fitOf(
  { writes, isComplete, reachable }: Expectation,
  cycles: readonly number[],
  place: Shows,
  value: Shows = place,
): Fit {
  const credit = (due: number, at: number): number =>
    due < writes.length && at < cycles.length
      ? (Number(place(writes[due], cycles[at])) + Number(value(writes[due], cycles[at]))) / 2
      : 0;
  const isHeld = (due: number, at: number): boolean =>
    due > 0 && cycles[at] === cycles[at - 1] + 1 && credit(due - 1, at) === 1;
  const pairs: Fit["pairs"][number][] = [];
  let [due, at, points, start, lead, surplus] = [0, 0, 0, 0, 0, 0];
  while (at < cycles.length && (due < writes.length || isComplete)) {
    const earned = credit(due, at);
    if (earned < 1 && isHeld(due, at)) at++;
    else if (earned < 1 && credit(due + 1, at) === 1 && credit(due + 1, at + 1) < 1) due++;
    else if (due >= writes.length || (earned < 1 && credit(due, at + 1) === 1 && credit(due + 1, at + 1) < 1)) {
      surplus++;
      at++;
    } else {
      if (earned === 1 && lead === due && surplus === 0) lead++;
      points += earned;
      if (due < FIRST_FEW) start += earned;
      pairs.push({ due: writes[due++], cycle: cycles[at++], isRight: earned === 1 });
    }
  }
  // What comes after all the program's writes is one fault, such as a wrong jump, however long it goes on.
  const faults = lead === writes.length ? Math.min(1, surplus) : surplus;
  const share = pairs.length / (pairs.length + SURPLUS_WEIGHT * faults || 1);
  return { points: points * share, start: start / Math.min(FIRST_FEW, Math.max(1, reachable)), lead, pairs, surplus };
}
