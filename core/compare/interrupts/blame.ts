/** When every run has died: which of them to report, and which instruction to name. */
import { countOnes, hex } from "../../base/bits";
import { sentences, t } from "../../base/l10n";
import { Reg } from "../../isa/registers";
import type { Program } from "../../machine/program";
import type { FetchedInstruction } from "../../sim/inspect/description";
import { BD, cp0RegisterOf, Cp0Use, cp0UseOf, epcOf, EXC_CODE } from "../../sim/models/buaa-p7/cp0";
import { isArmed } from "../../sim/models/buaa-p7/timer";
import { Cause, CAUSE_NAMES } from "../../sim/trap";
import type { Position } from "../comparison";
import { dueData, isPlaceRight } from "../diagnose/rows";
import { laneDigits } from "../diagnose/store-hints";
import { fromHex } from "../digits";
import { lanesOf } from "../log/stores";
import { asObserved, placeName, placeOf, type ExpectedWrite, type SeenWrite } from "../log/writes";
import { isSameWriter, type Arrival } from "./search";
import type { Entry, Executed } from "./trail";

/** A run that could not make the next observed write, or had a write left over when those ended. */
export interface DeadEnd extends Arrival {
  readonly seen?: SeenWrite;
  readonly at?: Position;
}

export interface Accusation {
  readonly culprit: Executed | undefined;
  readonly summary: string;
}

export function fetchedOf({ pc, op, index }: Executed): FetchedInstruction {
  return { serial: index, pc, address: pc, word: op.word >>> 0 };
}

/** As the reports on other CPUs have it. */
export function asExpected(due: ExpectedWrite<Executed>): ExpectedWrite {
  return { ...due, by: { ...fetchedOf(due.by), bySystem: false, cycle: 0 } };
}

/** The CP0 register that a write's value was read from. */
export function cp0ReadBy({ by: { op } }: ExpectedWrite<Executed>): Reg | undefined {
  return cp0UseOf(op) === Cp0Use.Read ? cp0RegisterOf(op) : undefined;
}

export function codeIn(cause: number): Cause {
  return (cause & EXC_CODE) >> 2;
}

/** Lower is likelier, and an earlier place counts for more than all later ones. */
function rankOf({ run, outcome, seen }: DeadEnd): number[] {
  const due = run.due.at(0);
  const { guesses, entry, registerWrites, stores } = run.trail;
  const isRightWriter = due !== undefined && seen !== undefined && isSameWriter(due, seen);
  const rank = [-(registerWrites + stores), isRightWriter ? 0 : 1, guesses, outcome === "waiting" ? 1 : 0];
  const value = fromHex(seen?.value);
  // An interrupt that never came was due from a timer, not from a line that is merely unknown.
  if (!isRightWriter) return [...rank, run.timers.some(({ ctrl }) => isArmed(ctrl)) ? 0 : 1, 0];
  if (!entry || value === undefined) return [...rank, 0, 0];
  // Several instructions that write nothing may each have been the victim.
  const register = cp0ReadBy(due);
  if (register === Reg.Epc) return [...rank, Math.abs(value - entry.victim.pc), 0];
  const isException = register === Reg.Cause && codeIn(value) !== Cause.Interrupt;
  return [...rank, countOnes((value ^ due.value) & ~(due.freeBits ?? 0)), isException ? -entry.victim.index : 0];
}

/** The one that got further, or else has the right instruction for its line, or else assumes less. */
export function likelier(first: DeadEnd | undefined, second: DeadEnd): DeadEnd {
  if (!first) return second;
  const [a, b] = [rankOf(first), rankOf(second)];
  const place = a.findIndex((value, index) => value !== b[index]);
  return place >= 0 && b[place] < a[place] ? second : first;
}

function nameOfCode(code: Cause): string {
  const name = CAUSE_NAMES[code];
  return name ? `${code} (${name})` : `${code}`;
}

/** A wrong value in what the entry to the handler has saved. */
function blameEntry(
  entry: Entry,
  isEpcFromEntry: boolean,
  due: ExpectedWrite<Executed>,
  value: number,
): Accusation | undefined {
  const { culprit, code, lastWriter } = entry;
  const register = cp0ReadBy(due);
  const onVictim = (summary: string): Accusation => ({ culprit, summary: sentences(entry.why(), summary) });
  if (register === Reg.Epc && isEpcFromEntry) {
    if (code === Cause.Interrupt && lastWriter && value === epcOf(lastWriter.pc, lastWriter.isInSlot)) {
      const summary = t(
        "EPC is {0}, so this was interrupted; but it was not cancelled, and made its write.",
        hex(value),
      );
      return { culprit: lastWriter, summary };
    }
    return onVictim(t("{0} should be {1}, but is {2}.", "EPC", hex(due.value), hex(value)));
  }
  const wrong = register === Reg.Cause ? (value ^ due.value) & ~(due.freeBits ?? 0) : 0;
  if (wrong & EXC_CODE) {
    const observed = nameOfCode(codeIn(value));
    if (entry.isOptional) return { culprit, summary: t("No exception is due here, but ExcCode is {0}.", observed) };
    return onVictim(t("{0} should be {1}, but is {2}.", "ExcCode", nameOfCode(code), observed));
  }
  return wrong & BD ? onVictim(t("{0} should be {1}, but is {2}.", "BD", due.value >>> 31, value >>> 31)) : undefined;
}

function describeWrongWrite(program: Program, due: ExpectedWrite<Executed>, seen: SeenWrite): string {
  const expected = asExpected(due);
  const place = placeName(program, asObserved(expected));
  const lanes = lanesOf(program.machine, due);
  if (!isPlaceRight(program, expected, seen)) {
    return t("The write should go to {0}, but goes to {1}.", place, placeName(program, seen));
  }
  if (seen.lanes !== undefined && seen.lanes !== lanes) {
    return t("The byte enables should be {0}, but are {1}.", laneDigits(lanes), laneDigits(seen.lanes));
  }
  return due.atMost === undefined
    ? t("{0} should get {1}, but gets {2}.", place, dueData(program, expected, seen), seen.value)
    : t("{0} should get at most {1}, the largest PRESET, but gets {2}.", place, hex(due.atMost), seen.value);
}

export function blame({ run: { due: dues, trail, program }, seen }: DeadEnd): Accusation {
  const due = dues.at(0);
  const { entry, eret } = trail;
  if (due && seen && isSameWriter(due, seen)) {
    const value = isPlaceRight(program, asExpected(due), seen) ? fromHex(seen.value) : undefined;
    const onEntry = entry && value !== undefined && blameEntry(entry, trail.isEpcFromEntry === true, due, value);
    return onEntry || { culprit: due.by, summary: describeWrongWrite(program, due, seen) };
  }
  const source = seen && (seen.pc ?? placeOf(seen));
  if (eret && fromHex(seen?.pc) === eret.pc + 4) {
    return { culprit: eret, summary: t("eret has no delay slot, but the word behind it has run.") };
  }
  if (entry && trail.hasJustEntered) {
    const outcome = source
      ? t("The handler should run next, but your CPU's next write comes from {0}.", source)
      : t("The handler should run next, but your CPU makes no more writes.");
    return { culprit: entry.culprit, summary: sentences(entry.why(), outcome) };
  }
  if (!seen) return { culprit: due?.by, summary: t("Your CPU's writes end before this instruction's.") };
  if (due) {
    const summary = t("The next write should come from this instruction, but comes from {0}.", source ?? "");
    return { culprit: due.by, summary };
  }
  const summary = t("The program makes no more writes, but your CPU writes {0} to {1}.", seen.value, placeOf(seen));
  return { culprit: trail.last?.isInSlot ? trail.lastTransfer : trail.last, summary };
}
