/**
 * Brings a data cache and a predictor up to date from the fast path's trace, and times the trace by what they did.
 *
 * Neither can change which instructions run, so translated code knows nothing of them. It only notes the address of each
 * load and store, and is charged the longest that a block could take, so that it never runs past its limit. A block's
 * true time depends on which of its branches were guessed wrongly, and is worked out once for each such pattern. A miss
 * holds everything in flight, so its wait is simply added. That is not so while the multiplier counts down, which is
 * therefore left to the clock.
 */
import type { BaseCpu } from "../base-cpu";
import type { Cpu } from "../cpu";
import { Kind, type Op } from "../execute/op";
import { isBranch, type Predictor } from "../system/predictor";
import type { Block } from "./blocks";
import { At, UndoEntry } from "./layout";
import { timeBlock, type TimedBlock, type Timing, type TimingState } from "./timing";
import type { Workspace } from "./workspace";

/** With more branches, a block's pattern of guesses would not fit in a number. */
const MOST_REMEMBERED_BRANCHES = 30;

/** A block under one pattern of guesses, from one state. */
interface Pattern extends TimedBlock {
  readonly stateAfter: number;
  /** How often it is in the trace that is being added up. */
  times: number;
}

/** A block's branches and accesses, as indexes into its ops. */
export interface BlockEvents {
  readonly branches: readonly number[];
  readonly accesses: readonly number[];
  readonly patterns: Map<number, Pattern>;
}

export interface Measured {
  cycles: number;
  flushes: number;
  readonly stalls: number[];
}

export class Measure {
  /** By the entries of the trace. */
  readonly patterns: Pattern[] = [];
  private readonly states: TimingState[] = [];
  private readonly stateNumbers = new Map<TimingState, number>();
  private readonly wrongGuesses: boolean[] = [];
  private readonly predictor: Predictor | undefined;
  private readonly missPenalty: number;

  constructor(
    private readonly cpu: BaseCpu,
    private readonly workspace: Workspace,
    private readonly timing: Timing,
  ) {
    this.predictor = (cpu as Cpu).added?.predictor;
    this.missPenalty = cpu.machine.dataCache?.missPenalty ?? 0;
  }

  /** An invented instruction may make its address, or its target, in any way. */
  canMeasure(op: Op): boolean {
    const isInvented = op.kind === Kind.Routine && op.instruction?.does !== undefined;
    return !(isInvented && (op.loads || op.stores || isBranch(op))) && (op.busyCycles === 0 || this.missPenalty === 0);
  }

  eventsOf(ops: readonly Op[]): BlockEvents {
    const where = (holds: (op: Op) => boolean): number[] => [...ops.keys()].filter((index) => holds(ops[index]));
    const branches = this.predictor ? where(isBranch) : [];
    return {
      branches,
      accesses: this.cpu.bus.dataCache ? where((op) => op.loads || op.stores) : [],
      patterns: new Map(),
    };
  }

  /** The most that a block can take beyond its time with no cache and no predictor. */
  slackOf({ branches, accesses }: BlockEvents): number {
    return branches.length + accesses.length * this.missPenalty;
  }

  /** Finds the `patterns` of a trace, with no effect on the predictor. */
  findPatterns(blocks: readonly Block[], count: number, start: TimingState): void {
    const { predictor, wrongGuesses } = this;
    const counters = predictor?.counters.slice() ?? new Int32Array(0);
    let state = this.numberOf(start);
    for (let at = 0; at < count; at++) {
      const block = blocks[at];
      const { branches, patterns } = block.events as BlockEvents;
      let key = state;
      for (let branch = 0; predictor !== undefined && branch < branches.length; branch++) {
        const taken = branches[branch] === block.jumpIndex;
        const entry = predictor.entryOf(block.start + 4 * branches[branch]);
        const isWrong = (wrongGuesses[branch] = predictor.saysTaken(counters[entry]) !== taken);
        counters[entry] = predictor.counterAfter(counters[entry], taken);
        key = 2 * key + (isWrong ? 1 : 0);
      }
      const pattern = patterns.get(key) ?? this.addPattern(block, state, key);
      this.patterns[at] = pattern;
      state = pattern.stateAfter;
    }
  }

  private addPattern({ ops, jumpIndex, events }: Block, state: number, key: number): Pattern {
    const { branches, patterns } = events as BlockEvents;
    const misfetches = branches.filter((_, branch) => this.wrongGuesses[branch]);
    if (jumpIndex >= 0 && !branches.includes(jumpIndex)) misfetches.push(jumpIndex);
    const { time, canStartEmpty } = timeBlock(this.timing, this.states[state], ops, jumpIndex, misfetches);
    const pattern = { time, canStartEmpty, stateAfter: this.numberOf(time.after), times: 0 };
    if (branches.length <= MOST_REMEMBERED_BRANCHES) patterns.set(key, pattern);
    return pattern;
  }

  private numberOf(state: TimingState): number {
    if (!this.stateNumbers.has(state)) this.stateNumbers.set(state, this.states.push(state) - 1);
    return this.stateNumbers.get(state) ?? 0;
  }

  /** Tells the cache and the predictor of the first `count` blocks, which are kept, and gives their time. */
  apply(blocks: readonly Block[], count: number): Measured {
    const { workspace, predictor, patterns } = this;
    const { bus } = this.cpu;
    const missesBefore = bus.dataCache?.state.misses ?? 0;
    const used: Pattern[] = [];
    let note = At.Undo;
    for (let at = 0; at < count; at++) {
      const { start, ops, jumpIndex, events } = blocks[at];
      const { branches, accesses } = events as BlockEvents;
      for (let branch = 0; branch < branches.length; branch++) {
        predictor?.record((start + 4 * branches[branch]) | 0, branches[branch] === jumpIndex);
      }
      for (let access = 0; access < accesses.length; access++, note += UndoEntry.Size) {
        while (workspace.get(note + UndoEntry.Place) !== At.Noted) note += UndoEntry.Size;
        const index = accesses[access];
        bus.countRamAccess(workspace.get(note + UndoEntry.OldWord), ops[index].stores, (start + 4 * index) | 0);
      }
      if (patterns[at].times++ === 0) used.push(patterns[at]);
    }
    const waits = ((bus.dataCache?.state.misses ?? 0) - missesBefore) * this.missPenalty;
    const total: Measured = { cycles: waits, flushes: 0, stalls: [] };
    total.stalls[this.timing.missCause] = waits;
    for (const pattern of used) {
      const { time, times } = pattern;
      total.cycles += times * time.cycles;
      total.flushes += times * time.flushes;
      time.stalls.forEach((cycles, cause) => (total.stalls[cause] = (total.stalls.at(cause) ?? 0) + times * cycles));
      pattern.times = 0;
    }
    return total;
  }
}
