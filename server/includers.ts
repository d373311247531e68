import { readdirSync } from "node:fs";
import path from "node:path";
import type { Files } from "../core/base/files";

/** A workspace may be a whole home folder, and a rename must still answer. */
const MOST_ENTRIES = 20_000;

function assemblyFiles(roots: readonly string[]): string[] {
  const found: string[] = [];
  const folders = new Set(roots);
  let seen = 0;
  for (const folder of folders) {
    if (seen > MOST_ENTRIES) break;
    for (const entry of attempt(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
      seen++;
      if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
      if (entry.isDirectory()) folders.add(path.join(folder, entry.name));
      else if (/\.(?:asm|s|mips|inc)$/i.test(entry.name)) found.push(path.join(folder, entry.name));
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
export function filesMentioning(file: string, roots: readonly string[], files: Files): string[] {
  const including = assemblyFiles(roots)
    .map((name) => ({ name, lines: attempt(() => files.read(name))?.match(/\.include.*/gi) ?? [] }))
    .filter(({ lines }) => lines.length > 0);
  const reached = new Set([file]);
  for (const target of reached) {
    for (const { name, lines } of including) {
      if (lines.some((line) => line.toLowerCase().includes(path.basename(target).toLowerCase()))) reached.add(name);
    }
  }
  return [...reached].slice(1);
}
