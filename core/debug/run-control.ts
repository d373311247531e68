import type { Cpu } from "../sim/cpu";
import type { FetchedInstruction } from "../sim/inspect/description";
import type { Listener, WatchedAccess } from "./accesses";
import { BreakpointSet, type Breakpoint, type Hit, type VerilogPlace } from "./breakpoints";
import type { Bookmark } from "./checkpoints";
import type { Timeline, Work } from "./timeline";

export interface Stop {
  /** `hit`: a breakpoint cut the move short. `start`: there is no earlier cycle. */
  readonly reason: "entry" | "step" | "hit" | "pause" | "goto" | "start" | "ending";
  readonly hits?: readonly Hit[];
  /** How many macro calls deep the top frame is shown; all of them, when absent. */
  readonly level?: number;
  /** More for the user to know, as a sentence. */
  readonly note?: string;
  /** The write that the move has looked for. */
  readonly write?: WatchedAccess;
  /** The line of a student's Verilog that the move has gone to. */
  readonly place?: VerilogPlace;
}

/** Where a move ends if no breakpoint comes first. With neither field, that is the end of the run, or its start. */
export interface Goal {
  readonly time?: number;
  /** Asked of each instruction that is about to commit: the stop to make there, if any. */
  readonly at?: (instruction: FetchedInstruction) => Stop | undefined;
  /** `at` is not asked inside more calls than this, so a step crosses a call at full speed. */
  readonly depth?: number;
  /** The serial of the instruction that a step sets out to run: its own breakpoint is no reason to stay on it. */
  readonly leaving?: number;
}

/** Cycles in the first stretch that a backward search replays. Each next one is longer, up to a whole checkpoint. */
const FIRST_STRETCH = 128;

/**
 * Moves a timeline both ways, and stops where breakpoints and goals say. One move is under way at a time.
 *
 * A CPU runs only forward. So a backward move replays a stretch of the past with the same breakpoints, remembers its last
 * stop, and goes on to an earlier stretch if there is none. Hit counts are kept as of one time, and are brought to another
 * by replaying the cycles between, so they do not depend on the way by which the run got there.
 */
export class RunControl {
  readonly cpu: Cpu;
  /** Listens to cycles that are run for the first time. */
  liveListener?: Listener;
  /** For a game: Continue shows a rewound stretch at its own pace, so that the player can take over. */
  replaysInRealTime = false;
  private breakpoints: BreakpointSet;
  /** The hits of each counted breakpoint, from the start of the run through `time`. */
  private tallies = new WeakMap<Breakpoint, { time: number; count: number }>();
  /** While a move replays other cycles to look at them: where the run really stands. */
  private anchor?: Bookmark;
  /** A stop that is only waiting for the program's sleep to pass. */
  private due?: Stop;
  /** Why the cycle that has just been run must end the move. */
  private alert?: string;

  constructor(
    readonly timeline: Timeline,
    private readonly log: (hit: Hit) => void,
    /** On a CPU that clocks on after its ending: the last cycle worth showing. */
    private readonly lastCycle = 0,
  ) {
    this.cpu = timeline.cpu;
    this.breakpoints = new BreakpointSet(this.cpu, []);
  }

  get isOver(): boolean {
    return this.cpu.ending !== undefined && this.cpu.cycle >= this.lastCycle;
  }

  /** Whether the CPU is in some other cycle than the run is, which a move is looking at. */
  get isSearching(): boolean {
    return this.anchor !== undefined;
  }

  setBreakpoints(breakpoints: readonly Breakpoint[]): void {
    this.breakpoints = new BreakpointSet(this.cpu, breakpoints);
  }

  /** For use during a clock: the move stops just before that clock, where the instruction to blame is still current. */
  stopBeforeThisClock(note: string): void {
    this.alert = note;
    this.cpu.interrupt();
  }

  /** After an edit, conditions may have held in other cycles. */
  forgetTallies(): void {
    this.tallies = new WeakMap();
  }

  /** Tidies up after a move that will get no more turns, and gives the stop that it had already reached, if any. */
  abandon(): Stop | undefined {
    const { anchor, due } = this;
    this.anchor = this.due = undefined;
    if (anchor) this.timeline.restore(anchor);
    return due;
  }

  /** The first cycle has had no edge before it, but an instruction may arrive in it. */
  *enter(stopOnEntry: boolean): Work<Stop> {
    const hits = this.report(this.count(this.breakpoints, this.breakpoints.takeHits(this.cpu.arrival())));
    if (stopOnEntry) return { reason: "entry", level: 0, hits };
    return stopFor(hits, undefined) ?? (yield* this.forward({}));
  }

  /** `plain` leaves breakpoints out of it. */
  *forward(goal: Goal, plain = false): Work<Stop> {
    const { timeline } = this;
    const none = new BreakpointSet(this.cpu, []);
    const from = timeline.now;
    let counted: BreakpointSet | undefined;
    while (!this.isOver) {
      const set = plain ? none : this.breakpoints;
      if (set !== counted) {
        yield* this.recount((counted = set));
        continue;
      }
      const until = this.cpu.cycle < this.lastCycle ? this.lastCycle : Infinity;
      const found = this.advance(set, until, goal, timeline.isLive ? this.liveListener : undefined);
      const hits = this.report(this.count(set, found === "input" ? [] : found));
      if (found === "input") {
        yield "input";
        continue;
      }
      const { alert: note } = this;
      this.alert = undefined;
      if (note && !plain) {
        // A step never ends where it began.
        const isStep = goal.time !== undefined || goal.at !== undefined;
        if (hits.length === 0 && (!isStep || timeline.now - 1 > from)) yield* this.land(timeline.now - 1);
        return { reason: "pause", note, ...stopFor(hits, undefined) };
      }
      const others =
        hits.length === 0 ? hits : hits.filter(({ arrival }) => !arrival || arrival.serial !== goal.leaving);
      const stop = timeline.hasFaulted ? undefined : stopFor(others, this.isOver ? undefined : this.reached(goal));
      if (timeline.endsTurn()) {
        this.due = stop;
        yield;
        this.due = undefined;
      }
      if (stop) return stop;
    }
    return { reason: "ending" };
  }

  /** Goes to the latest earlier time that has a hit or meets the goal. Log points stay quiet. */
  *backward(goal: Goal): Work<Stop> {
    const { timeline } = this;
    const set = new BreakpointSet(
      this.cpu,
      this.breakpoints.all.filter(({ message }) => !message),
    );
    const { now } = timeline;
    timeline.leaveFault();
    const last = Math.min(now - 1, timeline.now);
    const time = goal.time === undefined ? undefined : Math.min(goal.time, last);
    const floor = Math.max(time ?? 0, timeline.start);
    const found = yield* this.findLast(set, { ...goal, time }, floor, last);
    yield* this.land(found?.time ?? floor);
    return found?.stop ?? { reason: "start", level: 0 };
  }

  /** The latest stop from `first` through `last`. The run is left elsewhere: follow it with `land`. */
  *findLast(
    set: BreakpointSet,
    goal: Goal,
    first: number,
    last: number,
    staysPut = false,
  ): Work<{ time: number; stop: Stop } | undefined> {
    const { timeline } = this;
    this.anchor = timeline.bookmark();
    const isTrivial = set.all.length === 0 && !goal.at;
    for (let end = isTrivial ? Math.min(first, last) : last, length = FIRST_STRETCH; end >= first; length *= 8) {
      const from = Math.max(first - 1, end - length, timeline.stretchBefore(end));
      let found: { time: number; stop: Stop } | undefined;
      for (const breakpoint of set.counted) yield* this.countThrough(breakpoint, from);
      yield* timeline.seek(from);
      const searched = timeline.bookmark();
      yield* this.scan(set, goal, from, end, (hits) => {
        const stop = stopFor(this.count(set, hits), this.reached(goal));
        if (stop) found = { time: timeline.now, stop };
      });
      if (found) return found;
      if (!staysPut) this.anchor = searched;
      end = from;
    }
    return undefined;
  }

  /** Ends a search or a jump at a time that has been reached before. */
  *land(time: number): Work {
    this.anchor ??= this.timeline.bookmark();
    if (this.anchor.time === time) this.timeline.restore(this.anchor);
    else yield* this.timeline.seek(time);
    this.anchor = undefined;
  }

  /** One turn's run at most, and the hits in the cycle that it ends in. */
  private advance(set: BreakpointSet, until: number, goal: Goal, extra?: Listener): readonly Hit[] | "input" {
    const { timeline, cpu } = this;
    const time = set.polled.length > 0 ? timeline.now + 1 : goal.time;
    const limit = time !== undefined && time > timeline.now ? Math.min(time, until) : until;
    const inRealTime = this.replaysInRealTime && !this.isSearching && !goal.at && goal.time === undefined;
    const outcome = timeline.advance(limit, set.stopPoints(goal.at && (goal.depth ?? Infinity), extra), inRealTime);
    if (outcome !== "input") return set.takeHits(this.isOver ? undefined : cpu.arrival());
    set.forgetAccesses();
    return outcome;
  }

  /** Replays the times after `from` through `to`, and visits at least the last, and each that has a hit or a goal. */
  private *scan(set: BreakpointSet, goal: Goal, from: number, to: number, visit: (hits: readonly Hit[]) => void): Work {
    const { timeline } = this;
    yield* timeline.seek(from);
    if (from < timeline.start) visit(set.takeHits(this.cpu.arrival()));
    while (timeline.now < to) {
      const hits = this.advance(set, to, goal);
      if (hits !== "input") visit(hits);
      if (timeline.endsTurn()) yield;
    }
  }

  private reached(goal: Goal): Stop | undefined {
    if (!goal.at) return this.timeline.now === goal.time ? { reason: "step" } : undefined;
    const committing = this.cpu.arrival("commit");
    return committing && this.cpu.callDepth <= (goal.depth ?? Infinity) ? goal.at(committing) : undefined;
  }

  private tally(breakpoint: Breakpoint): { time: number; count: number } {
    const tally = this.tallies.get(breakpoint) ?? { time: 0, count: 0 };
    this.tallies.set(breakpoint, tally);
    return tally;
  }

  /** Counts the hits of the present time, and keeps those that their hit conditions want. */
  private count(set: BreakpointSet, hits: readonly Hit[]): readonly Hit[] {
    if (set.counted.length === 0) return hits;
    for (const breakpoint of set.counted) this.tally(breakpoint).time = this.timeline.now;
    return hits.filter(({ breakpoint }) => !breakpoint.wantsHit || breakpoint.wantsHit(++this.tally(breakpoint).count));
  }

  /** Brings the tallies to the present, which they miss when a breakpoint is new or the run has jumped. */
  private *recount(set: BreakpointSet): Work {
    const { now } = this.timeline;
    const stale = set.counted.filter((breakpoint) => this.tally(breakpoint).time !== now);
    if (stale.length === 0) return;
    this.anchor = this.timeline.bookmark();
    for (const breakpoint of stale) yield* this.countThrough(breakpoint, now);
    yield* this.land(now);
  }

  private *countThrough(breakpoint: Breakpoint, time: number): Work {
    const tally = this.tally(breakpoint);
    if (tally.time === time) return;
    let between = 0;
    const alone = new BreakpointSet(this.cpu, [breakpoint]);
    yield* this.scan(
      alone,
      {},
      Math.min(tally.time, time),
      Math.max(tally.time, time),
      (hits) => (between += hits.length),
    );
    tally.count += time > tally.time ? between : -between;
    tally.time = time;
  }

  /** Writes the messages of log points, and keeps the hits that stop. */
  private report(hits: readonly Hit[]): readonly Hit[] {
    if (hits.length === 0) return hits;
    const logs = (hit: Hit): boolean => hit.breakpoint.message !== undefined && hit.problem === undefined;
    for (const hit of hits) if (logs(hit)) this.log(hit);
    return hits.filter((hit) => !logs(hit));
  }
}

/** A step that ends on a breakpoint is still a step, but a watchpoint or an exception has more to say. */
function stopFor(hits: readonly Hit[], reached: Stop | undefined): Stop | undefined {
  if (hits.length === 0) return reached;
  const level = hits.find(({ start }) => start)?.start?.level ?? reached?.level;
  return reached &&
    hits.every(({ watchedAccess, exception, sighting }) => !watchedAccess && !exception && !sighting?.note)
    ? { ...reached, hits, level }
    : { reason: "hit", hits, level };
}
