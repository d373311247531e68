/**
 * Finds the instruction at fault when a write is missing, surplus, or from another instruction than the model's.
 *
 * A write log shows nothing of branches, so the instruction that went wrong is often not in it. The model is run again
 * to list what executed between the last write that agreed and the one that was due. Then explanations are tried, the
 * most specific first: the right write with a wrong PC; a write by an instruction that should make none; a missing
 * delay slot; a branch whose wrong outcome leads to the observed write; a repeated write; a skipped one; any jump on
 * the way.
 *
 * This only chooses the instruction and the words of the report. That the CPUs differ is already decided, and since the
 * user's path is inferred, the messages say what the log "fits".
 */
import { hex } from "../../base/bits";
import { t } from "../../base/l10n";
import { targetOf } from "../../machine/disassemble";
import { wordAt } from "../../machine/program";
import { fromHex } from "../digits";
import {
  asObserved,
  isSamePlace,
  placeName,
  SMALLEST_ROM,
  type Blame,
  type ExpectedWrite,
  type Mismatch,
  type SeenWrite,
} from "../log/writes";
import type { Reference } from "../reference";
import { nextAddress } from "../semantics";
import { causesOf, unknownCause } from "./hints";
import { blameNullifiedSlot, nullifiesSlot } from "./nullified-slot";
import { hazardCause } from "./origins";
import { machinesStartingAt } from "./other-machines";
import { executedInstructions, NEARBY_CYCLES, stateBefore, type ExecutedInstruction } from "./state-before";
import { destinationOf, findDisplacingJump, findWrongBranch, type WrongBranch } from "./wrong-branch";

/** How many cycles without a write are searched for a branch that went wrong. */
const LONGEST_TRAIL = 2000;

function missingSlotCauses(model: Reference, before: ExecutedInstruction): string[] {
  const nullifies = nullifiesSlot(model, before);
  if (!model.program.machine.delaySlot || nullifies || destinationOf(model, before) === undefined) return [];
  const branch = model.mention(before.fetched);
  return [
    nullifies === undefined
      ? t("This fits a missing delay slot. The instruction after {0} runs whether or not that jumps.", branch)
      : t("This fits a nullified delay slot. With these operands, {0} should let its slot run.", branch),
  ];
}

function blameMissing(model: Reference, expected: ExpectedWrite, before?: ExecutedInstruction): Blame {
  const { by, value } = expected;
  const { cycle } = by;
  const hints = before ? missingSlotCauses(model, before) : [];
  const summary = t(
    "{0} should get {1}, but your CPU makes no such write.",
    placeName(model.program, asObserved(expected)),
    hex(value),
  );
  return { fetched: by, cycle, field: "pc", summary, hints };
}

function blameBranch(model: Reference, { step, kind, expected, observed }: WrongBranch): Blame {
  const { fetched, cycle } = step;
  const state = stateBefore(model, fetched, cycle);
  const hints = state ? causesOf(model, state, expected, observed) : [];
  const summary =
    kind === "taken"
      ? t("This branch should not be taken, but your CPU's next write fits its going to {0}.", hex(observed))
      : t("This should go to {0}, but your CPU's next write fits its going to {1}.", hex(expected), hex(observed));
  return { fetched, cycle, field: "pc", summary, hints };
}

interface Trail {
  /** The newest write that agreed. */
  readonly last?: ExpectedWrite;
  /** What ran before the write that is due, and the index of the first that came after `last`. */
  readonly steps: readonly ExecutedInstruction[];
  readonly since: number;
  /** The first that may have gone wrong: `last` may be a call's link, or come from the delay slot of a branch. */
  readonly first: number;
}

function trailOf(model: Reference, { expected, agreed, lastCycle }: Mismatch): Trail {
  const last = agreed.reduce<ExpectedWrite | undefined>((a, b) => (a && a.by.serial > b.by.serial ? a : b), undefined);
  const from = (last?.by.cycle ?? 0) - NEARBY_CYCLES;
  const all = [
    ...executedInstructions(model.start(), from, Math.min(expected?.by.cycle ?? lastCycle, from + LONGEST_TRAIL)),
  ];
  const steps = all.filter(({ fetched }) => !expected || fetched.serial < expected.by.serial);
  const since = steps.findLastIndex(({ fetched }) => fetched.serial <= (last?.by.serial ?? -1)) + 1;
  return { last, steps, since, first: Math.max(0, since - (model.program.machine.delaySlot ? 2 : 1)) };
}

/** The observed writes have ended, though `expected` is due. */
export function blameSilence(model: Reference, mismatch: Mismatch, expected: ExpectedWrite): Blame {
  const { machine } = model.program;
  const { steps, first } = trailOf(model, mismatch);
  const hint = t("Either the simulation ended too soon, or your CPU is stuck or has jumped out of the program.");
  const nameOf = ({ word }: { word: number }): string | undefined => machine.isa.decode(word)?.name;
  // An instruction of a kind that has not yet been seen to write is as likely to be at fault as a jump before it.
  const hasWorked = steps.some(({ fetched }) => nameOf(fetched) === nameOf(expected.by));
  for (const step of steps.slice(first)) {
    const destination = destinationOf(model, step);
    const state = destination === undefined ? undefined : stateBefore(model, step.fetched, step.cycle);
    if (destination === undefined || !state) continue;
    const hazard = hazardCause(model, state);
    if (hazard.length === 0 && (!hasWorked || destination === nextAddress(machine, step.fetched.pc))) continue;
    const summary = t("This should go to {0}, but your CPU makes no write from there on.", hex(destination));
    return { fetched: step.fetched, cycle: step.cycle, field: "pc", summary, hints: [...hazard, hint] };
  }
  const summary = t("Your CPU's writes end before this instruction's.");
  return { fetched: expected.by, cycle: expected.by.cycle, field: "pc", summary, hints: [hint] };
}

/** The write comes from another instruction than the model's, so look at what ran since the last that agreed. */
export function blameFlow(model: Reference, mismatch: Mismatch, seen: SeenWrite): Blame {
  const { machine } = model.program;
  const { expected, following, lastCycle } = mismatch;
  const { last, steps, since, first } = trailOf(model, mismatch);
  const writer = fromHex(seen.pc);
  const blame = (step: Pick<ExecutedInstruction, "fetched" | "cycle">, summary: string, ...hints: string[]): Blame => {
    return { fetched: step.fetched, cycle: step.cycle, field: "pc", summary, hints };
  };

  const nullified = blameNullifiedSlot(model, steps.slice(first), seen);
  if (nullified) return nullified;
  const isMislabelled =
    expected && hex(expected.value) === seen.value && isSamePlace(expected, { ...seen, pc: undefined });
  const isOutside = writer !== undefined && wordAt(model.program, writer) === undefined;
  const displacing =
    isMislabelled && isOutside && (writer - expected.by.pc) % SMALLEST_ROM === 0
      ? findDisplacingJump(model, steps, first, writer - expected.by.pc, last !== undefined)
      : undefined;
  if (displacing) return blameBranch(model, displacing);
  const wrongBranch = findWrongBranch(model, steps, first, seen);
  const isAstray = wrongBranch !== undefined && wordAt(model.program, wrongBranch.observed) === undefined;
  if (isMislabelled && seen.pc && !isAstray && !isSamePlace(following, seen) && !isSamePlace(last, seen)) {
    const hint = t("Check that the log prints the instruction's own PC, and that the PC is assigned with <=, not =.");
    const summary = t("The write is right, but is said to come from {0}.", seen.pc);
    const stray = strayCauses(model, seen.pc, mismatch);
    return blame(
      { fetched: expected.by, cycle: expected.by.cycle },
      summary,
      ...(stray.length > 1 ? stray : [...stray, hint]),
    );
  }

  const silent = steps.slice(since).find((step) => step.fetched.pc === writer);
  if (silent) {
    const facts = [seen.value, placeName(model.program, seen)];
    return seen.kind === "memory"
      ? blame(silent, t("This should store nothing, but writes {0} to {1}.", ...facts))
      : blame(silent, t("This should write nothing, but writes {0} to {1}.", ...facts));
  }

  const missing = expected && blameMissing(model, expected, steps.at(-1));
  const isSkipped = isSamePlace(following, seen) && (seen.pc !== undefined || hex(following.value) === seen.value);
  if (missing?.hints?.length && (isSkipped || writer !== undefined) && !isSamePlace(last, seen)) return missing;

  if (wrongBranch) return blameBranch(model, wrongBranch);
  if (last && isSamePlace(last, seen)) {
    const hint = t(
      "Check that the PC moves on, that a stall leaves a bubble behind it, and that nothing is written during reset.",
    );
    return blame({ fetched: last.by, cycle: last.by.cycle }, t("This should write once, but writes again."), hint);
  }
  if (missing && isSkipped) return missing;

  const hints = seen.pc === undefined ? [] : strayCauses(model, seen.pc, mismatch);
  const jumps = steps.slice(first).filter((step) => {
    const destination = destinationOf(model, step);
    return destination !== undefined && destination !== nextAddress(machine, step.fetched.pc);
  });
  // No wrong outcome of a branch explains it, and a jump to a register can go anywhere.
  const jump = jumps.find(({ fetched: { pc, word } }) => targetOf(machine, word, pc) === undefined) ?? jumps.at(0);
  if (expected && seen.pc === undefined && jumps.length === 0)
    return blameUnplaced(model, mismatch, expected, seen, steps.slice(since));
  const source = seen.pc ?? placeName(model.program, seen);
  if (jump) {
    const destination = hex(destinationOf(model, jump) ?? 0);
    return blame(
      jump,
      seen.pc === undefined
        ? t("This should go to {0}, but your CPU's next write is to {1}.", destination, source)
        : t("This should go to {0}, but your CPU's next write comes from {1}.", destination, source),
      ...hints,
    );
  }
  if (!expected) {
    const summary = t(
      "The program makes no more writes, but your CPU writes {0} to {1}.",
      seen.value,
      placeName(model.program, seen),
    );
    return { fetched: steps.at(-1)?.fetched, cycle: steps.at(-1)?.cycle ?? lastCycle, field: "pc", summary, hints };
  }
  const summary = t("The next write should come from this instruction, but comes from {0}.", source);
  return blame({ fetched: expected.by, cycle: expected.by.cycle }, summary, ...hints);
}

/** For a write with no address, where nothing has jumped. `silent` ran before `expected`, and should write nothing. */
function blameUnplaced(
  model: Reference,
  { later = [] }: Mismatch,
  expected: ExpectedWrite,
  seen: SeenWrite,
  silent: readonly ExecutedInstruction[],
): Blame {
  const { program } = model;
  const place = placeName(program, seen);
  const isSurplus = later.length > 0 && isSamePlace(expected, later[0]);
  const step = isSurplus ? silent.findLast(({ fetched }) => fetched.word !== 0) : undefined;
  const summary = step
    ? t("This should write nothing, but writes {0} to {1}.", seen.value, place)
    : t("The write should go to {0}, but goes to {1}.", placeName(program, asObserved(expected)), place);
  return { fetched: step?.fetched ?? expected.by, cycle: (step ?? expected.by).cycle, field: "pc", summary };
}

function strayCauses(model: Reference, pc: string, { expected, agreed }: Mismatch): string[] {
  const { program } = model;
  const address = fromHex(pc);
  if (address === undefined) return [unknownCause(pc)];
  if (wordAt(program, address) !== undefined) return [];
  if (agreed.length > 0)
    return [t("{0} is outside the program, though the PC was right before. Check how the next PC is worked out.", pc)];
  return [
    t(
      "{0} is outside the program, which starts at {1} on {2}. Check the machine, the PC's reset value and the ROM's contents.",
      pc,
      hex(program.entry),
      program.machine.name,
    ),
    ...(expected ? machinesStartingAt(model, (address - expected.by.pc + program.entry) >>> 0) : []),
  ];
}
