/**
 * Ranks the source that the wrong value came through. What many wrong writes go through, and few right ones, is suspect:
 * the measure is Ochiai's. A condition counts once for being true and once for being false.
 */
import type { Signal } from "../../verilog/elaborate/design";
import type { Covered } from "../../verilog/explain/explainer";
import type { Slice } from "../../verilog/explain/slice";
import type { Evidence, Sighting } from "../../verilog/repair/candidate";
import type { Extent, Token } from "../../verilog/syntax/source";
import { isIdentical, type Logic } from "../../verilog/values/logic";
import type { BuiltinBench } from "../backends/builtin/simulator";
import { GENERATED_PATH } from "../project/sources";
import type { Run } from "../run";
import { outcomeOf, Recording, type Outcome } from "./recording";
import type { Workshop } from "./workshop";

/** In half cycles before a write. The short program gets the longest look. */
export const OWN_REACH = 160;
const REACH = { wrong: 40, right: 16 };
const WRITES_OF_A_RUN = 3;
const MAX_VALUES = 12;
/** Where the wrong value came out of $0, this is added for all but its writer. */
const COST_BESIDE_ZERO = 1;
/** Wider values are data, and say nothing about which way the design went. */
const MAX_CONTROL_WIDTH = 3;

/** The fields of an instruction, and the parts of a word. */
// prettier-ignore
const USUAL_RANGES = [
  [31, 26], [25, 21], [20, 16], [15, 11], [10, 6], [5, 0], [15, 0], [25, 0], [31, 28], [4, 0], [1, 0], [7, 0], [31, 16], [31, 2],
] as const;
const USUAL_NUMBERS = [1, 2, 4, 8, 16, 31];

interface Count {
  wrong: number;
  right: number;
  /** The number of the last slice that was counted. The slices themselves are too large to keep. */
  slice?: number;
}

export interface Piece extends Sighting, Pick<Count, "wrong" | "right"> {
  readonly at: Extent;
}

interface Entry {
  readonly at: Extent;
  readonly moments: Set<number>;
  readonly values: Logic[];
  readonly counts: Map<string, Count>;
  isInReset: boolean;
}

const stateOf = ({ value }: Covered): string =>
  value && value.width <= MAX_CONTROL_WIDTH ? `${value.aval} ${value.bval}` : "";

export class Spectrum implements Evidence {
  readonly recording: Recording;
  /** Of the first wrong write of the short program. */
  readonly slice: Slice;
  readonly totals = { wrong: 0, right: 0 };
  /** Likeliest first, and of equals the nearest to the wrong write. */
  readonly pieces: Piece[];
  readonly usualRanges = USUAL_RANGES;
  readonly usualNumbers: readonly number[];
  private readonly entries = new Map<Token, Map<Token, Entry>>();
  private readonly byEntry = new Map<Entry, Piece>();
  private readonly latched = new Set<Signal>();
  private readonly netCosts = new Map<Signal, number>();

  /** `others` are programs to compare with, right or wrong. */
  constructor(
    workshop: Workshop,
    bench: BuiltinBench,
    failed: Run,
    readonly outcome: Outcome,
    others: readonly Run[],
    readonly topics: ReadonlySet<string>,
  ) {
    const { memory } = failed.program.machine;
    this.usualNumbers = [...USUAL_NUMBERS, memory.text.base, memory.dataStart, 0x4180];
    this.recording = new Recording(workshop, bench, failed, outcome.end, OWN_REACH);
    this.slice = this.recording.sliceOfWrong(outcome);
    const all = this.slice.covered.map((covered) => this.admit(covered));
    this.count(this.slice, "wrong");
    this.countRight(this.recording, outcome, OWN_REACH);
    for (const [at, run] of others.entries()) {
      const whole = outcomeOf(workshop, bench, run);
      // Each program starts by setting registers, so its later writes say more.
      const end =
        whole.isRight && whole.agreed.length > 8
          ? whole.agreed[Math.floor(whole.agreed.length * (0.4 + 0.1 * (at % 6)))].time
          : whole.end;
      const recording = new Recording(workshop, bench, run, end, REACH.wrong);
      if (!whole.isRight) this.count(recording.sliceOfWrong(whole), "wrong");
      this.countRight(
        recording,
        { ...whole, agreed: whole.agreed.filter(({ time }) => time <= end) },
        end < REACH.wrong ? REACH.wrong : REACH.right,
      );
    }
    this.pieces = this.rank([...new Set(all)]);
    for (const { fact, step } of this.slice.facts) {
      const net = this.recording.history.netlist.netOf(fact.signal);
      const isLevel = this.recording.history.netlist.writesTo(net).some(({ element }) => element.kind === "level");
      if (isLevel && step.kept && step.conditions.length > 0) this.latched.add(net);
      const costs = step.covered.map(({ at }) => this.sightingOf(at)?.cost ?? Infinity);
      this.netCosts.set(net, Math.min(this.netCosts.get(net) ?? 1, ...costs));
    }
  }

  sightingOf(at: Extent): Piece | undefined {
    const entry = this.entries.get(at.first)?.get(at.last);
    return entry && this.byEntry.get(entry);
  }

  /** Whether the wrong value depends on what this did in the reset. It may, for all that is known of what took no part. */
  mattersInReset(at: Extent): boolean {
    return this.entries.get(at.first)?.get(at.last)?.isInReset ?? true;
  }

  costOf(signal: Signal): number | undefined {
    return this.netCosts.get(this.recording.history.netlist.netOf(signal));
  }

  wasLatched(signal: Signal): boolean {
    return this.latched.has(this.recording.history.netlist.netOf(signal));
  }

  read(moment: number, signal: Signal): Logic {
    return this.recording.history.read(moment, signal, 0);
  }

  private admit(covered: Covered): Entry {
    const { at, moment, value } = covered;
    const own = this.entries.get(at.first) ?? new Map<Token, Entry>();
    const entry: Entry = own.get(at.last) ?? {
      at,
      moments: new Set(),
      values: [],
      counts: new Map(),
      isInReset: false,
    };
    entry.isInReset ||= this.recording.cycleOf(moment) === 0;
    this.entries.set(at.first, own.set(at.last, entry));
    if (entry.moments.size < 2 * MAX_VALUES) entry.moments.add(moment);
    if (value && entry.values.length < MAX_VALUES && !entry.values.some((other) => isIdentical(other, value)))
      entry.values.push(value);
    entry.counts.set(stateOf(covered), { wrong: 0, right: 0 });
    return entry;
  }

  private countRight(recording: Recording, { agreed }: Outcome, reach: number): void {
    for (const change of agreed.slice(-WRITES_OF_A_RUN)) {
      const slice = recording.sliceOfRight(change, reach, this.outcome.lastRightLine !== undefined);
      if (slice) this.count(slice, "right");
    }
  }

  private count({ covered: all }: Slice, side: "wrong" | "right"): void {
    this.totals[side]++;
    const slice = this.totals.wrong + this.totals.right;
    for (const covered of all) {
      const count = this.entries.get(covered.at.first)?.get(covered.at.last)?.counts.get(stateOf(covered));
      if (!count || count.slice === slice) continue;
      count[side]++;
      count.slice = slice;
    }
  }

  /** What has put a value into $0. Every right write goes through it too, so the counts would clear it. */
  private writersOfZero(): Set<Entry> {
    const { recording } = this;
    const writes = this.slice.facts.filter(
      ({ fact, step }) =>
        recording.isOfZeroRegister(fact) && step.assignments.length > 0 && recording.cycleOf(fact.moment) > 0,
    );
    return new Set(writes.flatMap(({ step }) => step.covered.map((covered) => this.admit(covered))));
  }

  private rank(entries: readonly Entry[]): Piece[] {
    const scoreOf = ({ wrong, right }: Count): number => wrong / Math.sqrt(this.totals.wrong * (wrong + right + 1));
    const best = entries.map(({ counts }) => [...counts.values()].reduce((a, b) => (scoreOf(b) > scoreOf(a) ? b : a)));
    const own = best.filter((_, at) => entries[at].at.first.file.path !== GENERATED_PATH);
    const top = own.reduce((most, count) => Math.max(most, scoreOf(count)), 0);
    const spoilers = this.writersOfZero();
    entries.forEach((entry, at) => {
      const { wrong, right } = best[at];
      const usual = Math.max(0, Math.min(3, Math.log(top / scoreOf(best[at]))));
      const cost = spoilers.size === 0 ? usual : spoilers.has(entry) ? 0 : usual + COST_BESIDE_ZERO;
      this.byEntry.set(entry, { at: entry.at, moments: [...entry.moments], values: entry.values, cost, wrong, right });
    });
    return [...this.byEntry.values()].sort((a, b) => a.cost - b.cost);
  }
}
