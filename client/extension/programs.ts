import * as vscode from "vscode";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { isVerilogFile } from "../../core/view/changed-files";
import { disk } from "../../host/platform";
import { isOnDisk } from "./uris";

/** Ours, then those of other MIPS extensions, which may own the file instead. */
export const ASSEMBLY_LANGUAGES = ["mips-lab", "mips", "MIPS", "mipsasm"];
export const PROGRAM_LANGUAGES = [...ASSEMBLY_LANGUAGES, "mips-lab-image"];
export const MACHINE_FILE_ENDING = ".machine.json";

export function isProgram({ languageId, uri }: vscode.TextDocument): boolean {
  return PROGRAM_LANGUAGES.includes(languageId) && (isOnDisk(uri) || uri.scheme === "untitled");
}

/** The program in the active editor, or a visible one while the focus is elsewhere, as in the CPU panel. */
export function currentProgram(): vscode.TextDocument | undefined {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  return [activeTextEditor, ...visibleTextEditors].find((editor) => editor && isProgram(editor.document))?.document;
}

/** The files in the editor's tabs. VS Code also holds documents that only an extension has opened. */
function filesInTabs(): Set<string> {
  const inputs = vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs.map(({ input }) => input));
  return new Set(inputs.flatMap((input) => (input instanceof vscode.TabInputText ? input.uri.fsPath : [])));
}

/** The current program, or one whose tab is behind a page such as the guide. */
export function openProgram(): vscode.TextDocument | undefined {
  const inTabs = filesInTabs();
  return (
    currentProgram() ??
    vscode.workspace.textDocuments.findLast((other) => isProgram(other) && inTabs.has(other.fileName))
  );
}

/** The program that a command is for: that of its menu, or else the open one, which is brought to the front. */
export async function programFor(target: unknown): Promise<vscode.TextDocument> {
  if (target instanceof vscode.Uri) return vscode.workspace.openTextDocument(target);
  const program = openProgram();
  if (!program) throw new InputError(t("Open a MIPS program first, or run “MIPS Lab: Open Example…”."));
  if (program !== currentProgram()) await showDocument(program.uri);
  return program;
}

/** Where the document is on disk, after asking for a place if it is new. Undefined if the user gives none. */
export async function savedPathOf(document: vscode.TextDocument): Promise<string | undefined> {
  return (document.isUntitled ? await vscode.workspace.save(document.uri) : document.uri)?.fsPath;
}

/** The text of each open program and machine file, and of unsaved Verilog, by path. */
export function openDocuments(): Record<string, string> {
  const inTabs = filesInTabs();
  const relevant = vscode.workspace.textDocuments
    .filter(({ uri, isDirty }) => isOnDisk(uri) && (isDirty || inTabs.has(uri.fsPath)))
    .filter(
      (document) =>
        isProgram(document) ||
        document.fileName.endsWith(MACHINE_FILE_ENDING) ||
        (document.isDirty && isVerilogFile(document.fileName)),
    );
  return Object.fromEntries(relevant.map((document) => [document.fileName, document.getText()]));
}

/** Shows a document where it already is, and never in the column of the CPU panel. */
export async function showDocument(uri: vscode.Uri, selection?: vscode.Range): Promise<vscode.TextEditor> {
  // We may have just written it.
  await disk.flush();
  const shown = vscode.window.visibleTextEditors.find(({ document }) => document.uri.toString() === uri.toString());
  const viewColumn = shown?.viewColumn ?? vscode.window.activeTextEditor?.viewColumn ?? vscode.ViewColumn.One;
  return vscode.window.showTextDocument(uri, { viewColumn, selection, preview: false });
}
