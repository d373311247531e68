import { maskOf } from "../../base/bits";
import type { Program } from "../../machine/program";

function mix(place: number, value: number, seed: number): number {
  const first = Math.imul(Math.imul(place + 1, seed) ^ value, 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 15) ^ place, seed);
  return second ^ (second >>> 13);
}

/** Sixty-four bits that stand for the contents of many words, and follow a change to one at no cost. */
export type Digest = readonly [number, number];

export function digestAfter([low, high]: Digest, place: number, before: number, after: number): Digest {
  const change = (seed: number): number => mix(place, before, seed) ^ mix(place, after, seed);
  return [low ^ change(0x9e3779b1), high ^ change(0xc2b2ae35)];
}

/** A small, little-endian data memory that never changes: a store makes a new one, so runs can share it. */
export class RunMemory {
  private constructor(
    private readonly base: number,
    private readonly words: Int32Array,
    readonly digest: Digest,
  ) {}

  static of({ machine, data }: Program): RunMemory {
    const { base, size } = machine.memory.data;
    const words = new Int32Array(size / 4);
    for (const { address, bytes } of data) {
      bytes.forEach((byte, index) => (words[(address + index - base) >>> 2] |= byte << (8 * ((address + index) & 3))));
    }
    return new RunMemory(base, words, [0, 0]);
  }

  /** Zero-extended; 0 outside the memory. */
  read(address: number, size: number): number {
    return ((this.words.at((address - this.base) >>> 2) ?? 0) >>> (8 * (address & 3))) & maskOf(8 * size);
  }

  with(address: number, size: number, value: number): RunMemory {
    const [index, shift] = [(address - this.base) >>> 2, 8 * (address & 3)];
    const mask = maskOf(8 * size) << shift;
    const words = this.words.slice();
    words[index] = (words[index] & ~mask) | ((value << shift) & mask);
    return new RunMemory(this.base, words, digestAfter(this.digest, index, this.words[index], words[index]));
  }
}
