import { hex } from "../bits";
import type { Occupant } from "../cpu/description";
import type { ObservedWrite } from "../formats/log-reader";
import { formatWrite, type Write } from "../formats/write-log";
import { t } from "../l10n";
import { wordAt } from "../program";
import type { Difference, Position, Row } from "./comparison";
import { destinationOf, findDetour, type Detour } from "./detour";
import { fromHex } from "./digits";
import { causesOf, unknownCause, unwrittenCauses } from "./hints";
import type { Model } from "./model";
import { culpritOf, NEARBY_CYCLES, sceneOf, stepsOf, type Step } from "./scene";
import { nextAddress } from "./semantics";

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

interface Blame {
  readonly occupant?: Occupant;
  readonly cycle: number;
  readonly field: "pc" | "register" | "address" | "value";
  readonly summary: string;
  readonly hints?: readonly string[];
}

/** How many cycles without a write are searched for a branch that went wrong. */
const LONGEST_TRAIL = 2000;

function placeOf({ kind, place }: ObservedWrite): string {
  return kind === "memory" ? `*${place}` : `$${fromHex(place) ?? "x"}`;
}

function asObserved({ by, kind, place, value }: Write): ObservedWrite {
  return { pc: hex(by.pc), kind, place: hex(place), value: hex(value) };
}

function isSamePlace(write: Write | undefined, seen: ObservedWrite): write is Write {
  return (
    write !== undefined &&
    placeOf(asObserved(write)) === placeOf(seen) &&
    (seen.pc ?? hex(write.by.pc)) === hex(write.by.pc)
  );
}

/** The right instruction wrote, but the wrong thing. */
function blameWriter(model: Model, expected: ExpectedWrite, seen: SeenWrite): Blame {
  const { by: occupant, cycle, kind, bytes } = expected;
  const [place, seenPlace] = [placeOf(asObserved(expected)), placeOf(seen)];
  const isPlaceRight = place === seenPlace || (seen.kind === "memory" && fromHex(seen.place) === bytes.address);
  const [right, wrong] = isPlaceRight ? [expected.value, seen.value] : [expected.place, seen.place];
  const scene = isPlaceRight || kind === "memory" ? sceneOf(model, occupant, cycle) : undefined;
  const observed = fromHex(wrong);
  const causes = observed === undefined ? [unknownCause(wrong)] : scene ? causesOf(model, scene, right, observed) : [];
  return {
    occupant,
    cycle,
    field: isPlaceRight ? "value" : kind === "memory" ? "address" : "register",
    summary: isPlaceRight
      ? t("{0} should get {1}, but gets {2}.", place, hex(expected.value), seen.value)
      : t("The write should go to {0}, but goes to {1}.", place, seenPlace),
    hints: [...causes, ...unwrittenCauses(model.program.machine, expected.unwritten)],
  };
}

function blameMissing(model: Model, { by, cycle, place, kind, value }: ExpectedWrite, before?: Step): Blame {
  const destination = before && model.program.machine.delaySlot ? destinationOf(model, before) : undefined;
  const hints =
    before && destination !== undefined
      ? [
          t(
            "This fits a missing delay slot. The instruction after {0} runs whether or not that jumps.",
            model.mention(before.occupant),
          ),
        ]
      : [];
  const summary = t(
    "{0} should get {1}, but your CPU makes no such write.",
    placeOf(asObserved({ by, kind, place, value })),
    hex(value),
  );
  return { occupant: by, cycle, field: "pc", summary, hints };
}

function blameBranch(model: Model, { step, kind, expected, observed }: Detour): Blame {
  const { machine } = model.program;
  const { occupant, cycle } = step;
  const scene = sceneOf(model, occupant, cycle);
  const hints = scene ? causesOf(model, scene, expected, observed) : [];
  if (kind === "not-taken" && !machine.delaySlot)
    hints.push(t("If your CPU has a delay slot, that explains it: {0} has none.", machine.name));
  const summary =
    kind === "taken"
      ? t("This branch should not be taken, but your CPU's next write fits its going to {0}.", hex(observed))
      : t("This should go to {0}, but your CPU's next write fits its going to {1}.", hex(expected), hex(observed));
  return { occupant, cycle, field: "pc", summary, hints };
}

/** The write comes from another instruction than the model's, so look at what ran since the last that agreed. */
function blameFlow(model: Model, { expected, following, agreed, lastCycle }: Mismatch, seen: SeenWrite): Blame {
  const { machine } = model.program;
  const last = agreed.reduce<ExpectedWrite | undefined>((a, b) => (a && a.by.serial > b.by.serial ? a : b), undefined);
  const from = (last?.cycle ?? 0) - NEARBY_CYCLES;
  const all = [...stepsOf(model.start(), from, Math.min(expected?.cycle ?? lastCycle, from + LONGEST_TRAIL))];
  const steps = all.filter(({ occupant }) => !expected || occupant.serial < expected.by.serial);
  const since = steps.findLastIndex(({ occupant }) => occupant.serial <= (last?.by.serial ?? -1)) + 1;
  const writer = fromHex(seen.pc);
  const blame = (step: Pick<Step, "occupant" | "cycle">, summary: string, ...hints: string[]): Blame => {
    return { occupant: step.occupant, cycle: step.cycle, field: "pc", summary, hints };
  };

  const silent = steps
    .slice(since)
    .find((step) => (seen.cycle ? step.cycle === seen.cycle : step.occupant.pc === writer));
  if (silent) return blame(silent, t("This should write nothing, but writes {0} to {1}.", seen.value, placeOf(seen)));

  const missing = expected && blameMissing(model, expected, steps.at(-1));
  const isSkipped = isSamePlace(following, seen) && (seen.pc !== undefined || hex(following.value) === seen.value);
  if (missing?.hints?.length && (isSkipped || writer !== undefined) && !isSamePlace(last, seen)) return missing;

  // The last write may be a call's link, or come from the delay slot of the branch before it.
  const first = Math.max(0, since - (machine.delaySlot ? 2 : 1));
  const detour = writer === undefined ? undefined : findDetour(model, steps, first, writer);
  if (detour) return blameBranch(model, detour);
  if (last && isSamePlace(last, seen)) {
    const hint = t(
      "Check that the PC moves on, that a stall leaves a bubble behind it, and that nothing is written during reset.",
    );
    return blame({ occupant: last.by, cycle: last.cycle }, t("This should write once, but writes again."), hint);
  }
  if (missing && isSkipped) return missing;

  const hints = seen.pc === undefined ? [] : strayCauses(model, seen.pc, expected);
  const jump = steps
    .slice(first)
    .find(
      (step) =>
        (destinationOf(model, step) ?? -1) >= 0 &&
        destinationOf(model, step) !== nextAddress(machine, step.occupant.pc),
    );
  const source = seen.pc ?? placeOf(seen);
  if (jump) {
    const destination = hex(destinationOf(model, jump) ?? 0);
    return blame(
      jump,
      t("This should go to {0}, but your CPU's next write comes from {1}.", destination, source),
      ...hints,
    );
  }
  if (!expected) {
    const summary = t("The program makes no more writes, but your CPU writes {0} to {1}.", seen.value, placeOf(seen));
    return { occupant: steps.at(-1)?.occupant, cycle: steps.at(-1)?.cycle ?? lastCycle, field: "pc", summary, hints };
  }
  const summary = t("The next write should come from this instruction, but comes from {0}.", source);
  return blame({ occupant: expected.by, cycle: expected.cycle }, summary, ...hints);
}

function strayCauses({ program }: Model, pc: string, expected: ExpectedWrite | undefined): string[] {
  const address = fromHex(pc);
  if (address === undefined) return [unknownCause(pc)];
  if (wordAt(program, address) !== undefined) {
    const isAhead = expected && [4, 8].includes(address - expected.by.pc);
    return isAhead ? [t("Check that the log prints the instruction's own PC, not a later one.")] : [];
  }
  return [
    t(
      "{0} is outside the program, which starts at {1} on {2}. Check the machine, the PC's reset value and the ROM's contents.",
      pc,
      hex(program.entry),
      program.machine.name,
    ),
  ];
}

function blameOf(model: Model, mismatch: Mismatch): Blame {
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

function rowsOf(expected: ObservedWrite | undefined, seen: ObservedWrite | undefined): Row[] {
  const row = (name: string, read: (write: ObservedWrite) => string | undefined): Row => {
    const [right, wrong] = [expected, seen].map((write) => (write && read(write)) ?? "-");
    return { name, expected: right, observed: wrong, differs: right !== wrong && !(seen && read(seen) === undefined) };
  };
  const place = (expected ?? seen)?.kind === "memory" ? "address" : "register";
  return [row("pc", ({ pc }) => pc), row(place, placeOf), row("value", ({ value }) => value)];
}

export function describeWriteDifference(model: Model, mismatch: Mismatch): Difference {
  const { expected, seen, at, agreed } = mismatch;
  const { occupant, cycle, field, summary, hints = [] } = blameOf(model, mismatch);
  const right = expected && asObserved(expected);
  const rows = rowsOf(right, seen);
  const row = rows.find(({ name }) => name === field) ?? rows[0];
  const isElsewhere = expected && expected.by.serial !== occupant?.serial;
  return {
    cycle,
    observedAt: at,
    ...culpritOf(model, occupant, cycle),
    signal: placeOf((right ?? seen) as ObservedWrite),
    field,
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
