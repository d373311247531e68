/**
 * Going back in time. Nothing is ever undone: to reach an earlier cycle, the timeline restores the checkpoint before it
 * and runs forward again. That is exact because the CPU is deterministic, and all that reached it from outside is kept:
 * the host's answers in the recording, and the user's edits here.
 *
 * - The frontier is the latest time reached. Before it, cycles are replayed and have no effect on the world; from it on
 *   they are live. One call of `advance` never crosses it.
 * - An edit moves the frontier back to the present, and drops all that was kept of the future.
 * - There is always a checkpoint at the start of history. When the recording outgrows its limit, the present becomes
 *   that start.
 * - Long work is a generator that yields about once a millisecond, so that Pause is heard. Work is counted in cycles,
 *   scaled by how long recent turns really took. That decides when to yield and where checkpoints fall, never what the
 *   program computes.
 */
import type { Cpu, Interest, Observer, Outcome } from "../sim/cpu";
import type { Host } from "../sim/system/host";
import { Checkpoints, type Bookmark, type Budget } from "./checkpoints";
import { Recording, type InputLine } from "./recording";
import { valueIn, type Storage } from "./storage";

/** What a run breaks at and listens to. The CPU is set up again only when it is given another object. */
export interface StopPoints {
  readonly breaks: Iterable<number>;
  /** For a step: every instruction within this many calls is a break too. */
  readonly depth?: number;
  readonly observer: Observer;
  readonly interest: Interest;
}

export const NO_STOP_POINTS: StopPoints = { breaks: [], observer: {}, interest: {} };

/** Long work, in turns of about a millisecond. It yields "input" when it cannot go on without a line. */
export type Work<Result = void> = Generator<"input" | undefined, Result, undefined>;

/** A value that the user has changed. One that is longer than a word has no `before` and `after`. */
export interface HandWrite {
  readonly storage: Storage;
  readonly before?: number;
  readonly after?: number;
}

/** A change from outside. It is made again whenever a replay gets to its time. */
export interface Edit {
  readonly time: number;
  readonly apply: (cpu: Cpu) => void;
  readonly wrote?: HandWrite;
}

export interface HistoryLimits {
  /** The most cycles from one checkpoint to the next. */
  readonly interval: number;
  readonly checkpoints: Budget;
  /** When the recorded answers pass this many bytes, history starts afresh. */
  readonly recording: number;
  /** How many times slower than a model's a cycle is taken to be, until turns have been timed. */
  readonly slowness?: number;
}

export const HISTORY_LIMITS: HistoryLimits = {
  interval: 1 << 21,
  checkpoints: { count: 256, bytes: 48 << 20 },
  recording: 48 << 20,
};

/** In cycles: the work of one turn, and the cost of starting the CPU. */
const TURN = 1 << 14;
const START_COST = 32;
/** The work from one checkpoint to the next: short enough to replay within a step, long enough to be worth saving. */
const LONGEST_REPLAY = 16 * TURN;
const [LEAST_SLOWNESS, GREATEST_SLOWNESS] = [1 / 32, 1024];
/** A long seek leaves a checkpoint this far before its goal, which makes the steps that follow instant. */
const RUN_UP = 1024;

/**
 * A run that can be put at any time. The time is the cycle shown, except that a fault, which leaves the CPU in its
 * cycle, counts as one more. Going back restores a checkpoint and replays.
 */
export class Timeline {
  readonly cpu: Cpu;
  readonly checkpoints: Checkpoints;
  /** The latest time reached. Only cycles from here on touch the world. */
  frontier: number;
  /** By time. */
  edits: readonly Edit[] = [];
  private readonly recording: Recording;
  private stopPoints = NO_STOP_POINTS;
  /** Work done in this turn, and since the last checkpoint. */
  private spent = 0;
  private unsaved = 0;
  /** How many times slower than usual the program's cycles have lately been. */
  private slowness: number;

  constructor(
    createCpu: (host: Host) => Cpu,
    world: Host,
    private readonly limits = HISTORY_LIMITS,
  ) {
    this.slowness = limits.slowness ?? 1;
    const spend = (cost: number): void => {
      this.spend(cost / Math.min(1, this.slowness));
      if (this.spent >= TURN) this.cpu.interrupt();
    };
    this.recording = new Recording(world, spend, () => this.cpu.cycle);
    this.cpu = createCpu(this.recording);
    // Cycle 1 is the first fetch; an idle cycle before it is not worth a stop.
    if (this.cpu.cycle === 0) this.cpu.run(1);
    this.frontier = this.now;
    this.checkpoints = new Checkpoints(limits.checkpoints);
    this.checkpoints.add(this.bookmark());
  }

  get now(): number {
    return this.cpu.cycle + (this.hasFaulted ? 1 : 0);
  }

  get start(): number {
    return this.checkpoints.first.time;
  }

  get isLive(): boolean {
    return this.now >= this.frontier;
  }

  get hasFaulted(): boolean {
    return this.cpu.ending?.stop === "fault" && !this.cpu.freeRunning;
  }

  /** All that the program has read up to the frontier. */
  get inputLines(): InputLine[] {
    return this.recording.lines;
  }

  /** Runs toward `until`, for one turn at most. With `inRealTime`, a replay sleeps as the first run did. */
  advance(until: number, stopPoints = NO_STOP_POINTS, inRealTime = false): Outcome {
    const { cpu, now: from, limits } = this;
    if (stopPoints !== this.stopPoints) {
      this.stopPoints = stopPoints;
      cpu.breakAt(stopPoints.breaks, stopPoints.depth);
      cpu.observe(stopPoints.observer, stopPoints.interest);
    }
    const live = (this.recording.live = from >= this.frontier);
    this.recording.replaysSleeps = inRealTime;
    const nextCheckpoint = from - (from % limits.interval) + limits.interval;
    const nextEdit = live ? Infinity : (this.edits.find(({ time }) => time > from)?.time ?? Infinity);
    const turnEnd = from + Math.ceil(TURN / this.slowness);
    const outcome = cpu.run(Math.min(until, turnEnd, nextCheckpoint, nextEdit, live ? Infinity : this.frontier));

    const { now } = this;
    this.spend(now - from + START_COST);
    if (live) this.frontier = now;
    if (now === nextEdit) for (const edit of this.edits) if (edit.time === now) edit.apply(cpu);
    if (live && this.recording.bytes > limits.recording) this.forgetPast();
    else if (now === nextCheckpoint || this.unsaved > LONGEST_REPLAY) this.keepCheckpoint();
    return outcome;
  }

  /** True once for each turn's worth of work: the caller should then yield. */
  endsTurn(): boolean {
    if (this.spent < TURN) return false;
    this.spent = 0;
    return true;
  }

  /** Fits later turns to how long one took: some syscalls cost as much as a thousand cycles. */
  pace(milliseconds: number): void {
    if (milliseconds > 1.5) this.slowness = Math.min(GREATEST_SLOWNESS, this.slowness * Math.min(milliseconds, 16));
    else if (milliseconds < 0.5) this.slowness = Math.max(LEAST_SLOWNESS, this.slowness / 2);
  }

  /** Goes to a time that has been reached before. */
  *seek(time: number): Work {
    const goal = Math.max(this.start, Math.min(time, this.frontier));
    const nearest = this.checkpoints.atOrBefore(goal);
    if (this.now > goal || this.now < nearest.time) this.restore(nearest);
    if (goal - this.now > 4 * RUN_UP) {
      yield* this.replay(goal - RUN_UP);
      this.keepCheckpoint();
    }
    yield* this.replay(goal);
  }

  /** The nearest earlier time that is quick both to reach and to show. Before the start, that is `start - 1`. */
  stretchBefore(time: number): number {
    const quick = this.checkpoints.atOrBefore(time - 1 - RUN_UP).time + RUN_UP;
    return quick < time ? quick : this.start - 1;
  }

  /** `seek`, all at once: for a time near the present. */
  jump(time: number): void {
    Array.from(this.seek(time));
  }

  /** At a fault, goes to the last time before it. Some faults come with the edge into their cycle, which is then skipped. */
  leaveFault(): void {
    if (this.hasFaulted) this.jump(this.now - 1);
    if (this.hasFaulted) this.jump(this.cpu.cycle - 1);
  }

  bookmark(): Bookmark {
    return { time: this.now, checkpoint: this.cpu.save(), cursor: this.recording.cursor };
  }

  restore({ checkpoint, cursor }: Bookmark): void {
    this.cpu.restore(checkpoint);
    this.recording.cursor = cursor;
    this.unsaved = 0;
  }

  /**
   * Changes the CPU from outside, which drops the future. At a fault, that includes the fault.
   * True if the dropped future wrote to a file, which cannot be undone.
   */
  edit(apply: (cpu: Cpu) => void, storage?: Storage): boolean {
    this.leaveFault();
    const { now, cpu } = this;
    const before = storage && valueIn(cpu, storage);
    apply(cpu);
    const wrote = storage && { storage, before, after: valueIn(cpu, storage) };
    this.edits = [...this.edits.filter(({ time }) => time <= now), { time: now, apply, wrote }];
    this.frontier = now;
    this.cpu.dropInputAfter(now);
    const wroteFiles = this.recording.dropFuture();
    this.checkpoints.dropFrom(now);
    this.checkpoints.add(this.bookmark());
    return wroteFiles;
  }

  /** After an edit: the lines that the dropped future had read are asked for again, and not given back. */
  forgetUnreadLines(): void {
    this.recording.forgetUnreadLines();
  }

  /** Gives a device input, such as a key, in the next cycle. That drops any future, as an edit does. */
  send(device: string, value: number): void {
    if (!this.isLive) this.edit(() => undefined);
    this.cpu.schedule({ cycle: this.cpu.cycle + 1, device, value });
  }

  private *replay(until: number): Work {
    while (this.now < until) {
      const before = this.now;
      this.advance(until);
      if (this.now === before) throw new Error(`The replay stuck in cycle ${before}, short of ${until}.`);
      if (this.endsTurn()) yield;
    }
  }

  private spend(cost: number): void {
    this.spent += cost * this.slowness;
    this.unsaved += cost * this.slowness;
  }

  private keepCheckpoint(): void {
    this.unsaved = 0;
    if (!this.checkpoints.has(this.now)) this.checkpoints.add(this.bookmark());
  }

  private forgetPast(): void {
    this.recording.forgetPast();
    this.edits = [];
    this.checkpoints.dropFrom(0);
    this.checkpoints.add(this.bookmark());
  }
}
