/** Values as the compiled code has them: a list of aval and bval for each cell. These are its slower, rarer operations. */
import { toNumber, type Logic } from "../values/logic";
import { cellsOf, maskOf } from "./layout";

export type Words = ArrayLike<number>;

export function logicOf(words: Words, width: number, start = 0): Logic {
  if (width <= 32)
    return {
      width,
      aval: BigInt(words[start] >>> 0),
      bval: words[start + 1] === 0 ? 0n : BigInt(words[start + 1] >>> 0),
    };
  let aval = 0n;
  let bval = 0n;
  for (let at = start + 2 * cellsOf(width) - 2; at >= start; at -= 2) {
    aval = (aval << 32n) | BigInt(words[at] >>> 0);
    if (bval !== 0n || words[at + 1] !== 0) bval = (bval << 32n) | BigInt(words[at + 1] >>> 0);
  }
  return { width, aval, bval };
}

export function wordsOf({ width, aval, bval }: Logic): number[] {
  const words: number[] = [];
  for (let shift = 0n; shift < width; shift += 32n)
    words.push(Number(BigInt.asIntN(32, aval >> shift)), bval === 0n ? 0 : Number(BigInt.asIntN(32, bval >> shift)));
  return words;
}

export function numberOfWords(words: Words, width: number, isSigned: boolean): number {
  return toNumber(logicOf(words, width), isSigned);
}

/** 32 bits of aval or bval, from any bit on. What lies outside the words is 0. */
export function bitsAt(words: Words, half: number, from: number): number {
  const [cell, shift] = [from >> 5, from & 31];
  const low = cell >= 0 && 2 * cell < words.length ? words[2 * cell + half] : 0;
  if (shift === 0) return low;
  const high = cell >= -1 && 2 * cell + 2 < words.length ? words[2 * cell + 2 + half] : 0;
  return (low >>> shift) | (high << (32 - shift));
}

/** The bits from `low` up to but not including `high`, as far as they are within one cell. */
export function maskBetween(low: number, high: number): number {
  return high <= 0 || low >= 32 || low >= high ? 0 : maskOf(high) & (low <= 0 ? -1 : -1 << low);
}

/** Bits outside the value are x. So are all of them when the offset is NaN. */
export function selectWords(words: Words, wholeWidth: number, offset: number, width: number): number[] {
  const selected: number[] = [];
  const start = offset > -width && offset < wholeWidth ? offset : wholeWidth;
  for (let cell = 0; cell < cellsOf(width); cell++) {
    const from = start + 32 * cell;
    const [outside, mask] = [~maskBetween(-from, wholeWidth - from), maskOf(width, cell)];
    selected.push((bitsAt(words, 0, from) | outside) & mask, (bitsAt(words, 1, from) | outside) & mask);
  }
  return selected;
}

export function parityOf(bits: number): number {
  let folded = bits ^ (bits >>> 16);
  folded ^= folded >>> 8;
  return (0x6996 >>> ((folded ^ (folded >>> 4)) & 15)) & 1;
}
