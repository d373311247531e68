import { accessSync, constants, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { InputError } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";
import { describeFileError } from "./files";

export function cannotWrite(path: string, error: unknown): InputError {
  return new InputError(t("Cannot write {0}: {1}.", path, describeFileError(error)));
}

/** Writes beside the file and renames, so that a failure leaves what was there. Throws an InputError. */
export function writeFileSafely(path: string, text: string | Uint8Array): void {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    // A device or a pipe has no contents to keep, and must not be replaced.
    if (existing && !existing.isFile()) return writeFileSync(path, text);
    if (existing) accessSync(path, constants.W_OK);
    replace(existing ? realpathSync(path) : path, text, existing?.mode);
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

function replace(path: string, text: string | Uint8Array, mode: number | undefined): void {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(temporary, text, { mode });
    if (!moved(temporary, path)) writeFileSync(path, text);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** Windows refuses to rename over a file that a simulator has open, though it lets us write to that file. */
function moved(from: string, to: string): boolean {
  try {
    renameSync(from, to);
    return true;
  } catch (error) {
    if (["EPERM", "EBUSY", "EACCES"].includes((error as NodeJS.ErrnoException).code ?? "")) return false;
    throw error;
  }
}
