/** The user's Verilog in the editor: a language for it where no extension has one, and its values beside its lines. */
import * as vscode from "vscode";
import { t } from "../../../core/base/l10n";
import { isVerilogFile } from "../../../core/view/changed-files";
import type { LineValues } from "../../../core/view/queries";
import type { LiveCpu } from "./live-cpu";

const MOST_VALUES = 6;
const SCROLL_MARGIN = 15;
/** A whole bus would push the others out of sight. */
const MOST_DIGITS = 16;

/** Plain text takes no breakpoints. The language claims no ending in the manifest, so another extension's always wins. */
export function adoptPlainVerilog(): vscode.Disposable {
  const seen = new Set<string>();
  const adopt = (document: vscode.TextDocument): void => {
    const { languageId, fileName } = document;
    // Only once, so that the user can choose plain text again.
    if (languageId !== "plaintext" || !isVerilogFile(fileName) || seen.has(fileName)) return;
    seen.add(fileName);
    void vscode.languages.setTextDocumentLanguage(document, "mips-lab-verilog");
  };
  vscode.workspace.textDocuments.forEach(adopt);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(adopt),
    vscode.window.tabGroups.onDidChangeTabs(({ closed }) => {
      for (const { input } of closed) if (input instanceof vscode.TabInputText) seen.delete(input.uri.fsPath);
    }),
  );
}

function decorationOf(
  document: vscode.TextDocument,
  { line, unit, values }: LineValues["lines"][number],
): vscode.DecorationOptions {
  const { end } = document.lineAt(line - 1).range;
  const short = values.filter(({ value }) => value.length <= MOST_DIGITS);
  const parts = [
    ...(unit === undefined ? [] : [t("in {0}", unit)]),
    ...short.slice(0, MOST_VALUES).map(({ name, value }) => `${name} = ${value}`),
    ...(short.length > MOST_VALUES ? ["…"] : []),
  ];
  return { range: new vscode.Range(end, end), renderOptions: { after: { contentText: parts.join(", ") } } };
}

/** The editor's own inline values are only for the file of the top frame, and that is mostly the program. */
export function showVerilogValues(cpu: LiveCpu): vscode.Disposable {
  const after = {
    margin: "0 0 0 2ch",
    color: new vscode.ThemeColor("editor.inlineValuesForeground"),
    backgroundColor: new vscode.ThemeColor("editor.inlineValuesBackground"),
  };
  const decoration = vscode.window.createTextEditorDecorationType({ after });
  const known = new WeakMap<vscode.TextEditor, LineValues | undefined>();
  let latest = 0;

  /** Each text costs the editor a style rule of its own, so only the lines in sight get one. */
  function decorate(editor: vscode.TextEditor): void {
    const { document, visibleRanges } = editor;
    const first = (visibleRanges[0]?.start.line ?? 0) - SCROLL_MARGIN;
    const last = Math.min(document.lineCount, (visibleRanges.at(-1)?.end.line ?? 0) + SCROLL_MARGIN);
    const lines = known.get(editor)?.lines.filter(({ line }) => line >= first && line <= last) ?? [];
    editor.setDecorations(
      decoration,
      lines.map((line) => decorationOf(document, line)),
    );
  }

  async function refresh(): Promise<void> {
    const turn = ++latest;
    const { snapshot, runningAt, isOver } = cpu.state;
    const isWanted = vscode.workspace.getConfiguration("debug").get("inlineValues") !== "off";
    const isOn = isWanted && snapshot?.ownCpu !== undefined && runningAt === undefined && !isOver;
    for (const editor of vscode.window.visibleTextEditors.filter(({ document }) => isVerilogFile(document.fileName))) {
      const { result } = isOn ? await cpu.ask("mips-lab/lineValues", { path: editor.document.fileName }) : {};
      if (turn !== latest) return;
      known.set(editor, result);
      decorate(editor);
    }
  }

  return vscode.Disposable.from(
    decoration,
    cpu.onDidChange(() => void refresh()),
    vscode.window.onDidChangeVisibleTextEditors(() => void refresh()),
    vscode.window.onDidChangeTextEditorVisibleRanges(({ textEditor }) => known.get(textEditor) && decorate(textEditor)),
  );
}
