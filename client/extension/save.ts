import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { isAmong } from "../../host/inputs";
import { writeFileSafely } from "../../host/write-file";
import { plain } from "./notifications";

/** The folder of a file; for one that is not saved yet, the workspace. */
export function folderOf(file: string): string {
  return path.isAbsolute(file) ? path.dirname(file) : (vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? homedir());
}

/** Where the files that go with a program belong. An example is in the editor's own storage, where nobody would look. */
export function visibleFolderOf(program: string): string {
  return folderOf(program.split(path.sep).includes("globalStorage") ? "" : program);
}

/** Asks where to write something made from `program` and the files that it `needs`, suggesting its name with `ending`. */
export async function saveAs(
  program: string,
  needs: readonly string[],
  ending: string,
  contents: string | Uint8Array,
): Promise<void> {
  const defaultUri = vscode.Uri.file(path.join(visibleFolderOf(program), path.parse(program).name + ending));
  const target = await vscode.window.showSaveDialog({ defaultUri });
  if (!target) return;
  if (isAmong(target.fsPath, [program]))
    throw new InputError(t("That would replace the program itself. Choose another name."));
  if (isAmong(target.fsPath, needs))
    throw new InputError(t("{0} is a file that the program needs. Choose another file to write.", target.fsPath));
  writeFileSafely(target.fsPath, contents);
  const name = path.basename(target.fsPath);
  void vscode.window.showInformationMessage(plain(t("Saved {0}.", name)), t("Open")).then((answer) => {
    if (answer) void vscode.commands.executeCommand("vscode.open", target, vscode.ViewColumn.One);
  });
}
