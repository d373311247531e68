/** Reads what `-tty table` prints for the bench: no heading, tabs between pins, and binary in groups of four. */
import type { Change } from "../../engine";
import { wordAddresses } from "./addresses";
import { cyclesOf, type Slot } from "./bench";
import { widthOf, WRITE_PINS, type CpuCircuit } from "./circuit";

const isKnown = (bits: string): boolean => /^[01]+$/.test(bits);

/** Logisim shows a floating bit as x, and one in conflict as E. */
function digitsOf(bits: string): string {
  return bits.replace(/.{4}/g, (four) => (isKnown(four) ? parseInt(four, 2).toString(16) : "x"));
}

/** A write whose enable or address is unknown leaves an unknown value. `placeOf` takes the address's known bits. */
function changeOf(
  kind: Change["kind"],
  [enable, address, data]: string[],
  time: number,
  placeOf: (address: number) => number,
): Change[] {
  if (enable === "0") return [];
  const value = isKnown(enable + address) ? digitsOf(data) : "x".repeat(8);
  return [{ kind, place: placeOf(parseInt(address.replace(/[^01]/g, "1"), 2)), value, time }];
}

/** Without spaces, and without Logisim's own remarks. */
export function rowsOf(table: string): string[] {
  return table
    .replace(/[ \r]/g, "")
    .split("\n")
    .filter((line) => line.includes("\t"));
}

/** The writes of each program, from the rows just before each rising edge. Undefined if a cycle is missing. */
export function readTable(table: string, { pins }: CpuCircuit, slots: readonly Slot[]): Change[][] | undefined {
  const rows = new Map<number, string[]>();
  for (const line of rowsOf(table)) {
    const [clock, count, ...cells] = line.split("\t");
    if (clock === "0" && cells.length === WRITE_PINS.length) rows.set(parseInt(count, 2), cells);
  }
  if (rows.size <= cyclesOf(slots)) return undefined;
  let next = 0;
  return slots.map(({ run, cycles }) => {
    const wordAt = wordAddresses(run, widthOf(pins.MemAddr));
    const first = next + 1;
    next = first + cycles;
    return Array.from({ length: cycles }, (_, cycle) => rows.get(first + cycle) ?? []).flatMap((cells, cycle) => [
      ...changeOf("register", cells, 2 * (cycle + 1), (register) => register),
      ...changeOf("memory", cells.slice(3), 2 * (cycle + 1), wordAt),
    ]);
  });
}
