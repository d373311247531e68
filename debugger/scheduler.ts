/**
 * The adapter has one thread, which must both run the program and answer requests such as Pause. So a move is a
 * generator that yields after each turn of about a millisecond. The scheduler takes turns for one slice of time, then
 * lets the event loop run.
 *
 * Requests are therefore handled only between turns, when the CPU is between cycles. At most one piece of work exists,
 * and at most one timer is set for it. A program's sleep delays the next turn, and never blocks the thread. Cancelled
 * work is simply not resumed, so its `finally` blocks do not run: the caller tidies up.
 */
import type { Work } from "../core/debug/timeline";
import { platform } from "../host/platform";

/** A turn takes about a millisecond, so a slice ends within ten. */
const SLICE = 8;
const LONGEST_TIMER = 2 ** 31 - 1;

export interface SchedulerEvents<Result> {
  done(result: Result): void;
  turnTook(milliseconds: number): void;
  /** The work goes on after other events have had their turn, and not before `wakesAt`. */
  yielded(wakesAt: number): void;
  /** It goes on only after `resume`. */
  needsInput(): void;
  failed(error: unknown): void;
}

/** Runs one piece of work at a time in slices, with the event loop free between them. */
export class Scheduler<Result> {
  private work?: Work<Result>;
  private cancelNext?: () => void;
  private wakeAt = 0;

  constructor(private readonly events: SchedulerEvents<Result>) {}

  get isBusy(): boolean {
    return this.work !== undefined;
  }

  /** The first slice runs now, so a short step is complete before the next request is read. */
  start(work: Work<Result>): void {
    this.cancel();
    this.work = work;
    this.resume();
  }

  cancel(): void {
    this.cancelNext?.();
    this.work = undefined;
    this.wakeAt = 0;
  }

  /** Holds back the next turn. */
  sleep(milliseconds: number): void {
    this.wakeAt = performance.now() + milliseconds;
  }

  resume(): void {
    this.cancelNext?.();
    try {
      if (this.work) this.slice(this.work);
    } catch (error) {
      this.cancel();
      this.events.failed(error);
    }
  }

  private slice(work: Work<Result>): void {
    const deadline = performance.now() + SLICE;
    let now = performance.now();
    while (now < deadline && now >= this.wakeAt) {
      const turn = work.next();
      if (turn.done) {
        this.cancel();
        return this.events.done(turn.value);
      }
      if (turn.value === "input") return this.events.needsInput();
      const before = now;
      now = performance.now();
      this.events.turnTook(now - before);
    }
    this.events.yielded(this.wakeAt);
    const delay = this.wakeAt - performance.now();
    if (delay > 0) {
      const timer = setTimeout(() => this.resume(), Math.min(delay, LONGEST_TIMER));
      this.cancelNext = () => clearTimeout(timer);
    } else {
      let isCancelled = false;
      void platform.breathe().then(() => isCancelled || this.resume());
      this.cancelNext = () => void (isCancelled = true);
    }
  }
}
