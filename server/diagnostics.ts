import { DiagnosticSeverity, type Diagnostic as LspDiagnostic } from "vscode-languageserver";
import { isTrail } from "../core/assembler/report";
import type { Diagnostic } from "../core/base/diagnostics";
import type { Analysis } from "./analysis";
import { locationOf, rangeOf } from "./positions";
import type { Settings } from "./settings";

type Subject = Pick<Analysis, "file" | "diagnostics" | "uriOf">;

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  // An editor's own hints are three faint dots, which nobody finds.
  hint: DiagnosticSeverity.Information,
};

/** The diagnostics to show in one file. One inside a macro or an included file also shows at the line that led there. */
export function shownDiagnostics({ file, diagnostics }: Subject, settings: Settings): Diagnostic[] {
  if (!settings.diagnostics) return [];
  return diagnostics.flatMap((diagnostic) => {
    const { severity, code, span, message, related = [] } = diagnostic;
    if (severity !== "error" && settings.ignored.has(code)) return [];
    const via = diagnostic.related?.findLast((note) => note.span.file === file && isTrail(note));
    const echo = via && {
      ...diagnostic,
      span: via.span,
      related: [{ span, message }, ...related.filter((note) => note !== via)],
    };
    return [...(span.file === file ? [diagnostic] : []), ...(echo ? [echo] : [])];
  });
}

export function toLsp(subject: Subject, { severity, code, message, span, related = [] }: Diagnostic): LspDiagnostic {
  const relatedInformation = related.map((note) => ({
    location: locationOf(subject, note.span),
    message: note.message,
  }));
  const diagnostic = { range: rangeOf(span), severity: SEVERITIES[severity], code, source: "MIPS Lab", message };
  return related.length > 0 ? { ...diagnostic, relatedInformation } : diagnostic;
}

export function diagnostics(subject: Subject, settings: Settings): LspDiagnostic[] {
  return shownDiagnostics(subject, settings).map((diagnostic) => toLsp(subject, diagnostic));
}
