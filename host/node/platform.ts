/** The Platform of Node, on any desktop system. */
import { readdirSync, statSync } from "node:fs";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import type { Disk, Platform } from "../../core/base/platform";
import { decodeText } from "../../core/base/text";
import { cannotRead, describeFileError, readBytes } from "../files";
import { writeFileSafely } from "../write-file";
import { findProgram, searchedFolders } from "./find-program";
import { openWorkFolder } from "./work-folder";

const disk: Disk = {
  kindOf(file) {
    try {
      const stats = statSync(file);
      return stats.isFile() ? "file" : stats.isDirectory() ? "folder" : undefined;
    } catch {
      return undefined;
    }
  },
  list(folder) {
    try {
      return readdirSync(folder, { withFileTypes: true }).map((entry) => ({
        name: entry.name,
        isFolder: entry.isDirectory(),
      }));
    } catch (error) {
      throw cannotRead(folder, describeFileError(error));
    }
  },
  readText: (file) => decodeText(readBytes(file)),
  writeText: writeFileSafely,
  absolute: (file) => path.resolve(file),
};

export const nodePlatform: Platform = {
  disk,
  programs: { variable: (name) => process.env[name], searchedFolders, find: findProgram, openWorkFolder },
  breathe: () => setImmediate(),
};
