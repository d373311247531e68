/** Names as lists of words: `M_RegWr` is m, reg, wr. Two lines of a CPU often differ only in one word, such as a stage. */
import { distance } from "fastest-levenshtein";

const WORD = /[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g;
const known = new Map<string, readonly string[]>();

/** In lower case. Anything but a name is one word. */
export function wordsOf(text: string): readonly string[] {
  let words = known.get(text);
  if (!words) {
    words = (/^[`A-Za-z_]/.test(text) ? text.match(WORD) : undefined)?.map((word) => word.toLowerCase()) ?? [text];
    known.set(text, words);
  }
  return words;
}

/** From 0, for no word in common, to 1. */
export function overlapOf(a: readonly string[], b: readonly string[]): number {
  const left = new Map<string, number>();
  for (const word of a) left.set(word, (left.get(word) ?? 0) + 1);
  const shared = b.filter((word) => (left.get(word) ?? 0) > 0 && left.set(word, (left.get(word) ?? 0) - 1)).length;
  return (2 * shared) / (a.length + b.length || 1);
}

/** From 0 to 1: how easily one name is written for the other. */
export function likenessOf(a: string, b: string): number {
  const letters = 1 - distance(a.toLowerCase(), b.toLowerCase()) / Math.max(a.length, b.length);
  return (letters + overlapOf(wordsOf(a), wordsOf(b))) / 2;
}

export type Renaming = ReadonlyMap<string, string>;

const MAX_ALIGNED = 300;
const isWord = (text: string): boolean => /^\w/.test(text);

/** The words of `from` that stand where `to` has others, once the two are aligned. The commonest pairs come first. */
export function renamingBetween(from: readonly string[], to: readonly string[]): Renaming {
  const [a, b] = [from.slice(0, MAX_ALIGNED), to.slice(0, MAX_ALIGNED)];
  // Opening a gap costs more than a longer one, so that a missing term stays in one piece.
  const [match, change, opening, gap] = [2, -0.5, -2, -0.1];
  const width = b.length + 1;
  const [best, down, across] = [0, 1, 2].map(() => new Float64Array((a.length + 1) * width).fill(-Infinity));
  const gain = (i: number, j: number): number => (a[i] === b[j] ? match : isWord(a[i]) && isWord(b[j]) ? change : -4);
  best[a.length * width + b.length] = 0;
  for (let i = a.length; i >= 0; i--)
    for (let j = b.length; j >= 0; j--) {
      const at = i * width + j;
      if (i < a.length) down[at] = Math.max(best[at + width] + opening, down[at + width] + gap);
      if (j < b.length) across[at] = Math.max(best[at + 1] + opening, across[at + 1] + gap);
      const both = i < a.length && j < b.length ? best[at + width + 1] + gain(i, j) : best[at];
      best[at] = Math.max(both, down[at], across[at]);
    }
  const counts = new Map<string, number>();
  for (let [i, j] = [0, 0]; i < a.length && j < b.length;) {
    const at = i * width + j;
    if (best[at] === best[at + width + 1] + gain(i, j)) {
      if (a[i] !== b[j]) counts.set(`${a[i]} ${b[j]}`, (counts.get(`${a[i]} ${b[j]}`) ?? 0) + 1);
      [i, j] = [i + 1, j + 1];
    } else if (best[at] === down[at]) while (down[i++ * width + j] !== best[i * width + j] + opening);
    else while (across[i * width + j++] !== best[i * width + j] + opening);
  }
  const pairs = [...counts].sort((x, y) => y[1] - x[1]).map(([pair]) => pair.split(" ") as [string, string]);
  return new Map(pairs.filter(([word], at) => pairs.findIndex(([other]) => other === word) === at));
}
