import * as vscode from "vscode";
import { joinPath } from "../../../core/base/paths";
import type { FileSystem } from "../../../host/web/mirror";
import { uriOf } from "../uris";

export const keyOf = ({ fsPath }: vscode.Uri): string => joinPath(fsPath);

export function editorFileSystem(roots: () => readonly vscode.Uri[]): FileSystem {
  const { fs } = vscode.workspace;
  const { Directory } = vscode.FileType;
  return {
    roots: () => roots().map(keyOf),
    async stat(key) {
      const { type, mtime, size } = await fs.stat(uriOf(key));
      return { isFolder: (type & Directory) !== 0, modified: mtime, size };
    },
    async list(key) {
      const entries = await fs.readDirectory(uriOf(key));
      // A link to a folder may lead round in a circle.
      return entries
        .filter(([, type]) => type === Directory || !(type & Directory))
        .map(([name, type]) => ({ name, isFolder: type === Directory }));
    },
    // A copy, as the editor may give a view of a larger buffer, all of which would be sent to each worker.
    read: async (key) => new Uint8Array(await fs.readFile(uriOf(key))),
    write: async (key, bytes) => fs.writeFile(uriOf(key), bytes),
    makeFolder: async (key) => fs.createDirectory(uriOf(key)),
    remove: async (key) => fs.delete(uriOf(key), { recursive: true }),
  };
}
