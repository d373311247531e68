/** A Disk answers at once, and a browser's files do not. So this one answers from a copy of them in memory. */
import { InputError } from "../../core/base/diagnostics";
import { cannotRead, requireText } from "../../core/base/files";
import { t } from "../../core/base/l10n";
import { joinPath } from "../../core/base/paths";
import type { Disk, Paths } from "../../core/base/platform";
import { decodeText } from "../../core/base/text";
import { FOLDER, type Change, type Entry, type FileTree } from "./file-tree";
import { MemoryProgramFiles } from "./program-files";

/** The real files, behind the tree. Its paths are the tree's keys. */
export interface Backing {
  readonly tree: FileTree;
  /** Changes the tree now, and the real files soon. */
  write(change: Change): void;
  /** For a file that the tree does not hold. Rejects with an InputError. */
  read(key: string): Promise<Uint8Array>;
  refresh(keys?: readonly string[]): Promise<void>;
  flush(): Promise<void>;
}

/** The largest file that is copied unless it is named. */
export const MAX_COPIED_SIZE = 2 << 20;
const PIECE_SIZE = 1 << 20;

export function createDisk(path: Paths, backing: () => Backing, nonce: () => string): Disk {
  const keyOf = (file: string): string => joinPath(path.resolve(file));
  const entryAt = (file: string): Entry | undefined => backing().tree.get(keyOf(file));

  function readBytes(file: string): Uint8Array {
    const entry = entryAt(file);
    if (!entry) throw cannotRead(file, t("there is no such file or folder"));
    if (entry.isFolder) throw cannotRead(file, t("it is a folder"));
    if (entry.bytes) return entry.bytes;
    const reason = t("in a browser, only source and data files of up to {0} MB are read", MAX_COPIED_SIZE >> 20);
    throw cannotRead(file, reason);
  }

  function writeBytes(file: string, bytes: Uint8Array): void {
    if (entryAt(file)?.isFolder) throw new InputError(t("Cannot write {0}: {1}.", file, t("it is a folder")));
    backing().write([keyOf(file), { isFolder: false, bytes, stamp: { modified: Date.now(), size: bytes.length } }]);
  }

  /** The existing file that Windows would open for this path, whatever its letter case. Otherwise the path as it is. */
  function inAnyCase(file: string): string {
    if (entryAt(file) || !path.isAbsolute(file)) return file;
    const [folder, wanted] = [inAnyCase(path.dirname(file)), path.basename(file)];
    const alike = backing()
      .tree.namesIn(keyOf(folder))
      .filter((name) => name.toLowerCase() === wanted.toLowerCase());
    return alike.includes(wanted) ? path.join(folder, wanted) : alike.length === 1 ? path.join(folder, alike[0]) : file;
  }

  const disk: Disk = {
    kindOf: (file) => entryAt(file) && (entryAt(file)?.isFolder ? "folder" : "file"),
    stampOf: (file) => entryAt(file) && (entryAt(file)?.stamp ?? { modified: 0, size: 0 }),
    isAmong: (file, others) => others.some((other) => keyOf(other) === keyOf(file)),
    list(folder) {
      if (!entryAt(folder)?.isFolder) throw cannotRead(folder, t("there is no such file or folder"));
      const names = backing().tree.namesIn(keyOf(folder));
      return names.map((name) => ({ name, isFolder: disk.kindOf(path.join(folder, name)) === "folder" }));
    },
    readText: (file) => decodeText(readBytes(file)),
    readBytes,
    async *readPieces(file) {
      // A simulator outside the browser may have written it again, and nothing tells the copy of that.
      const bytes = await backing().read(keyOf(file));
      for (let at = 0; at < bytes.length; at += PIECE_SIZE) yield bytes.subarray(at, at + PIECE_SIZE);
    },
    writeText: (file, text) => writeBytes(file, new TextEncoder().encode(text)),
    writeBytes,
    makeFolder: (folder) => backing().write([keyOf(folder), FOLDER]),
    makeUniqueFolder(prefix) {
      const folder = prefix + nonce().slice(0, 8);
      disk.makeFolder(folder);
      return folder;
    },
    makeExecutable: () => Promise.resolve(),
    remove(file) {
      backing().write([keyOf(file)]);
      return backing().flush();
    },
    absolute: (file) => path.resolve(file),
    refresh: (files) => backing().refresh(files?.map(keyOf)),
    flush: () => backing().flush(),
    files: (openText) => ({
      resolve: (from, name) => inAnyCase(path.join(path.isAbsolute(name) ? "" : path.dirname(from), name)),
      read: (file) => openText?.(file) ?? requireText(file, disk.readText(file)),
      key: (file) => path.resolve(file),
    }),
    openFilesIn: (folder) => new MemoryProgramFiles(disk, path, folder),
  };
  return disk;
}
