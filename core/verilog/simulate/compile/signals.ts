/**
 * Reading and writing slots, as code. `S` holds the numbers of the cells, `D` the due bits, and `M` is the storage itself,
 * which does whatever is not a plain value with plain listeners.
 */
import { maskOf, PAGED, type Slot } from "../layout";
import { maskBetween } from "../words";
import { and, not, or, type Code, type Value } from "./code";
import type { Unit } from "./unit";

/** The first cell of an entry. A variable of the code holds -1 when there is no such entry. */
export type Start = number | string;

const cellAt = (start: Start, at: number): Start =>
  typeof start === "number" ? start + at : at === 0 ? start : `${start}+${at}`;

/** Only the cells from `first` to `last` are read; the others are left as 0. */
export function loadSlot(
  code: Code,
  slot: Slot,
  start: Start,
  { first = 0, last = slot.cells - 1, isKnown = false } = {},
): Value {
  const missing = (mask: number): number => (slot.isTwoState ? 0 : mask);
  return code.cellwise(slot.width, (at, mask) => {
    if (at < first || at > last) return ["0", "0"];
    if (start === -1) return [`${missing(mask)}`, `${missing(mask)}`];
    const cell = cellAt(start, at);
    const half = (which: number): string => {
      const held =
        slot.start >= PAGED
          ? and(`M.pages.read(${cell},${which})`, mask)
          : `S[${typeof cell === "number" ? 2 * cell + which : `2*(${cell})+${which}`}]`;
      return typeof start === "number" ? held : `(${start}<0?${missing(mask)}:${held})`;
    };
    return slot.isTwoState
      ? [slot.start >= PAGED ? and(half(0), not(half(1))) : half(0), "0"]
      : [half(0), isKnown ? "0" : half(1)];
  });
}

/** Puts a value into the bits of an entry from `low` on. */
export function storeSlot(
  code: Code,
  unit: Unit,
  slot: Slot,
  start: Start,
  low: number,
  value: Value,
  isBlocking: boolean,
): void {
  const high = low + value.width;
  const placed = code.assemble(high, [{ value, from: 0, to: low, width: value.width }]);
  const listeners = unit.schedule.listeners.at(slot.id);
  const isPlain =
    isBlocking &&
    (slot.length === 1 || slot.whole !== undefined) &&
    slot.holder < 0 &&
    !listeners?.posedge.length &&
    !listeners?.negedge.length;
  const wake = !listeners
    ? ""
    : unit.isShared
      ? `M.wakeReaders(${slot.id});`
      : listeners.change.map((item, at) => (at % 2 === 0 ? `D[${item}]` : `|=${item};`)).join("");
  for (let at = low >> 5; 32 * at < high; at++) {
    const [cell, mask] = [cellAt(start, at), maskBetween(low - 32 * at, high - 32 * at)];
    const { a, b } = placed.cells[at];
    if (!isPlain || typeof cell !== "number") {
      code.add(`M.${isBlocking ? "store" : "defer"}(${slot.id},${cell},${mask},${a},${b});`);
      continue;
    }
    const kept = maskOf(slot.width, at) & ~mask;
    const [oldA, oldB] = [`S[${2 * cell}]`, `S[${2 * cell + 1}]`];
    const next = code.cell(or(and(oldA, kept), a), or(and(oldB, kept), b));
    const assign = `${oldA}=${next.a};${oldB}=${next.b};`;
    code.add(wake ? `if(${oldA}!==${next.a}||${oldB}!==${next.b}){${assign}${wake}}` : assign);
  }
}

export function withoutUnknowns(code: Code, { width, cells }: Value): Value {
  return code.cellwise(width, (at) => [and(cells[at].a, not(cells[at].b)), "0"]);
}
