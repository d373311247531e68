/** The Platform of Node, on any desktop system. */
import { randomBytes } from "node:crypto";
import { homedir } from "node:os";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Platform } from "../../core/base/platform";
import { disk } from "./disk";
import { isInside } from "./files";
import { findProgram, searchedFolders } from "./find-program";
import { readResource, resourcePath } from "./resources";
import { openWorkFolder } from "./work-folder";
import { startWorker } from "./worker";

export const nodePlatform: Platform = {
  path: {
    ...path,
    isInside,
    fromUri: (uri) => fileURLToPath(uri),
    toUri: (file) => pathToFileURL(file).href,
    home: homedir,
  },
  disk,
  programs: {
    runtime: process.execPath,
    startWorker,
    require: () => undefined,
    variable: (name) => process.env[name],
    searchedFolders,
    find: findProgram,
    openWorkFolder,
  },
  resourcePath,
  readResource,
  nonce: () => randomBytes(16).toString("hex"),
  breathe: () => setImmediate(),
};
