import { CodeActionKind, type CodeAction, type Range, type TextEdit, type WorkspaceEdit } from "vscode-languageserver";
import type { Fix } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";
import type { Analysis } from "./analysis";
import { shownDiagnostics, toLsp } from "./diagnostics";
import { textEditOf } from "./positions";
import type { Settings } from "./settings";
import { workingFixes } from "./working-fixes";

export function workspaceEdit(analysis: Analysis, edits: Fix["edits"]): WorkspaceEdit {
  const changes = new Map<string, TextEdit[]>();
  for (const edit of edits) {
    const inFile = changes.get(edit.span.file) ?? [];
    inFile.push(textEditOf(edit));
    changes.set(edit.span.file, inFile);
  }
  return { changes: Object.fromEntries([...changes].map(([file, inFile]) => [analysis.uriOf(file), inFile])) };
}

/** The quick fixes of every diagnostic on the lines of a range. */
export function codeActions(analysis: Analysis, { start, end }: Range, settings: Settings): CodeAction[] {
  const all = shownDiagnostics(analysis, settings);
  const here = all.filter(({ span }) => span.line > start.line && span.line <= end.line + 1);
  const actions: CodeAction[] = workingFixes(analysis, here).map(({ fix, diagnostic, isPreferred }) => ({
    title: fix.title,
    kind: CodeActionKind.QuickFix,
    diagnostics: [toLsp(analysis, diagnostic)],
    isPreferred,
    edit: workspaceEdit(analysis, fix.edits),
  }));
  const fullWidth = all.filter(({ code, related }) => code === "full-width" && !related);
  if (fullWidth.length > 1 && here.some(({ code }) => code === "full-width")) {
    const edit = workspaceEdit(
      analysis,
      fullWidth.flatMap(({ fixes }) => fixes?.[0].edits ?? []),
    );
    actions.push({ title: t("Use plain punctuation in the whole file"), kind: CodeActionKind.QuickFix, edit });
  }
  return actions;
}
