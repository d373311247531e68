/**
 * Runs long stretches of a program many times as fast as the clock, and ends in the very state that the clock would.
 *
 * Results and timing are worked out apart. Pages of the program that run often are translated to WebAssembly from the
 * trees of `does`. That code knows nothing of stages: it leaves a trace of the blocks that it ran. The
 * model's `Timing` gives a block's cycles, stalls and flushes, the first time that it is seen.
 *
 * Translated code does only the plain things. At anything else (a fault, a syscall, a device, a breakpoint, a watched
 * place) it gives up the block. The trace is cut back to a block from which the clock, started with nothing in flight,
 * runs just as it would have. To get there, the registers come from a snapshot and RAM from an undo log, and the blocks
 * since the snapshot run again. The clock then fills the latches before anything can stop the run.
 *
 * With caches, a predictor or late branches, a block has no fixed time. timing-graph/timer.ts then times and cuts the trace.
 */
import { Reg } from "../../isa/registers";
import { contains } from "../../machine/machine";
import type { BaseCpu } from "../base-cpu";
import type { Op } from "../execute/op";
import { Blocks } from "./blocks";
import { At } from "./layout";
import { canNoteAddress, canTranslate } from "./operations";
import type { GraphTimer } from "./timing-graph/timer";
import { THRESHOLDS } from "./thresholds";
import { ONE_CYCLE_EACH, type Timing } from "./timing";
import { Trace, type Cut, type Entry, type Progress } from "./trace";
import { PAGE_BYTES, Return, translatePage, type Page, type PageSource } from "./translate";
import { LEG, Workspace } from "./workspace";

/** Keeps a count of cycles a small integer. */
const MOST_CYCLES = 1 << 29;

/** Translated code, and all that goes with it. It holds for what was watched when it was begun. */
interface Translation {
  readonly watched: string;
  readonly workspace: Workspace;
  /** By address: a page, or how often it has been asked for. */
  readonly pages: Map<number, Page | number>;
  readonly blocks: Blocks;
  readonly trace: Trace;
}

export class FastPath {
  thresholds = THRESHOLDS;
  /** How many instructions have gone this way. */
  instructions = 0;
  /** Made when it is first needed, as most runs are too short; null where WebAssembly cannot be had. */
  private translation: Translation | null | undefined = undefined;
  private isWarm = false;
  private delay = 0;
  private backOff = 1;

  constructor(
    private readonly cpu: BaseCpu,
    private readonly timing: Timing,
  ) {}

  /** The clocks to make before the next try. */
  takeDelay(): number {
    const { delay } = this;
    this.delay = 0;
    return delay;
  }

  /** False where something needs to see every cycle. A single step never comes this way. */
  isUsable(cyclesLeft: number): boolean {
    const { watcher, breakStage, callDepth } = this.cpu;
    const isRuledOut =
      (watcher.hasBreaks && breakStage === "fetch") ||
      watcher.hasReads ||
      watcher.hasMostWrites ||
      callDepth <= watcher.breakDepth ||
      this.translation === null;
    if (!this.isWarm) this.delay = this.thresholds.warmUp;
    else if (isRuledOut) this.delay = this.thresholds.longestDelay;
    else if (cyclesLeft <= this.thresholds.leastGain + 1) this.delay = cyclesLeft - 1;
    else return true;
    this.isWarm = true;
    return false;
  }

  /** Runs at most `cycles` from the entry. Without progress, nothing has changed. */
  run(entry: Entry, cycles: number): Progress | undefined {
    const { timing } = this;
    return this.runAndCut(timing, entry, cycles, ({ trace }) => trace.cut(timing.overlap));
  }

  /** The same, but the timer has moved the CPU's control and its counts of time on: the progress has only the rest. */
  runWithGraph(timer: GraphTimer, pc: number, cycles: number): Progress | undefined {
    // Until the graph has timed it, a block is charged the least that it can take.
    return this.runAndCut(ONE_CYCLE_EACH, { pc, busyCycles: 0 }, cycles, ({ trace, workspace }) =>
      timer.run(trace, workspace, Math.min(MOST_CYCLES, cycles)),
    );
  }

  private runAndCut(
    timing: Timing,
    { pc, busyCycles }: Pick<Entry, "pc" | "busyCycles">,
    cycles: number,
    cut: (translation: Translation) => Cut,
  ): Progress | undefined {
    const { cpu, thresholds } = this;
    const translation = this.prepare(timing);
    if (!translation) return undefined;
    const { workspace, blocks, trace } = translation;
    const state = blocks.numberOf(timing.start(busyCycles));
    workspace.begin(cpu.registers, pc, state, Math.min(MOST_CYCLES, cycles - timing.overlap));
    const gaveUp = this.runLegs(translation) === Return.GaveUp;
    const { end, refillCycles } = cut(translation);
    if (gaveUp || end < workspace.get(At.TraceEnd)) this.goBackTo(end, translation);
    const progress = trace.finish();
    if (progress) workspace.end(cpu.registers);

    const gain = progress?.instructions ?? 0;
    this.instructions += gain;
    this.backOff = gain >= thresholds.leastGain ? 1 : Math.min(thresholds.longestDelay, 2 * this.backOff);
    this.delay = this.backOff + refillCycles;
    return progress;
  }

  private prepare(timing: Timing): Translation | null {
    const { cpu, translation: old } = this;
    const watched = cpu.watcher.signature;
    if (old?.watched === watched && !old.blocks.isFull) return old;
    try {
      const workspace = old?.workspace ?? new Workspace(cpu.bus.ram);
      const blocks = new Blocks(workspace, cpu.bus.rom, timing);
      const trace = new Trace(cpu, workspace, blocks);
      return (this.translation = { watched, workspace, pages: new Map(), blocks, trace });
    } catch {
      // Node has no WebAssembly under --jitless, and a limit on virtual memory can refuse it. The clock still works.
      return (this.translation = null);
    }
  }

  /** Until translated code stops or the trace is full, with a snapshot before each leg. */
  private runLegs(translation: Translation): Return {
    const { workspace } = translation;
    for (let limit = At.Trace + LEG; ; limit += LEG) {
      workspace.takeSnapshot();
      const reason = this.runUntil(limit, translation);
      if (limit === At.LongestTrace || workspace.get(At.TraceEnd) < limit) return reason;
    }
  }

  private goBackTo(traceEnd: number, translation: Translation): void {
    const legStart = traceEnd - ((traceEnd - At.Trace) % LEG);
    translation.trace.uncountFrom(legStart);
    translation.workspace.goBackTo(legStart);
    if (legStart < traceEnd) this.runUntil(traceEnd, translation);
  }

  private runUntil(traceEnd: number, translation: Translation): Return {
    const { workspace } = translation;
    workspace.set(At.TraceLimit, traceEnd);
    for (;;) {
      const pc = workspace.get(At.Pc);
      const reason = this.pageAt(pc, translation)?.(pc) ?? Return.Stopped;
      if (reason !== Return.LeftPage) return reason;
    }
  }

  private pageAt(pc: number, { workspace, pages, blocks }: Translation): Page | undefined {
    const base = pc & -PAGE_BYTES;
    const known = pages.get(base) ?? 0;
    if (typeof known !== "number") return known;
    const isDue = known >= this.thresholds.visits && !blocks.isFull;
    const page = isDue ? translatePage(this.pageSource(blocks), base, workspace.memory) : undefined;
    pages.set(base, page ?? known + 1);
    return page;
  }

  private pageSource(blocks: Blocks): PageSource {
    const { machine, bus, watcher } = this.cpu;
    const { bigEndian } = machine;
    const isWatched = ({ dest, writesPair, writesHiLo }: Op): boolean =>
      [dest, ...(writesPair ? [dest + 1] : []), ...(writesHiLo ? [Reg.Hi, Reg.Lo] : [])].some(
        (register) => register > 0 && watcher.writes[register] !== 0,
      );
    // A device at the start of a region just shortens it, which costs other accesses no test.
    const layout = bus.ram.layout.map(({ base, size, offset }) => {
      const taken = Math.min(size, bus.deviceRegions.find((device) => device.base === base)?.size ?? 0);
      return { base: base + taken, size: size - taken, offset: offset + taken };
    });
    const inside = bus.deviceRegions.filter((device) => layout.some((region) => contains(region, device.base)));
    const excluded = [...inside, ...(watcher.region ? [watcher.region] : [])];
    return {
      machine,
      ram: { layout, bigEndian, excluded },
      opAt: (pc) => {
        const op = bus.rom.opAt(pc);
        const isPlain =
          op.isInstruction && !watcher.breaksAt(pc) && !isWatched(op) && (!machine.dataCache || canNoteAddress(op));
        return isPlain && canTranslate(op, bigEndian) && this.timing.canTime(op) ? op : undefined;
      },
      addBlock: (exit, start, state) => blocks.add(exit, start, state),
      exitAt: (last, jump) => blocks.addExit(last, jump),
    };
  }
}
