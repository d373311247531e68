import { hex } from "../../base/bits";
import { t } from "../../base/l10n";
import type { ObservedWrite } from "../../formats/log-reader";
import { formatWrite } from "../../formats/write-log";
import type { Difference, Row } from "../comparison";
import { fromHex } from "../digits";
import {
  asObserved,
  isSamePlace,
  placeOf,
  type Blame,
  type ExpectedWrite,
  type Mismatch,
  type SeenWrite,
} from "../log/writes";
import type { Reference } from "../reference";
import { blameFlow, blameMissing } from "./flow-blame";
import { causesOf, unknownCause, unwrittenCauses } from "./hints";
import { culpritOf, stateBefore } from "./state-before";

/** Explains a write that comes from the right instruction, but has the wrong place or value. */
function blameWriter(model: Reference, expected: ExpectedWrite, seen: SeenWrite): Blame {
  const { by: fetched, cycle, kind, bytes } = expected;
  const [place, seenPlace] = [placeOf(asObserved(expected)), placeOf(seen)];
  const isPlaceRight = place === seenPlace || (seen.kind === "memory" && fromHex(seen.place) === bytes.address);
  const [right, wrong] = isPlaceRight ? [expected.value, seen.value] : [expected.place, seen.place];
  const state = isPlaceRight || kind === "memory" ? stateBefore(model, fetched, cycle) : undefined;
  const observed = fromHex(wrong);
  const causes = observed === undefined ? [unknownCause(wrong)] : state ? causesOf(model, state, right, observed) : [];
  return {
    fetched,
    cycle,
    field: isPlaceRight ? "value" : kind === "memory" ? "address" : "register",
    summary: isPlaceRight
      ? t("{0} should get {1}, but gets {2}.", place, hex(expected.value), seen.value)
      : t("The write should go to {0}, but goes to {1}.", place, seenPlace),
    hints: [...causes, ...unwrittenCauses(model.program, expected.unwritten)],
  };
}

function blameOf(model: Reference, mismatch: Mismatch): Blame {
  const { expected, seen, at, following } = mismatch;
  if (!seen) {
    const missing = blameMissing(model, expected as ExpectedWrite);
    if (at) return missing;
    const hint = t("Either the simulation ended too soon, or your CPU is stuck or has jumped out of the program.");
    return { ...missing, summary: t("Your CPU's writes end before this instruction's."), hints: [hint] };
  }
  if (!expected) return blameFlow(model, mismatch, seen);
  const isSameWriter =
    seen.cycle !== undefined
      ? seen.cycle === expected.cycle
      : seen.pc !== undefined
        ? fromHex(seen.pc) === expected.by.pc
        : !isSamePlace(following, seen) || isSamePlace(expected, seen);
  return isSameWriter ? blameWriter(model, expected, seen) : blameFlow(model, mismatch, seen);
}

export function rowsOf(expected: ObservedWrite | undefined, seen: ObservedWrite | undefined): Row[] {
  const row = (name: string, read: (write: ObservedWrite) => string | undefined): Row => {
    const [right, wrong] = [expected, seen].map((write) => (write && read(write)) ?? "-");
    return { name, expected: right, observed: wrong, differs: right !== wrong };
  };
  const place = (expected ?? seen)?.kind === "memory" ? "address" : "register";
  const rows = [row(place, placeOf), row("value", ({ value }) => value)];
  return seen && seen.pc === undefined ? rows : [row("pc", ({ pc }) => pc), ...rows];
}

export function describeWriteDifference(model: Reference, mismatch: Mismatch): Difference {
  const { expected, seen, at, agreed } = mismatch;
  const { fetched, cycle, field, summary, hints = [] } = blameOf(model, mismatch);
  const right = expected && asObserved(expected);
  const rows = rowsOf(right, seen);
  const row = rows.find(({ name }) => name === field) ?? rows.find(({ differs }) => differs) ?? rows[0];
  const isElsewhere = expected && expected.by.serial !== fetched?.serial;
  return {
    cycle,
    observedAt: at,
    ...culpritOf(model, fetched, cycle),
    signal: placeOf((right ?? seen) as ObservedWrite),
    field: row.name,
    expected: row.expected,
    observed: row.observed,
    summary,
    rows,
    before: [
      [t("cycle"), t("write"), t("instruction")],
      ...agreed.map((write) => [`${write.cycle}`, formatWrite(write), model.text(write.by)]),
    ],
    hints: isElsewhere ? [t("The next write is due from {0}.", model.mention(expected.by)), ...hints] : hints,
  };
}
