import type { Cpu, Observer } from "../sim/cpu";
import type { FetchedInstruction } from "../sim/inspect/description";
import { combine, watching, type Listener, type Watch, type WatchedAccess } from "./accesses";
import type { Conditions } from "./conditions";
import { catching, type ExceptionKind, type TakenException } from "./exceptions";
import type { Line, LineStart } from "./source-map";
import type { StopPoints } from "./timeline";

/** A line of a student's Verilog, in the instance with this path. */
export interface VerilogPlace extends Line {
  readonly unit: string;
}

export interface Sighting {
  readonly place?: VerilogPlace;
  /** What has happened, as a sentence. */
  readonly note?: string;
  /** Of a log point. */
  readonly message?: string;
}

/** Looks at a student's Verilog in every cycle. */
export interface Poll extends Pick<Observer, "edgeComes"> {
  /** What it has seen of the present cycle, once. */
  take(): Sighting | undefined;
}

export interface Breakpoint extends Conditions {
  readonly id: number;
  readonly reason: "breakpoint" | "function breakpoint" | "instruction breakpoint" | "data breakpoint" | "exception";
  readonly starts?: readonly LineStart[];
  readonly watch?: Watch;
  readonly catches?: ExceptionKind;
  readonly poll?: Poll;
}

export interface Hit {
  readonly breakpoint: Breakpoint;
  /** For a breakpoint on code. */
  readonly start?: LineStart;
  readonly arrival?: FetchedInstruction;
  /** For a watchpoint. */
  readonly watchedAccess?: WatchedAccess;
  readonly exception?: TakenException;
  readonly sighting?: Sighting;
  /** Why the condition could not be worked out. Such a hit stops, for it might have been the one. */
  readonly problem?: string;
}

const NO_HITS: readonly Hit[] = [];

/** A fixed set of breakpoints: what the CPU must break at and listen to for them, and which of them a cycle hits. */
export class BreakpointSet {
  private readonly byAddress = new Map<number, { breakpoint: Breakpoint; start: LineStart }[]>();
  private readonly listeners: Listener[] = [];
  private readonly accesses = new Map<Breakpoint, WatchedAccess>();
  private caught?: Hit;
  private latest?: { readonly extra: Listener | undefined; readonly stopPoints: StopPoints };
  /** Those with a hit condition. */
  readonly counted: readonly Breakpoint[];
  /** With any of these, the CPU must be run one cycle at a time. */
  readonly polled: readonly Breakpoint[];
  private readonly problems = new Map<Breakpoint, string>();

  constructor(
    private readonly cpu: Cpu,
    readonly all: readonly Breakpoint[],
  ) {
    this.counted = all.filter(({ wantsHit }) => wantsHit);
    this.polled = all.filter(({ poll }) => poll);
    for (const breakpoint of all) {
      const { poll } = breakpoint;
      if (poll) {
        const edgeComes: Poll["edgeComes"] = (edge) => this.polling(breakpoint, () => poll.edgeComes?.(edge));
        this.listeners.push({ observer: { edgeComes }, interest: {} });
      }
      for (const start of breakpoint.starts ?? []) {
        this.byAddress.set(start.address, [...(this.byAddress.get(start.address) ?? []), { breakpoint, start }]);
      }
      if (breakpoint.watch)
        this.listeners.push(watching(cpu, breakpoint.watch, (access) => this.accessed(breakpoint, access)));
      if (breakpoint.catches)
        this.listeners.push(catching(breakpoint.catches, (exception) => this.catch({ breakpoint, exception })));
    }
  }

  /** `depth` is for a step; `extra` listens too. */
  stopPoints(depth: number | undefined, extra?: Listener): StopPoints {
    if (!this.latest || this.latest.extra !== extra || this.latest.stopPoints.depth !== depth) {
      const listener = combine(extra ? [...this.listeners, extra] : this.listeners);
      this.latest = { extra, stopPoints: { ...listener, breaks: [...this.byAddress.keys()], depth } };
    }
    return this.latest.stopPoints;
  }

  /** The hits of the edge just run and of the instruction that it brought, whose conditions hold. */
  takeHits(arrival: FetchedInstruction | undefined): readonly Hit[] {
    const here = arrival && this.byAddress.get(arrival.address);
    if (!here && this.accesses.size === 0 && !this.caught && this.polled.length === 0) return NO_HITS;
    const hits: Hit[] = [];
    if (this.caught) addIfItHolds(hits, this.caught);
    for (const [breakpoint, watchedAccess] of this.accesses) addIfItHolds(hits, { breakpoint, watchedAccess });
    for (const { breakpoint, start } of here ?? []) addIfItHolds(hits, { breakpoint, start, arrival });
    for (const breakpoint of this.polled) {
      const sighting = this.polling(breakpoint, () => breakpoint.poll?.take());
      const problem = this.problems.get(breakpoint);
      if (this.problems.delete(breakpoint)) hits.push({ breakpoint, problem });
      else if (sighting) addIfItHolds(hits, { breakpoint, sighting });
    }
    this.forgetAccesses();
    return hits;
  }

  forgetAccesses(): void {
    if (this.accesses.size > 0) this.accesses.clear();
    this.caught = undefined;
  }

  /** A poll works out conditions of its own, which may fail. */
  private polling<Result>(breakpoint: Breakpoint, look: () => Result): Result | undefined {
    try {
      return look();
    } catch (error) {
      this.problems.set(breakpoint, (error as Error).message);
      return undefined;
    }
  }

  private catch(hit: Hit): void {
    this.caught = hit;
    this.cpu.interrupt();
  }

  /** One edge is one hit, however many bytes it touches. A write says more than a read. */
  private accessed(breakpoint: Breakpoint, access: WatchedAccess): void {
    const first = this.accesses.get(breakpoint);
    if (first?.before === undefined) {
      if (!first || access.before !== undefined) this.accesses.set(breakpoint, access);
    } else if (access.before !== undefined && isSameWord(first, access)) {
      this.accesses.set(breakpoint, { ...access, before: first.before });
    }
    this.cpu.interrupt();
  }
}

function isSameWord({ storage: a }: WatchedAccess, { storage: b }: WatchedAccess): boolean {
  return !("address" in a && "address" in b) || a.address === b.address;
}

function addIfItHolds(hits: Hit[], hit: Hit): void {
  try {
    if (hit.breakpoint.holds?.() !== 0) hits.push(hit);
  } catch (error) {
    hits.push({ ...hit, problem: (error as Error).message });
  }
}
