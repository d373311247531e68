/** What the extension and the process that checks say to each other. It is all JSON. */
import type { Diagnostic } from "../../core/base/diagnostics";
import type { Tools } from "../../core/check/engine";
import type { CheckEvent, CheckResult } from "../../core/check/results";
import type { Reveal } from "../../core/machine/lab";

export interface Job {
  readonly path: string;
  /** A built-in, or the whole path of a machine file. Without one, it is found by experiment. */
  readonly machine?: string;
  /** The setting `mipsLab.options`. */
  readonly options: unknown;
  readonly only?: readonly string[];
  readonly top?: string;
  readonly defines: readonly string[];
  readonly instructions?: string;
  readonly simulator?: string;
  readonly reveal?: Reveal;
  readonly tools: Tools;
  readonly keep: string;
  readonly locale: string;
}

export type Outcome =
  | { readonly kind: "checked"; readonly result: CheckResult }
  | { readonly kind: "failed"; readonly message: string; readonly diagnostics: readonly Diagnostic[] }
  | { readonly kind: "cancelled" };

/** Events, and then one outcome. */
export type Reply = CheckEvent | Outcome;

/** With this argument, the command line waits for a job on its IPC channel. */
export const JOB_ARGUMENT = "--job-from-editor";
