import { mkdtempSync, rmSync } from "node:fs";
import { rm } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { cannotWrite } from "./write-file";

const WHOLLY = { recursive: true, force: true, maxRetries: 3 };

/** It is also removed if the process exits first, as at a second Ctrl+C. Throws an InputError. */
export function makeTemporaryFolder(prefix: string): { readonly path: string; readonly remove: () => Promise<void> } {
  let folder: string;
  try {
    folder = mkdtempSync(path.join(os.tmpdir(), prefix));
  } catch (error) {
    throw cannotWrite(os.tmpdir(), error);
  }
  const removeNow = (): void => {
    try {
      rmSync(folder, WHOLLY);
    } catch {
      // Windows keeps a folder in which a process is still ending.
    }
  };
  process.once("exit", removeNow);
  return { path: folder, remove: () => rm(folder, WHOLLY).finally(() => process.off("exit", removeNow)) };
}
