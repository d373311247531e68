/** What the edits are given, and what they give. */
import type { Signal } from "../elaborate/design";
import type { Extent, TextEdit } from "../syntax/source";
import type { Logic } from "../values/logic";

/** A change that may mend a design. */
export interface Candidate {
  /** Each replaces whole tokens. Several make one change, as when two connections change places. */
  readonly edits: readonly TextEdit[];
  /** How unlikely it is to be what the author meant. Each unit stands for a factor of about three. */
  readonly cost: number;
  /** The statement or connection that it changes the meaning of. */
  readonly owner: Extent;
}

/** How one piece of source took part in the run that failed. */
export interface Sighting {
  /** From 0, for what only failing runs go through, to about 3. */
  readonly cost: number;
  readonly moments: readonly number[];
  /** The distinct values that it had. */
  readonly values: readonly Logic[];
}

export interface Evidence {
  /** Undefined for what had no part in the wrong value. */
  sightingOf(at: Extent): Sighting | undefined;
  /** The same for a net. */
  costOf(signal: Signal): number | undefined;
  /** Whether logic without a clock kept an old value of it, on the way to the wrong value. */
  wasLatched(signal: Signal): boolean;
  read(moment: number, signal: Signal): Logic;
  /** Words, in lower case, that name what went wrong. A line that has one is likelier to be the cause. */
  readonly topics: ReadonlySet<string>;
  /** Numbers and ranges of bits that designs of this kind often need. */
  readonly usualNumbers: readonly number[];
  readonly usualRanges: readonly (readonly [high: number, low: number])[];
}
