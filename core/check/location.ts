/** Where in a student's Verilog a bug is. It is all plain JSON. */

export interface Location {
  /** From the CPU's folder, with `/`. */
  readonly file: string;
  readonly line: number;
  readonly reason: string;
  /** As the check opened the file. */
  readonly path: string;
  /** The whole line, as it was then. */
  readonly text: string;
}

/** On that line, the first `before` becomes `after`. */
export interface Fix {
  readonly file: string;
  readonly line: number;
  readonly before: string;
  readonly after: string;
}

/** What the real check said of a CPU with a fix, in tests. */
export interface Retest {
  /** Those that still fail, because of another bug. None of them passed before. */
  readonly failing: number;
  readonly total: number;
  /** The changes for the faults before it were made too. */
  readonly withEarlier?: boolean;
  /** The change makes a pipeline slower than the model. */
  readonly isSlow?: true;
  /** A change of another line is about as likely, or this one looks like a way round the bug. */
  readonly isGuess?: true;
}

/** Whether a change has singled out one line. If not, that change is not shown, and its line is only the first suspect. */
export const singlesOut = (retest: Retest | undefined): boolean => !!retest && !retest.isSlow && !retest.isGuess;
