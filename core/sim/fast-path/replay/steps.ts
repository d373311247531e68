/** What a clock without data has been seen to do, as a graph that can be followed much faster than the clock runs. */

export enum StepKind {
  /** Tells the instruction cache of `operand` fetches from `pc` on, all in one of its blocks. */
  Fetch,
  /** Tells the data cache of the next load or store. `operand` is 1 for a store. */
  Access,
  /** Tells the predictor of a branch. `operand` is 1 if it is taken. */
  Branch,
  /** The end of a span. */
  End,
  /** The rest are questions. Where does the branch at `pc` go, behind `operand` taken jumps? Its own address if not taken. */
  Target,
  FetchWait,
  /** Of the next load or store. */
  DataWait,
  /** The predictor's entry number `operand`. */
  Counter,
}

/** A state of the timing model just after a commit, or where the fast path took over. */
export interface Origin {
  readonly state: readonly number[];
  first: Step | undefined;
}

/** The way to a question. With it, the clock can be run to there again. */
export interface Path {
  readonly origin: Origin;
  readonly answers: readonly number[];
}

/** The cycles from one origin to the next, under one list of answers. */
export interface Span {
  /** What it adds to the CPU's counters. */
  readonly counts: readonly number[];
  readonly cycles: number;
  /** Its last commit is a taken jump, or that jump's delay slot. */
  readonly endsWithJump: boolean;
  readonly after: Origin;
  /** How often the replay under way has passed it. */
  times: number;
}

export class Step {
  /** After a question, the first of the steps that its answers have led to so far. */
  next: Step | undefined = undefined;
  /** On such a step: the answer that leads to it, and the step for another answer. */
  answer = 0;
  alternative: Step | undefined = undefined;
  path: Path | undefined = undefined;
  span: Span | undefined = undefined;

  constructor(
    readonly kind: StepKind,
    readonly pc = 0,
    readonly operand = 0,
  ) {}
}
