import * as vscode from "vscode";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { disk, path } from "../../host/platform";
import { plain } from "./notifications";
import { uriOf } from "./uris";

/** The folder of a file; for one that is not saved yet, the workspace. */
export function folderOf(file: string): string {
  return path.isAbsolute(file)
    ? path.dirname(file)
    : (vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? path.home());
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
  const defaultUri = uriOf(path.join(visibleFolderOf(program), path.parse(program).name + ending));
  const target = await vscode.window.showSaveDialog({ defaultUri });
  if (!target) return;
  if (disk.isAmong(target.fsPath, [program]))
    throw new InputError(t("That would replace the program itself. Choose another name."));
  if (disk.isAmong(target.fsPath, needs))
    throw new InputError(t("{0} is a file that the program needs. Choose another file to write.", target.fsPath));
  if (typeof contents === "string") disk.writeText(target.fsPath, contents);
  else disk.writeBytes(target.fsPath, contents);
  await disk.flush();
  const name = path.basename(target.fsPath);
  void vscode.window.showInformationMessage(plain(t("Saved {0}.", name)), t("Open")).then((answer) => {
    if (answer) void vscode.commands.executeCommand("vscode.open", target, vscode.ViewColumn.One);
  });
}
