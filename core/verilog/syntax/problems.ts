/** Errors in Verilog. One ends the item that it is in, and the reading goes on with the next. */
import type { Diagnostic } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import { spanBetween, spanOf, type Extent } from "./source";

/** Right Verilog, perhaps, which the built-in simulator does not run. */
export const UNSUPPORTED = "verilog-unsupported";
export const OVER_LIMIT = "verilog-limit";

export class VerilogError extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

export type Note = readonly [at: Extent, message: string];

export function diagnosticAt(
  at: Extent,
  severity: Diagnostic["severity"],
  code: string,
  message: string,
  notes: readonly Note[] = [],
): Diagnostic {
  const { call, file, offset, end } = at.first;
  const related = [
    ...(call ? [{ span: spanBetween(file, offset, end), message: t("The macro is defined here.") }] : []),
    ...notes.map(([place, text]) => ({ span: spanOf(place), message: text })),
  ];
  return { severity, code, message, span: spanOf(at), ...(related.length > 0 && { related }) };
}

export function errorAt(at: Extent, code: string, message: string, notes?: readonly Note[]): VerilogError {
  return new VerilogError(diagnosticAt(at, "error", code, message, notes));
}

/** `construct` is its keyword, or a few translated words. */
export function unsupported(at: Extent, construct: string): VerilogError {
  return errorAt(at, UNSUPPORTED, t("The built-in simulator does not support {0}.", construct));
}

export function overLimit(at: Extent, message: string): VerilogError {
  return errorAt(at, OVER_LIMIT, message);
}

/** Anything else is a fault of ours, and is thrown on. */
export function diagnosticOf(error: unknown): Diagnostic {
  if (error instanceof VerilogError) return error.diagnostic;
  throw error;
}
