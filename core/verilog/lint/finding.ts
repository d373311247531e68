import type { Diagnostic } from "../../base/diagnostics";
import type { Signal } from "../elaborate/design";
import type { Element, Netlist } from "../elaborate/netlist";
import { diagnosticAt, type Note } from "../syntax/problems";
import type { Extent, TextEdit } from "../syntax/source";

/** In the order in which they are shown: the likeliest cause of a failure first. */
export const LINT_CODES = [
  "undeclared-wire",
  "narrow-wire",
  "never-runs",
  "undriven-wire",
  "two-drivers",
  "case-never-matches",
  "blocking-assignment",
  "sensitivity-list",
  "latch",
] as const;

export type LintCode = (typeof LINT_CODES)[number];

export interface Finding {
  readonly warning: Diagnostic & { readonly code: LintCode };
  /** The change that its message asks for, where there is one plain change. */
  readonly edit?: TextEdit;
}

export interface LintInput {
  readonly netlist: Netlist;
  /** What can reach an output, an array or a printed line. A mistake anywhere else does nothing. */
  readonly live: ReadonlySet<Signal | Element>;
}

export function finding(
  code: LintCode,
  at: Extent,
  message: string,
  notes?: readonly Note[],
  edit?: TextEdit,
): Finding {
  return { warning: { ...diagnosticAt(at, "warning", code, message, notes), code }, edit };
}
