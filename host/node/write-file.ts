import fs from "node:fs";
import { devNull } from "node:os";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { describeFileError, readBytes } from "./files";
import { isInput } from "./inputs";
import { windowsDevice } from "./windows";

export function cannotWrite(path: string, error: unknown): InputError {
  return new InputError(t("Cannot write {0}: {1}.", path, describeFileError(error)));
}

/** What to open in order to write `path`. Throws an InputError for a file that must not be written. */
export function writablePath(path: string): string {
  if (isInput(path))
    throw new InputError(t("{0} is a file that the program needs. Choose another file to write.", path));
  const device = windowsDevice(path);
  if (device === undefined) return path;
  if (device === "NUL") return devNull;
  throw new InputError(t("Cannot write {0}: {1}.", path, t("Windows keeps this name for a device")));
}

function holds(path: string, text: string | Uint8Array): boolean {
  return readBytes(path).equals(Buffer.from(text));
}

/** Writes beside the file and renames, so that a failure leaves what was there. Throws an InputError. */
export function writeFileSafely(path: string, text: string | Uint8Array): void {
  // As when a program that --keep has left is checked again, with the same --keep.
  if (isInput(path) && holds(path, text)) return;
  const target = writablePath(path);
  try {
    if (target === devNull) return;
    const existing = fs.statSync(target, { throwIfNoEntry: false });
    // Renaming would put a new file in the place of a device, of a pipe, or of a link that leads to no file yet, and
    // would leave the old contents under a file's other names.
    const isReplaceable = existing
      ? existing.isFile() && existing.nlink <= 1
      : !fs.lstatSync(target, { throwIfNoEntry: false });
    if (!isReplaceable) return fs.writeFileSync(target, text);
    if (existing) fs.accessSync(target, fs.constants.W_OK);
    replace(existing ? fs.realpathSync(target) : target, text, existing?.mode);
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

function replace(path: string, text: string | Uint8Array, mode: number | undefined): void {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    fs.writeFileSync(temporary, text, { mode });
    if (!moved(temporary, path)) fs.writeFileSync(path, text);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

/** Windows refuses to rename over a file that a simulator has open, though it lets us write to that file. */
function moved(from: string, to: string): boolean {
  try {
    fs.renameSync(from, to);
    return true;
  } catch (error) {
    if (["EPERM", "EBUSY", "EACCES"].includes((error as NodeJS.ErrnoException).code ?? "")) return false;
    throw error;
  }
}
