/**
 * A set-associative cache with LRU replacement. It holds tags only: the data stays in RAM or ROM, so a cache can change
 * how long a program takes, and never what it computes.
 *
 * Block = address / block size, and set = block mod sets. A slot is one way of one set, numbered set * ways + way.
 */
import { offsetBitsOf, type CacheDesign } from "../../machine/parts";
import type { Program } from "../../machine/program";
import type { Part } from "../part";

export const EMPTY_SLOT = -1;

/** The most points of the hit rate over time. When they are used up, every second one goes. */
const MOST_SAMPLES = 64;

interface SavedCache {
  readonly state: Cache["state"];
  readonly arrays: Int32Array;
}

export class Cache implements Part<SavedCache> {
  /** `newest` is the block used last, which most accesses use again. A sample is taken every `sampleStep` accesses. */
  readonly state = { accesses: 0, misses: 0, writeBacks: 0, newest: EMPTY_SLOT, sampleStep: 1, nextSample: 1 };
  /** By slot: the block there, the number of the access that last made it the newest, and whether it has been written. */
  readonly blocks: Int32Array;
  readonly usedAt: Float64Array;
  readonly dirty: Int32Array;
  /** By instruction, in the order of the program's words. */
  readonly accessesBy: Float64Array;
  readonly missesBy: Float64Array;
  /** The misses so far after `sampleStep` accesses, after twice as many, and so on. */
  readonly samples: Float64Array;
  readonly offsetBits: number;
  readonly sets: number;
  /** All the arrays above, so that one copy saves them. */
  private readonly arrays: Int32Array;
  private readonly textBase: number;
  private readonly textWords: number;

  constructor(
    readonly design: CacheDesign,
    private readonly program: Program,
  ) {
    const { blocks } = design;
    const words = program.text.reduce((sum, segment) => sum + segment.words.length, 0);
    const buffer = new ArrayBuffer(8 * (2 * blocks + 2 * words + MOST_SAMPLES));
    this.arrays = new Int32Array(buffer);
    this.blocks = this.arrays.subarray(0, blocks).fill(EMPTY_SLOT);
    this.dirty = this.arrays.subarray(blocks, 2 * blocks);
    this.usedAt = new Float64Array(buffer, 8 * blocks, blocks);
    this.accessesBy = new Float64Array(buffer, 16 * blocks, words);
    this.missesBy = new Float64Array(buffer, 16 * blocks + 8 * words, words);
    this.samples = new Float64Array(buffer, 16 * (blocks + words));
    this.offsetBits = offsetBitsOf(design);
    this.sets = blocks / design.ways;
    this.textBase = (program.text.at(0)?.address ?? 0) | 0;
    this.textWords = program.text.at(0)?.words.length ?? 0;
  }

  /** The slot that holds a block, or -1. */
  find(block: number): number {
    const { ways } = this.design;
    const first = (block & (this.sets - 1)) * ways;
    for (let slot = first; slot < first + ways; slot++) if (this.blocks[slot] === block) return slot;
    return -1;
  }

  /** The slot that a missing block would take: an empty one, else the least recently used of its set. */
  victim(block: number): number {
    const { usedAt, design } = this;
    const first = (block & (this.sets - 1)) * design.ways;
    let oldest = first;
    for (let slot = first + 1; slot < first + design.ways; slot++) if (usedAt[slot] < usedAt[oldest]) oldest = slot;
    return oldest;
  }

  allocates(writes: boolean): boolean {
    return !writes || this.design.write === "back";
  }

  /** The cycles that an access would have to wait, with no effect. */
  waitFor(address: number): number {
    const block = address >>> this.offsetBits;
    const { missPenalty } = this.design;
    return missPenalty === 0 || block === this.state.newest || this.find(block) >= 0 ? 0 : missPenalty;
  }

  /** `pc` is the instruction that makes it. */
  access(address: number, writes: boolean, pc: number): void {
    const { state } = this;
    const block = address >>> this.offsetBits;
    const offset = (pc - this.textBase) >>> 2;
    const word = offset < this.textWords ? offset : this.wordIndex(pc);
    state.accesses++;
    this.accessesBy[word]++;
    if (block !== state.newest || writes) this.use(block, writes, word);
    if (state.accesses === state.nextSample) this.sample();
  }

  /** The same as `access` for each of `count` instructions from `pc` on. All but the first are sure to hit. */
  fetchInOneBlock(pc: number, count: number): void {
    const { state, accessesBy } = this;
    const first = (pc - this.textBase) >>> 2;
    if (first + count > this.textWords || state.accesses + count >= state.nextSample) {
      for (let index = 0, at = pc; index < count; index++, at = (at + 4) | 0) this.access(at, false, at);
      return;
    }
    const block = pc >>> this.offsetBits;
    state.accesses++;
    if (block !== state.newest) this.use(block, false, first);
    state.accesses += count - 1;
    for (let word = first; word < first + count; word++) accessesBy[word]++;
  }

  private use(block: number, writes: boolean, word: number): void {
    const { state, dirty } = this;
    let slot = this.find(block);
    if (slot < 0) {
      state.misses++;
      this.missesBy[word]++;
      if (!this.allocates(writes)) return;
      slot = this.victim(block);
      state.writeBacks += dirty[slot];
      dirty[slot] = 0;
      this.blocks[slot] = block;
    }
    if (writes && this.design.write === "back") dirty[slot] = 1;
    this.usedAt[slot] = state.accesses;
    state.newest = block;
  }

  private wordIndex(pc: number): number {
    let before = 0;
    for (const { address, words } of this.program.text) {
      const offset = (pc - address) >>> 2;
      if (offset < words.length) return before + offset;
      before += words.length;
    }
    return before;
  }

  private sample(): void {
    const { state, samples } = this;
    const count = state.accesses / state.sampleStep;
    samples[count - 1] = state.misses;
    if (count === MOST_SAMPLES) {
      for (let index = 0; index < count / 2; index++) samples[index] = samples[2 * index + 1];
      state.sampleStep *= 2;
    }
    state.nextSample += state.sampleStep;
  }

  save(): SavedCache {
    return { state: { ...this.state }, arrays: this.arrays.slice() };
  }

  restore({ state, arrays }: SavedCache): void {
    Object.assign(this.state, state);
    this.arrays.set(arrays);
  }

  arraysOf({ arrays }: SavedCache): Int32Array[] {
    return [arrays];
  }
}
