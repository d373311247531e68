/**
 * Runs long stretches of a program many times as fast as the clock, and ends in the very state that the clock would.
 *
 * Results and timing are worked out apart. Pages of the program that run often are translated to WebAssembly from the
 * trees of `does`. That code knows nothing of cycles: it leaves a trace of the blocks that it ran, and an undo log. The
 * model's `Timing` then gives each block's cycles, stalls and flushes.
 *
 * Translated code does only the plain things. At anything else (a fault, a syscall, a device, a breakpoint, a watched
 * place) it gives up the block. The writes are undone back to a block from which the clock, started with nothing in
 * flight, runs just as it would have; the clock then fills the latches again before anything can stop the run.
 */
import { Reg } from "../../isa/registers";
import type { BaseCpu } from "../base-cpu";
import type { Op } from "../execute/op";
import { Blocks, type Block } from "./blocks";
import { canTranslate } from "./operations";
import type { Timing } from "./timing";
import { PAGE_BYTES, translatePage, type Page, type PageSource } from "./translate";
import { MAX_BLOCKS, Workspace } from "./workspace";

/** An instruction before which all is complete, and nothing is in flight that could hold it up but the multiplier. */
export interface Entry {
  readonly pc: number;
  readonly serial: number;
  /** The cycle in which it is first decoded. */
  readonly cycle: number;
  readonly busyCycles: number;
}

/** What has been run, and the next such instruction. */
export interface Progress extends Pick<Entry, "pc" | "busyCycles"> {
  readonly instructions: number;
  readonly cycles: number;
  readonly flushes: number;
  readonly stalls: readonly number[];
  readonly lastJump: number | undefined;
}

/** When the fast path is worth its cost. None of this can change a result. */
export interface Thresholds {
  /** Clocks before the first try, and tries in a page before it is translated. */
  readonly warmUp: number;
  readonly visits: number;
  /** A try that runs fewer instructions than this doubles the clocks before the next, up to `longestDelay`. */
  readonly leastGain: number;
  readonly longestDelay: number;
}

const THRESHOLDS: Thresholds = { warmUp: 4096, visits: 4, leastGain: 12, longestDelay: 2048 };

export class FastPath {
  thresholds = THRESHOLDS;
  /** How many instructions have gone this way. */
  instructions = 0;
  /** Made when it is first needed, as most runs are too short; null where WebAssembly cannot be had. */
  private workspace: Workspace | null | undefined = undefined;
  /** By address: a page, or how often it has been asked for. They hold for what was watched when they were made. */
  private readonly pages = new Map<number, Page | number>();
  private watched = "";
  private blocks: Blocks;
  private readonly trace: Block[] = [];
  private isWarm = false;
  private delay = 0;
  private backOff = 1;

  constructor(
    private readonly cpu: BaseCpu,
    private readonly timing: Timing,
  ) {
    this.blocks = new Blocks(cpu.bus.rom, timing);
  }

  /** The clocks to make before the next try. */
  takeDelay(): number {
    const { delay } = this;
    this.delay = 0;
    return delay;
  }

  /** False where something needs to see every cycle. A single step never comes this way. */
  isUsable(cyclesLeft: number): boolean {
    const { watcher, bus, breakStage, callDepth } = this.cpu;
    const seesFetches = bus.hasCaches || (watcher.hasBreaks && breakStage === "fetch");
    const isRuledOut = seesFetches || watcher.hasReads || callDepth <= watcher.breakDepth || this.workspace === null;
    if (!this.isWarm) this.delay = this.thresholds.warmUp;
    else if (isRuledOut) this.delay = this.thresholds.longestDelay;
    else if (cyclesLeft <= this.thresholds.leastGain + 1) this.delay = cyclesLeft - 1;
    else return true;
    this.isWarm = true;
    return false;
  }

  /** Runs at most `cycles` from the entry. Without progress, nothing has changed. */
  run(entry: Entry, cycles: number): Progress | undefined {
    const { cpu, thresholds } = this;
    const workspace = this.prepare();
    if (!workspace) return undefined;
    // Whatever runs past the last cycle is undone, so a short stretch gets few blocks.
    workspace.begin(cpu.registers, Math.min(MAX_BLOCKS, Math.ceil(cycles / 8) + 1));
    for (let { pc } = entry, page; (pc & 3) === 0 && (page = this.pageAt(pc, workspace));) pc = page(pc);
    const kept = this.blocksToKeep(workspace, entry, cycles);
    workspace.end(kept, cpu.registers);

    const progress = kept > 0 ? this.complete(workspace, kept) : undefined;
    const gain = progress?.instructions ?? 0;
    this.instructions += gain;
    this.backOff = gain >= thresholds.leastGain ? 1 : Math.min(thresholds.longestDelay, 2 * this.backOff);
    // A pipeline needs the clock for its last block, and then until the next instruction has left it.
    const refill = this.timing.overlap > 0 && progress ? this.trace[kept].cycles + this.timing.overlap + 1 : 0;
    this.delay = this.backOff + refill;
    return progress;
  }

  private prepare(): Workspace | null {
    const { bus, watcher } = this.cpu;
    if (watcher.signature !== this.watched) {
      this.watched = watcher.signature;
      this.pages.clear();
      this.blocks = new Blocks(bus.rom, this.timing);
    }
    if (this.workspace !== undefined) return this.workspace;
    try {
      return (this.workspace = new Workspace(bus.ram));
    } catch {
      // Node has no WebAssembly under --jitless, and a limit on virtual memory can refuse it. The clock still works.
      return (this.workspace = null);
    }
  }

  private pageAt(pc: number, { memory }: Workspace): Page | undefined {
    const base = pc & -PAGE_BYTES;
    const known = this.pages.get(base) ?? 0;
    if (typeof known !== "number") return known;
    const page = known < this.thresholds.visits ? undefined : translatePage(this.pageSource(), base, memory);
    this.pages.set(base, page ?? known + 1);
    return page;
  }

  private pageSource(): PageSource {
    const { machine, bus, watcher } = this.cpu;
    const { bigEndian } = machine;
    const isWatched = ({ dest, writesPair, writesHiLo }: Op): boolean =>
      [dest, ...(writesPair ? [dest + 1] : []), ...(writesHiLo ? [Reg.Hi, Reg.Lo] : [])].some(
        (register) => register > 0 && watcher.writes[register] !== 0,
      );
    const excluded = [...bus.deviceRegions, ...(watcher.region ? [watcher.region] : [])];
    return {
      machine,
      ram: { layout: bus.ram.layout, bigEndian, excluded },
      opAt: (pc) => {
        const op = bus.rom.opAt(pc);
        const isPlain = op.isInstruction && !watcher.breaksAt(pc) && !isWatched(op);
        return isPlain && canTranslate(op, bigEndian) && this.timing.canTime(op) ? op : undefined;
      },
      exitAt: (last, jump) => this.blocks.addExit(last, jump),
    };
  }

  /** Times the trace, up to the last cycle or a return that may end a step, and finds where the clock can take over. */
  private blocksToKeep(workspace: Workspace, entry: Entry, mostCycles: number): number {
    const { blocks, trace, timing } = this;
    const { overlap } = timing;
    const { breakDepth } = this.cpu.watcher;
    const count = workspace.blockCount;
    const latestEnd = mostCycles - overlap;
    let [pc, state, depth] = [entry.pc, timing.start(entry.busyCycles), this.cpu.callDepth];
    let [cycles, kept] = [0, 0];
    for (let index = 0; index < count && depth > breakDepth; index++) {
      const block = blocks.find(workspace.exitOf(index), pc, state);
      if (cycles + block.cycles > latestEnd) break;
      trace[index] = block;
      // A pipeline starts again a cycle early, and time must still have gone forward.
      if (overlap === 0) kept = index + 1;
      else if (block.canStartEmpty && cycles > overlap + 1) kept = index;
      cycles += block.cycles;
      state = block.after;
      pc = workspace.pcAfter(index);
      if (breakDepth >= 0) depth += blocks.depthChange(block, pc);
    }
    return kept;
  }

  /** Follows the calls of the blocks that are kept, and adds up their counts. */
  private complete(workspace: Workspace, kept: number): Progress {
    const { trace } = this;
    const { callStack } = this.cpu;
    const distinct: Block[] = [];
    let lastJump: number | undefined;
    for (let index = 0; index < kept; index++) {
      const block = trace[index];
      if (block.times++ === 0) distinct.push(block);
      if (block.jump === undefined) continue;
      lastJump = block.jumpPc;
      if (block.mayCallOrReturn) callStack.followWhole(block.jump, block.jumpPc, workspace.pcAfter(index));
    }
    let [instructions, cycles, flushes] = [0, 0, 0];
    const stalls = trace[0].stalls.map(() => 0);
    for (const block of distinct) {
      const { times } = block;
      instructions += times * block.instructions;
      cycles += times * block.cycles;
      flushes += times * block.flushes;
      for (let cause = 0; cause < stalls.length; cause++) stalls[cause] += times * block.stalls[cause];
      block.times = 0;
    }
    const { busyCycles } = trace[kept - 1].after;
    return { pc: workspace.pcAfter(kept - 1), busyCycles, instructions, cycles, flushes, stalls, lastJump };
  }
}
