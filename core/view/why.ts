/** The answer to "Why this value?" on a student's Verilog: a chain of links, each about one operand of the link before it. */

export interface WhyView {
  /** Another for each new question. */
  readonly id: number;
  readonly links: readonly LinkView[];
  /** The link whose line and cycle the debugger was last sent to. */
  readonly current?: number;
}

export interface LinkView {
  readonly name: string;
  readonly value: string;
  /** What the model has instead, where that is known. */
  readonly expected?: string;
  /** In which its lines ran. It is 0 in the reset. */
  readonly cycle: number;
  /** What its lines do not say, as a sentence. */
  readonly note?: string;
  readonly lines: readonly LineView[];
  readonly operands: readonly OperandView[];
}

export interface LineView {
  /** `packing` puts the value into a bus, or takes it out of one. A `connection` is to a port. */
  readonly role: "assignment" | "condition" | "packing" | "connection" | "declaration";
  /** On one line, and cut short. */
  readonly text: string;
  /** Of a condition. */
  readonly value?: string;
  /** Absent once the line has been edited. */
  readonly source?: { readonly path: string; readonly line: number };
}

export interface OperandView {
  readonly name: string;
  readonly value: string;
  /** It is read by a condition or an index, and is no part of the value itself. */
  readonly decides: boolean;
  /** It is the one most worth following: it has the x, or seems to be the cause of a wrong write. */
  readonly isLikeliest?: boolean;
  /** The next link is about it. */
  readonly isFollowed?: boolean;
}
