import * as vscode from "vscode";
import { path } from "../../host/platform";
import { isOnDisk } from "./uris";

/** A notification shows one line, so paths in it count from the workspace, or else from the folder of an open file. */
function withShortPaths(message: string): string {
  const roots = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
  const others = vscode.workspace.textDocuments
    .filter(({ uri }) => isOnDisk(uri))
    .map(({ fileName }) => path.dirname(fileName));
  return [...roots, ...others.sort((a, b) => b.length - a.length)]
    .filter((folder) => folder !== path.parse(folder).root)
    .reduce((text, folder) => text.replaceAll(folder + path.sep, ""), message);
}

/** A notification turns `[text](command:...)` into a link, and ours quote the user's file names and labels. */
export function plain(message: string): string {
  return withShortPaths(message).replaceAll("](", "] (");
}

export function reportError(error: unknown): void {
  void vscode.window.showErrorMessage(plain(error instanceof Error ? error.message : String(error)));
}

/** Runs something that the user asked for, and tells them if it fails. */
export async function reportingErrors<T>(action: () => T | Thenable<T>): Promise<T | undefined> {
  try {
    return await action();
  } catch (error) {
    reportError(error);
    return undefined;
  }
}
