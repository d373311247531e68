/**
 * Chooses which checkpoints of a run to keep. Any cycle can be reached from the first checkpoint, so the others only
 * make going back faster, and dropping one loses nothing but time. Users mostly step near where they are, so the gaps
 * are kept small there and may grow with distance.
 *
 * The list is in order of time, and thinning never drops its first or last entry. Checkpoints share the pages of memory
 * that did not change between them, so a page counts against the budget once, however many hold it.
 */
import type { Checkpoint } from "../sim/cpu";
import type { Cursor } from "./recording";

/** All that it takes to put a run back at one time. */
export interface Bookmark {
  readonly time: number;
  readonly checkpoint: Checkpoint;
  readonly cursor: Cursor;
}

export interface Budget {
  readonly count: number;
  readonly bytes: number;
}

/** Bookmarks by time, within a budget: dense round the newest one added, and sparser with distance from it. */
export class Checkpoints {
  private readonly kept: Bookmark[] = [];
  private readonly holders = new Map<Int32Array, number>();
  private held = 0;

  constructor(private readonly budget: Budget) {}

  get first(): Bookmark {
    return this.kept[0];
  }

  get usage(): Budget {
    return { count: this.kept.length, bytes: this.held };
  }

  /** The latest at or before `time`; the first, for any time before that. */
  atOrBefore(time: number): Bookmark {
    return this.kept.findLast((bookmark) => bookmark.time <= time) ?? this.first;
  }

  has(time: number): boolean {
    return this.atOrBefore(time).time === time;
  }

  add(bookmark: Bookmark): void {
    this.kept.splice(this.kept.findLastIndex(({ time }) => time < bookmark.time) + 1, 0, bookmark);
    this.count(bookmark, 1);
    while (this.kept.length > 3 && (this.kept.length > this.budget.count || this.held > this.budget.bytes)) {
      this.count(this.kept.splice(this.leastMissed(bookmark.time), 1)[0], -1);
    }
  }

  dropFrom(time: number): void {
    for (const bookmark of this.kept.splice(this.kept.findLastIndex((kept) => kept.time < time) + 1)) {
      this.count(bookmark, -1);
    }
  }

  /** The one that leaves the smallest gap for its distance from `focus`. The first and the last always stay. */
  private leastMissed(focus: number): number {
    let [best, bestLoss] = [1, Infinity];
    for (let index = 1; index < this.kept.length - 1; index++) {
      const loss = (this.kept[index + 1].time - this.kept[index - 1].time) / Math.abs(this.kept[index].time - focus);
      if (loss < bestLoss) [best, bestLoss] = [index, loss];
    }
    return best;
  }

  private count({ checkpoint }: Bookmark, change: 1 | -1): void {
    for (const page of checkpoint.pages) {
      const before = this.holders.get(page) ?? 0;
      const after = before + change;
      if (before === 0 || after === 0) this.held += change * page.byteLength;
      if (after === 0) this.holders.delete(page);
      else this.holders.set(page, after);
    }
  }
}
