/** What the process that marks a class and its workers say to each other. It is all JSON. */
import type { Outcome } from "../../host/class/outcome";

/** With this argument, the command line is such a worker. */
export const WORKER_ARGUMENT = "--worker-for-class";

/** The first message to a worker. */
export interface Setup {
  /** The flags of `check`. */
  readonly flags: readonly (readonly [name: string, values: readonly string[]])[];
  readonly submissions: readonly string[];
  readonly locale: string | undefined;
}

/** Each later message. */
export interface Task {
  readonly path: string;
  readonly keep?: string;
}

export interface Answer {
  readonly outcome: Outcome;
  /** In bytes. */
  readonly memory: number;
}
