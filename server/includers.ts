import { readdirSync } from "node:fs";
import path from "node:path";
import type { Files } from "../core/base/files";

export function isAssemblyFile(name: string): boolean {
  return /\.(?:asm|s|mips|inc)$/i.test(name);
}

/** Nearest first. A workspace may be a whole home folder, hence the limit. */
function assemblyFiles(roots: readonly string[], maxEntries: number): string[] {
  const found: string[] = [];
  const folders = new Set(roots);
  let seen = 0;
  for (const folder of folders) {
    if (seen > maxEntries) break;
    for (const entry of attempt(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
      seen++;
      if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
      if (entry.isDirectory()) folders.add(path.join(folder, entry.name));
      else if (isAssemblyFile(entry.name)) found.push(path.join(folder, entry.name));
    }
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
