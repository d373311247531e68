import { hex } from "../../base/bits";
import { t } from "../../base/l10n";
import type { ObservedWrite } from "../../formats/log-reader";
import { readsMemory } from "../../isa/effects";
import type { Difference } from "../comparison";
import { fromHex } from "../digits";
import { lanesOf } from "../log/stores";
import {
  asObserved,
  isSamePlace,
  placeName,
  placeOf,
  type Blame,
  type ExpectedWrite,
  type Mismatch,
  type SeenWrite,
} from "../log/writes";
import type { Reference } from "../reference";
import { effectsOfWord, evaluate } from "../semantics";
import { blameFlow, blameSilence } from "./flow-blame";
import { causesOf, unwrittenCauses } from "./hints";
import { knownStoreFaults } from "./known-faults";
import { lateRamCauses, originCauses, unknownValueCauses } from "./origins";
import { otherInstructionCauses, otherMachineCauses, unknownWordCauses } from "./other-machines";
import { dueData, isPlaceRight, mismatchRows } from "./rows";
import { culpritOf, stateBefore, type StateBefore } from "./state-before";
import { laneDigits, storeCauses } from "./store-hints";

function valueCauses(model: Reference, state: StateBefore, expected: ExpectedWrite, seen: SeenWrite): string[] {
  const { machine } = model.program;
  const observed = fromHex(seen.value);
  const causes = observed === undefined ? [] : causesOf(model, state, expected.value, observed);
  if (expected.kind === "register") {
    // A mistake of a load itself is nearer than the store; but a wrong hi or lo is seldom the fault of mfhi.
    const isLoad = readsMemory(effectsOfWord(machine, expected.by.word).register);
    const origins = isLoad && causes.length > 0 ? [] : originCauses(model, state, observed);
    const hints = [...lateRamCauses(model, state, observed), ...(origins.length > 0 ? origins : causes)];
    return hints.length > 0 || observed === undefined ? hints : otherInstructionCauses(model, state, observed);
  }
  const { rt = 0 } = evaluate(machine, {}, expected.by, state.registers, state.cpu.memory);
  const isRaw = seen.isPort === true && expected.bytes.size < 4 && observed !== undefined;
  return [...(isRaw ? causesOf(model, state, rt, observed) : causes), ...storeCauses(machine, expected, seen, rt)];
}

/** Explains a write that comes from the right instruction, but has the wrong place or value. */
function blameWriter(model: Reference, expected: ExpectedWrite, seen: SeenWrite): Blame {
  const { program } = model;
  const { by: fetched, kind, bytes, unwritten = [] } = expected;
  const { cycle } = fetched;
  const place = placeName(program, asObserved(expected));
  const state = stateBefore(model, fetched, cycle);
  const blame = (field: Blame["field"], summary: string, causes: readonly string[]): Blame => {
    return { fetched, cycle, field, summary, hints: [...causes, ...unwrittenCauses(program, unwritten)] };
  };
  if (seen.kind !== kind) {
    const facts = [seen.value, placeName(program, seen)];
    return kind === "memory"
      ? blame("address", t("This should only store, but writes {0} to {1}.", ...facts), [])
      : blame("register", t("This should store nothing, but writes {0} to {1}.", ...facts), []);
  }
  if (!isPlaceRight(program, expected, seen)) {
    const address = fromHex(seen.place);
    const isAddress = state && kind === "memory";
    const causes =
      address === undefined
        ? unknownValueCauses(model, kind === "memory" ? state : undefined, seen.place)
        : isAddress
          ? causesOf(model, state, bytes.address, address | (address & 3 ? 0 : bytes.address & 3))
          : [];
    const summary = t("The write should go to {0}, but goes to {1}.", place, placeName(program, seen));
    return blame(kind === "memory" ? "address" : "register", summary, causes);
  }
  const lanes = lanesOf(program.machine, expected);
  if (seen.lanes !== undefined && seen.lanes !== lanes)
    return blame(
      "lanes",
      t("The byte enables should be {0}, but are {1}.", laneDigits(lanes), laneDigits(seen.lanes)),
      [],
    );
  const isKnown = fromHex(seen.value) !== undefined;
  const causes = !isKnown
    ? unknownValueCauses(model, state, seen.value)
    : state
      ? valueCauses(model, state, expected, seen)
      : [];
  return blame(
    "value",
    t("{0} should get {1}, but gets {2}.", place, dueData(program, expected, seen), seen.value),
    causes,
  );
}

function blameOf(model: Reference, mismatch: Mismatch): Blame {
  const { expected, seen, following, later = [] } = mismatch;
  if (!seen) return blameSilence(model, mismatch, expected as ExpectedWrite);
  if (!expected) return blameFlow(model, mismatch, seen);
  const isNext = (write: SeenWrite | undefined, due: ExpectedWrite | undefined): boolean =>
    write !== undefined && isSamePlace(due, { ...write, pc: undefined }) && due.value === fromHex(write.value);
  const isPlace = isPlaceRight(model.program, expected, seen);
  // With no address to go by, the writes that follow show whether this one stands in the place of the one that is due.
  const isInItsPlace = isPlace
    ? !(isNext(seen, following) && !isSamePlace(following, { ...(later.at(0) ?? seen), pc: undefined }))
    : seen.kind === expected.kind &&
      !isSamePlace(following, { ...seen, pc: undefined }) &&
      !isNext(later.at(0), expected) &&
      (fromHex(seen.value) === expected.value || fromHex(seen.place) === undefined || isNext(later.at(0), following));
  const hasPc = seen.pc !== undefined && !(seen.isPcInferred && fromHex(seen.pc) === undefined);
  const isSameWriter = hasPc ? fromHex(seen.pc) === expected.by.pc : isInItsPlace;
  return isSameWriter ? blameWriter(model, expected, seen) : blameFlow(model, mismatch, seen);
}

export function describeWriteDifference(model: Reference, mismatch: Mismatch): Difference {
  const { program } = model;
  const { expected, seen, at, agreed } = mismatch;
  const { fetched, cycle, field, summary, hints = [] } = blameOf(model, mismatch);
  const due = expected && asObserved(expected);
  const rows = mismatchRows(program, mismatch, field);
  const row = rows.find(({ name }) => name === field) ?? rows.find(({ differs }) => differs) ?? rows[0];
  // Scripts read these, so a register has its number whatever the source calls it.
  const [right, wrong] =
    row.name === "register" ? [due, seen].map((write) => (write ? placeOf(write) : "-")) : [row.expected, row.observed];
  const isElsewhere = expected && expected.by.serial !== fetched?.serial;
  const unknownWords = unknownWordCauses(model, expected?.by.cycle ?? cycle);
  return {
    cycle,
    observedAt: at,
    ...culpritOf(model, fetched, cycle),
    lastAgreed: agreed.at(-1)?.by.cycle,
    dueCycle: expected?.by.cycle,
    signal: placeOf((due ?? seen) as ObservedWrite),
    field: row.name,
    expected: right,
    observed: wrong,
    summary,
    rows,
    before: [
      [t("cycle"), t("write"), t("instruction")],
      ...agreed.map((write) => [
        `${write.by.cycle}`,
        `@${hex(write.by.pc)}: ${placeName(program, asObserved(write))} <= ${hex(write.value)}`,
        model.text(write.by),
      ]),
    ],
    hints: [
      ...(isElsewhere ? [t("The next write is due from {0}.", model.mention(expected.by))] : []),
      ...unknownWords,
      ...(field === "value" || field === "lanes" ? knownStoreFaults(model, mismatch) : []),
      ...hints,
      ...otherMachineCauses(model, mismatch),
    ],
  };
}
