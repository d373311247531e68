/** Where a simulator is installed. */
import { accessSync, constants, existsSync, statSync } from "node:fs";
import path from "node:path";
import { unquoted } from "../../core/base/paths";

function isFile(file: string, access = constants.F_OK): boolean {
  try {
    accessSync(file, access);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

function withExtension(program: string): string {
  return process.platform === "win32" && !/\.exe$/i.test(program) ? `${program}.exe` : program;
}

/** A relative folder of the PATH could be the student's own. An editor may start without a shell's PATH, hence `usual`. */
export function searchedFolders(usual: readonly string[]): string[] {
  const folders = [...(process.env.PATH ?? "").split(path.delimiter).map(unquoted), ...usual];
  return folders.filter((folder) => path.isAbsolute(folder));
}

function programIn(folders: readonly string[], name: string): string | undefined {
  const files = folders.map((folder) => path.resolve(folder, withExtension(name)));
  return files.find((file) => isFile(file, constants.X_OK));
}

/** `written` is the program itself, its folder, or another name for it on the PATH. `.exe` may be left out. */
export function findProgram(
  name: string,
  written: string | undefined,
  searched: readonly string[],
): string | undefined {
  const given = unquoted(written ?? "");
  if (!given) return programIn(searched, name);
  // A file that is no program is taken too: the error on starting it says more than "not found".
  const file = [withExtension(given), given].find((candidate) => isFile(candidate));
  if (file) return path.resolve(file);
  const isName = /^[\w.-]+$/.test(given) && !existsSync(given);
  return isName ? programIn(searched, given) : programIn([given, path.join(given, "bin")], name);
}
