import { t } from "../base/l10n";
import type { Cpu } from "../sim/cpu";
import type { FetchedInstruction } from "../sim/inspect/description";
import { WriterSearch } from "./last-writer";
import type { RunControl, Stop } from "./run-control";
import { partingLevel, type SourceMap } from "./source-map";
import { storageName, type Storage } from "./storage";
import type { Work } from "./timeline";

const LONGEST_TRAIL = 10_000;

/**
 * The moves that a user can ask for. Line and instruction steps end where a breakpoint would, so the registers read
 * as they do in MARS on any pipeline. A macro call is treated like a function call.
 */
export class Moves {
  /** How many macro calls deep the top frame is shown. */
  level = Infinity;
  private readonly cpu: Cpu;
  /** Whether the last step was Step Over, or a Step Back that undid one. */
  private byLine = false;
  /** Where each of an unbroken row of Step Overs began, so that Step Back undoes them exactly. */
  private trail: { readonly time: number; readonly level: number }[] = [];
  private readonly writers: WriterSearch;

  constructor(
    private readonly runControl: RunControl,
    private readonly map: SourceMap,
  ) {
    this.cpu = runControl.cpu;
    this.writers = new WriterSearch(runControl);
  }

  private get now(): number {
    return this.runControl.timeline.now;
  }

  continue(): Work<Stop> {
    this.leaveLines();
    return this.runControl.forward({});
  }

  reverseContinue(): Work<Stop> {
    this.leaveLines();
    return this.runControl.backward({});
  }

  clock(): Work<Stop> {
    this.leaveLines();
    return this.runControl.forward({ time: this.now + 1 });
  }

  clockBack(): Work<Stop> {
    this.leaveLines();
    return this.runControl.backward({ time: this.now - 1 });
  }

  instruction(overCalls: boolean): Work<Stop> {
    this.leaveLines();
    const depth = overCalls ? this.cpu.callDepth : Infinity;
    return this.forwardTo(depth, () => ({ reason: "step" }));
  }

  instructionBack(): Work<Stop> {
    this.leaveLines();
    return this.backTo(Infinity, () => ({ reason: "step" }));
  }

  *over(): Work<Stop> {
    const origin = { time: this.now, level: this.level };
    const trail = this.trail.slice(-LONGEST_TRAIL);
    this.leaveLines();
    this.byLine = true;
    const stop = yield* this.leave(this.shownLevel());
    if (stop.reason === "step") this.trail = [...trail, origin];
    return stop;
  }

  out(): Work<Stop> {
    this.leaveLines();
    const level = this.shownLevel();
    if (level > 0) return this.leave(level - 1);
    return this.forwardTo(this.cpu.callDepth - 1, () => ({ reason: "step", level: 0 }));
  }

  /** One line after Step Over, and otherwise one clock. */
  *back(): Work<Stop> {
    if (!this.byLine) return yield* this.clockBack();
    const [origin, older] = [this.trail.at(-1), this.trail.slice(0, -1)];
    this.trail = [];
    if (!origin) return yield* this.lineBack();
    const stop = yield* this.runControl.backward({ time: origin.time });
    if (this.now !== origin.time) return stop;
    this.trail = older;
    return { ...stop, level: origin.level };
  }

  /** Breakpoints on the way do not stop it. */
  *toCycle(cycle: number): Work<Stop> {
    this.leaveLines();
    const { runControl } = this;
    yield* runControl.land(cycle);
    if (this.now < cycle) yield* runControl.forward({ time: cycle }, true);
    return { reason: runControl.isOver ? "ending" : "goto" };
  }

  /** Goes to the cycle in which the write is made. Asking again there finds the write before. */
  *toLastWriter(storage: Storage): Work<Stop> {
    const stop = yield* this.writers.toLastWrite(storage);
    if (stop) {
      this.byLine = false;
      this.trail = [];
      return stop;
    }
    const { start } = this.runControl.timeline;
    const { cycle, program } = this.cpu;
    const name = storageName(program, storage);
    const note =
      start > 1
        ? t("Nothing wrote {0} from cycle {1}, where the history starts, to cycle {2}.", name, start, cycle)
        : t("Nothing wrote {0} before cycle {1}.", name, cycle);
    return { reason: "goto", level: this.level, note };
  }

  private leaveLines(): void {
    this.byLine = false;
    this.trail = [];
    this.writers.forget();
  }

  private shownLevel(): number {
    return Math.max(0, Math.min(this.level, this.map.linesAt(this.cpu.current().address).length - 1));
  }

  /** Runs until the current line at `level` is done, with all that it calls. */
  private leave(level: number): Work<Stop> {
    const { cpu, map } = this;
    const depth = cpu.callDepth;
    let previous = cpu.current().address;
    const lines = map.linesAt(previous);
    return this.forwardTo(depth, ({ address }) => {
      const next = map.linesAt(address);
      const parting = partingLevel(lines, next);
      // A line that branches to itself has run once. A loop inside a macro has not finished its call.
      const repeats = address <= previous && next.length === level + 1;
      previous = address;
      const isDone = parting <= level || repeats || cpu.callDepth < depth;
      return isDone ? { reason: "step", level: Math.min(parting, level) } : undefined;
    });
  }

  private lineBack(): Work<Stop> {
    const { cpu, map } = this;
    const [depth, shown, lines] = [cpu.callDepth, this.shownLevel(), map.linesAt(cpu.current().address)];
    return this.backTo(depth, ({ address }) => {
      const level = Math.min(shown, partingLevel(lines, map.linesAt(address)));
      return map.startsLine(address, level) ? { reason: "step", level } : undefined;
    });
  }

  /** The current instruction may not have reached its stopping place yet; a step always takes it further. */
  private forwardTo(depth: number, at: (instruction: FetchedInstruction) => Stop | undefined): Work<Stop> {
    const { serial } = this.cpu.current();
    return this.runControl.forward({
      leaving: serial,
      depth,
      at: (next) => (next.serial === serial ? undefined : at(next)),
    });
  }

  private backTo(depth: number, at: (instruction: FetchedInstruction) => Stop | undefined): Work<Stop> {
    const serial = this.runControl.isOver ? undefined : this.cpu.current().serial;
    return this.runControl.backward({ depth, at: (earlier) => (earlier.serial === serial ? undefined : at(earlier)) });
  }
}
