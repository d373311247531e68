import { distance } from "fastest-levenshtein";

const LONGEST_NAME = 64;

/** The candidate that `typed` is most likely a misspelling of, if any is close enough. */
export function nearest(typed: string, candidates: Iterable<string>): string | undefined {
  if (typed.length > LONGEST_NAME) return undefined;
  const wanted = typed.toLowerCase();
  let best: string | undefined;
  let bestDistance = wanted.length <= 4 ? 2 : 3;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - wanted.length) > bestDistance) continue;
    const lowered = candidate.toLowerCase();
    const edits = isTransposition(wanted, lowered) ? 0.5 : distance(wanted, lowered);
    // Of two that are equally near, a missing letter is likelier than a wrong one: adiu is addiu, not addu.
    const score = edits === 1 && lowered.length > wanted.length ? 0.75 : edits;
    if (score < bestDistance) [best, bestDistance] = [candidate, score];
  }
  return best;
}

/** Swapping two neighbouring letters is the commonest typo, yet its edit distance is two. */
function isTransposition(a: string, b: string): boolean {
  const at = a.split("").findIndex((letter, index) => letter !== b[index]);
  return at >= 0 && a.slice(0, at) + a[at + 1] + a[at] + a.slice(at + 2) === b;
}
