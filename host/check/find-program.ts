/** Where a simulator is installed. */
import { accessSync, constants, statSync } from "node:fs";
import path from "node:path";

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** A relative folder of the PATH could be the student's own. An editor may start without a shell's PATH, hence `usual`. */
export function searchedFolders(usual: readonly string[]): string[] {
  const folders = [...(process.env.PATH ?? "").split(path.delimiter), ...usual];
  return folders.filter((folder) => path.isAbsolute(folder));
}

export function programIn(folders: readonly string[], name: string): string | undefined {
  const file = process.platform === "win32" ? `${name}.exe` : name;
  return folders.map((folder) => path.resolve(folder, file)).find(isProgram);
}

/** `given` is the program itself, its folder, or another name for it on the PATH. */
export function findProgram(name: string, given: string | undefined, searched: readonly string[]): string | undefined {
  if (!given) return programIn(searched, name);
  if (isProgram(given)) return path.resolve(given);
  const isName = /^[\w.-]+$/.test(given) && !statSync(given, { throwIfNoEntry: false });
  return isName ? programIn(searched, given) : programIn([given, path.join(given, "bin")], name);
}
