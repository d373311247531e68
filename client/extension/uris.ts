/** Between paths and the editor's URIs. In a browser, files have whichever scheme the workspace has. */
import * as vscode from "vscode";
import { isBrowser, path } from "../../host/platform";

/** Where a browser keeps the extension's storage, which holds the examples and the programs of a check. */
const USER_DATA = "vscode-userdata";

/** The schemes of the documents that the Platform's disk has. */
export function diskSchemes(): string[] {
  const folders = vscode.workspace.workspaceFolders ?? [];
  return isBrowser ? [...new Set(["file", USER_DATA, ...folders.map(({ uri }) => uri.scheme)])] : ["file"];
}

export function isOnDisk({ scheme }: vscode.Uri): boolean {
  return diskSchemes().includes(scheme);
}

/** Use this in place of `Uri.file`. */
export function uriOf(file: string): vscode.Uri {
  return isBrowser ? vscode.Uri.parse(path.toUri(file)) : vscode.Uri.file(file);
}

/** The path as the editor spells it, to compare with a document's `fileName`. */
export function editorPathOf(file: string): string {
  return vscode.Uri.file(file).fsPath;
}

/** The language server knows a file on disk by its path alone. */
export function toServerUri(uri: vscode.Uri): string {
  return (isBrowser && isOnDisk(uri) ? vscode.Uri.file(uri.fsPath) : uri).toString();
}

export function fromServerUri(text: string): vscode.Uri {
  const uri = vscode.Uri.parse(text);
  return isBrowser && uri.scheme === "file" ? uriOf(uri.fsPath) : uri;
}
