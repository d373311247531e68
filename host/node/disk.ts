import { createReadStream, mkdirSync, mkdtempSync, readdirSync, statSync } from "node:fs";
import { chmod, rm } from "node:fs/promises";
import path from "node:path";
import type { Disk } from "../../core/base/platform";
import { decodeText } from "../../core/base/text";
import { cannotRead } from "../../core/base/files";
import { describeFileError, diskFiles, readBytes } from "./files";
import { isAmong } from "./inputs";
import { decodeName, nativePath } from "./legacy-names";
import { ProgramFiles } from "./program-files";
import { cannotWrite, writeFileSafely } from "./write-file";

function writing<Result>(file: string, write: () => Result): Result {
  try {
    return write();
  } catch (error) {
    throw cannotWrite(file, error);
  }
}

export const disk: Disk = {
  kindOf(file) {
    try {
      const stats = statSync(nativePath(file));
      return stats.isFile() ? "file" : stats.isDirectory() ? "folder" : undefined;
    } catch {
      return undefined;
    }
  },
  stampOf(file) {
    try {
      const { mtimeMs, size } = statSync(nativePath(file));
      return { modified: mtimeMs, size };
    } catch {
      return undefined;
    }
  },
  isAmong,
  list(folder) {
    try {
      return readdirSync(nativePath(folder), { withFileTypes: true, encoding: "buffer" }).map((entry) => ({
        name: decodeName(entry.name),
        isFolder: entry.isDirectory(),
        isLink: entry.isSymbolicLink(),
      }));
    } catch (error) {
      throw cannotRead(folder, describeFileError(error));
    }
  },
  readText: (file) => decodeText(readBytes(file)),
  readBytes,
  async *readPieces(file) {
    try {
      yield* (file === "-" ? process.stdin : createReadStream(file)) as AsyncIterable<Uint8Array>;
    } catch (error) {
      throw cannotRead(file, describeFileError(error));
    }
  },
  writeText: writeFileSafely,
  writeBytes: writeFileSafely,
  makeFolder: (folder) => void writing(folder, () => mkdirSync(folder, { recursive: true })),
  makeUniqueFolder: (prefix) => writing(prefix, () => mkdtempSync(prefix)),
  makeExecutable: (file) => chmod(file, 0o755).catch((error: unknown) => Promise.reject(cannotWrite(file, error))),
  remove: (file) =>
    rm(file, { recursive: true, force: true }).catch((error: unknown) => Promise.reject(cannotWrite(file, error))),
  absolute: (file) => path.resolve(file),
  refresh: () => Promise.resolve(),
  flush: () => Promise.resolve(),
  files: diskFiles,
  openFilesIn: (folder) => new ProgramFiles(folder),
};
