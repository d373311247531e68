/**
 * What a clock without data has been seen to do, as a graph that can be followed much faster than the clock runs. It is one
 * array of words, since a large graph of objects does not fit in the host's own caches.
 */

export enum NodeKind {
  /** Tells the instruction cache of `Operand` fetches from `Pc` on, all in one of its blocks. */
  Fetch,
  /** Tells the data cache of the next load or store. `Operand` is 1 for a store. */
  Access,
  /** Tells the predictor of a branch. `Operand` is 1 if it is taken. */
  Branch,
  /** The end of a span: the cycles from one state of the timing model to the next, under one list of answers. */
  End,
  /** The same, where the last commit is a taken jump or that jump's delay slot. */
  EndWithJump,
  /** The rest are questions. Where does the branch at `Pc` go, behind `Operand` taken jumps? To `Pc` if it is not taken. */
  Target,
  FetchWait,
  /** Of the next load or store. */
  DataWait,
  /** 1 if the predictor's counter for `Pc` is at least `Operand`. */
  Counter,
}

/** The words of a node. One that tells a part something is followed by the next in the array. */
export enum GraphNode {
  Kind,
  Pc,
  Operand,
  /** After an end, the first node of the next span. After a question, its list of answers. 0 until that is known. */
  Next,
  Size,
}

/** An entry in a question's list. The nodes that the answer leads to come just behind it. */
export enum Answer {
  Value,
  Next,
  Size,
}

/** The words just behind an end: how often the trace being timed has passed its span, and what that adds to the CPU's counters. */
export enum Span {
  Times,
  Cycles,
  Fetches,
  Flushes,
  Stalls,
  StallsByCause,
}
