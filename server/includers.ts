import type { Files } from "../core/base/files";
import { path } from "../host/platform";
import { walkFolders } from "../host/walk";

export function isAssemblyFile(name: string): boolean {
  return /\.(?:asm|s|mips|inc)$/i.test(name);
}

/** Nearest first. */
function assemblyFiles(roots: readonly string[], maxEntries: number): string[] {
  const found: string[] = [];
  let seen = 0;
  for (const { files, entries } of walkFolders(roots)) {
    for (const file of files) if (isAssemblyFile(file)) found.push(file);
    if ((seen += entries) > maxEntries) break;
  }
  return found;
}

/** What cannot be read includes nothing. */
function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Assembly files under these folders that may include `file`, directly or through one another. Windows ignores letter case. */
export function filesMentioning(file: string, roots: readonly string[], files: Files, maxEntries: number): string[] {
  const including = assemblyFiles(roots, maxEntries)
    .map((name) => ({ name, lines: attempt(() => files.read(name))?.match(/[.#]include.*/gi) ?? [] }))
    .filter(({ lines }) => lines.length > 0);
  const reached = new Set([file]);
  for (const target of reached) {
    for (const { name, lines } of including) {
      if (lines.some((line) => line.toLowerCase().includes(path.basename(target).toLowerCase()))) reached.add(name);
    }
  }
  return [...reached].slice(1);
}
