import { fileName, joinPath } from "../../core/base/paths";
import type { FileStamp } from "../../core/base/platform";

export interface Entry {
  readonly isFolder: boolean;
  readonly stamp?: FileStamp;
  /** Absent for a file that is only known to be there. They never change. */
  readonly bytes?: Uint8Array;
}

/** An absolute path with forward slashes, and what is now there. With no entry, all that was there has gone. */
export type Change = readonly [key: string, entry?: Entry];

export const FOLDER: Entry = { isFolder: true };

const parentOf = (key: string): string => joinPath(key, "..");

/** Files in memory. The extension and each of its workers have a tree, and keep them alike by passing on the changes. */
export class FileTree {
  private readonly entries = new Map<string, Entry>([["/", FOLDER]]);
  private readonly children = new Map<string, Set<string>>();

  /** The changes that make this tree from an empty one. */
  get contents(): Change[] {
    return [...this.entries];
  }

  get(key: string): Entry | undefined {
    return this.entries.get(key);
  }

  namesIn(key: string): string[] {
    return [...(this.children.get(key) ?? [])].sort();
  }

  apply([key, entry]: Change): void {
    if (key === "/") return;
    const parent = parentOf(key);
    if (!entry?.isFolder) for (const name of this.namesIn(key)) this.apply([joinPath(key, name)]);
    if (entry) {
      if (!this.get(parent)?.isFolder) this.apply([parent, FOLDER]);
      this.entries.set(key, entry);
      this.children.set(parent, (this.children.get(parent) ?? new Set<string>()).add(fileName(key)));
    } else {
      this.entries.delete(key);
      this.children.get(parent)?.delete(fileName(key));
    }
  }
}
