import type { PredictorDesign } from "../../machine/parts";
import type { Op } from "../execute/op";
import type { Part } from "../part";

/** Jumps are always taken, so only branches are guessed. */
export function isBranch(op: Op): boolean {
  return op.transfers && op.conditional;
}

interface SavedPredictor {
  readonly state: Predictor["state"];
  readonly table: Int32Array;
}

/** A branch history table of saturating counters, with no tags: branches whose addresses end alike share an entry. */
export class Predictor implements Part<SavedPredictor> {
  readonly state = { branches: 0, mispredictions: 0 };
  /** By entry. Only `counters` decides a guess; the others are for the user. */
  readonly counters: Int32Array;
  readonly uses: Float64Array;
  readonly mistakes: Float64Array;
  readonly lastPc: Int32Array;
  private readonly table: Int32Array;
  readonly highest: number;

  constructor(readonly design: PredictorDesign) {
    const { entries, history, initial } = design;
    this.table = new Int32Array(6 * entries);
    this.counters = this.table.subarray(0, entries);
    this.lastPc = this.table.subarray(entries, 2 * entries);
    this.uses = new Float64Array(this.table.buffer, 8 * entries, entries);
    this.mistakes = new Float64Array(this.table.buffer, 16 * entries, entries);
    this.highest = (1 << history) - 1;
    if (initial === "taken") this.counters.fill(this.highest);
  }

  entryOf(pc: number): number {
    return (pc >> 2) & (this.design.entries - 1);
  }

  saysTaken(counter: number): boolean {
    return 2 * counter > this.highest;
  }

  counterAfter(counter: number, taken: boolean): number {
    return taken ? Math.min(this.highest, counter + 1) : Math.max(0, counter - 1);
  }

  /** Learns from a branch as it completes, so one that is flushed teaches nothing. */
  record(pc: number, taken: boolean): void {
    const entry = this.entryOf(pc);
    const counter = this.counters[entry];
    this.state.branches++;
    this.uses[entry]++;
    this.lastPc[entry] = pc;
    this.counters[entry] = this.counterAfter(counter, taken);
    if (this.saysTaken(counter) === taken) return;
    this.state.mispredictions++;
    this.mistakes[entry]++;
  }

  save(): SavedPredictor {
    return { state: { ...this.state }, table: this.table.slice() };
  }

  restore({ state, table }: SavedPredictor): void {
    Object.assign(this.state, state);
    this.table.set(table);
  }

  arraysOf({ table }: SavedPredictor): Int32Array[] {
    return [table];
  }
}
