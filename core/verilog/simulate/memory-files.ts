/** The files of `$readmemh` and `$readmemb`. */
import { parseDigits } from "../values/digits";
import { resize, type Logic } from "../values/logic";

export interface Filling {
  readonly base: "h" | "b";
  readonly width: number;
  /** The indexes of the first word and the last. The first may be the higher. */
  readonly from: number;
  readonly to: number;
}

/** It stops at the first thing that is no number, or that lies outside the range, as other simulators do. */
export function readMemoryFile(
  text: string,
  { base, width, from, to }: Filling,
  store: (index: number, value: Logic) => void,
): void {
  const [step, low, high] = [from <= to ? 1 : -1, Math.min(from, to), Math.max(from, to)];
  let index = from;
  for (const [word] of text.matchAll(/\/\/.*|\/\*[^]*?(?:\*\/|$)|@?\w+|\S/g)) {
    if (word.startsWith("//") || word.startsWith("/*")) continue;
    const isAddress = word[0] === "@";
    const value =
      word.length <= 4 * width + 64 ? parseDigits(word.slice(Number(isAddress)), isAddress ? "h" : base) : undefined;
    if (isAddress && value) index = Number(value.aval);
    if (!value || index < low || index > high) return;
    if (isAddress) continue;
    store(index, resize(value, width, false));
    index += step;
  }
}
