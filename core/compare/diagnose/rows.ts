/** A write that was due and one that was observed, side by side. */
import { hex } from "../../base/bits";
import type { ObservedWrite } from "../../formats/log-reader";
import type { Program } from "../../machine/program";
import type { Row } from "../comparison";
import { fromHex } from "../digits";
import { addressAgrees, lanesOf } from "../log/stores";
import { asObserved, placeName, type Blame, type ExpectedWrite, type Mismatch, type SeenWrite } from "../log/writes";
import { laneDigits } from "./store-hints";

function row(name: string, expected = "-", observed = "-"): Row {
  return { name, expected, observed, differs: expected !== observed };
}

export function rowsOf(program: Program, due: ObservedWrite | undefined, seen: ObservedWrite | undefined): Row[] {
  const place = (due ?? seen)?.kind === "memory" ? "address" : "register";
  return [
    ...(seen && seen.pc === undefined ? [] : [row("pc", due?.pc, seen?.pc)]),
    row(place, due && placeName(program, due), seen && placeName(program, seen)),
    row("value", due?.value, seen?.value),
  ];
}

export function isPlaceRight({ machine }: Program, expected: ExpectedWrite, seen: SeenWrite): boolean {
  const place = fromHex(seen.place);
  if (place === undefined || seen.kind !== expected.kind) return false;
  return seen.kind === "memory" ? addressAgrees(machine, expected, place, seen.addressBits) : place === expected.place;
}

/** At a port only the store's own lanes count, so the others are dashes. */
export function dueData({ machine }: Program, expected: ExpectedWrite, seen: SeenWrite): string {
  const digits = hex(expected.value);
  if (expected.kind === "register" || !seen.isPort) return digits;
  const lanes = laneDigits(lanesOf(machine, expected));
  return [...digits].map((digit, index) => (lanes[index >> 1] === "1" ? digit : "-")).join("");
}

/** As `rowsOf`, with what a store's port allows and adds. */
export function mismatchRows(program: Program, { expected, seen }: Mismatch, field: Blame["field"]): Row[] {
  const rows = rowsOf(program, expected && asObserved(expected), seen);
  if (expected?.kind !== "memory" || seen?.kind !== "memory") return rows;
  const data = dueData(program, expected, seen);
  const isDataRight = [...data].every((digit, at) => digit === "-" || digit === seen.value[at]);
  const lanes =
    seen.lanes === undefined ? [] : [laneDigits(lanesOf(program.machine, expected)), laneDigits(seen.lanes)];
  return [
    ...rows.slice(0, -2),
    { ...rows[rows.length - 2], differs: !isPlaceRight(program, expected, seen) },
    ...(lanes.length > 0 ? [row("lanes", ...lanes)] : []),
    { ...row("value", data, seen.value), differs: field === "value" || !isDataRight },
  ];
}
