import type { FolderEntry } from "../core/base/platform";
import { isPassedOver } from "./passed-over";
import { disk, path } from "./platform";

/** A folder that cannot be read has none. */
export function entriesIn(folder: string): FolderEntry[] {
  try {
    return disk.list(folder);
  } catch {
    return [];
  }
}

/**
 * Each folder under `roots`, nearest first, without hidden ones and packages. A workspace may be a whole home folder, so
 * the caller must stop at some limit. `entries` counts what is left out too.
 */
export function* walkFolders(roots: readonly string[]): Generator<{ files: string[]; entries: number }> {
  const folders = new Set(roots);
  for (const folder of folders) {
    const entries = entriesIn(folder);
    const files: string[] = [];
    for (const { name, isFolder } of entries) {
      if (isPassedOver(name)) continue;
      if (isFolder) folders.add(path.join(folder, name));
      else files.push(path.join(folder, name));
    }
    yield { files, entries: entries.length };
  }
}
