import { InputError } from "./diagnostics";
import { t } from "./l10n";
import { isBinary } from "./text";

/** How core/ reaches included files and machine files. An editor answers with the text of its open documents. */
export interface Files {
  /** The path that `name` means when the file `from` mentions it. */
  resolve(from: string, name: string): string;
  /** The decoded text. Throws an InputError that says why when there is none. */
  read(path: string): string;
  /** Equal for two spellings of one file. */
  key(path: string): string;
}

export function cannotRead(file: string, reason: string): InputError {
  return new InputError(t("Cannot read {0}: {1}.", file, reason));
}

export function requireText(file: string, text: string): string {
  if (isBinary(text)) throw cannotRead(file, t("it is a binary file, not text"));
  return text;
}

/** The files that a running program opens have the descriptors from the first, up to but not including the second. */
export const [FIRST_DESCRIPTOR, DESCRIPTORS] = [3, 32];

export function outsideOwnFolder(name: string): InputError {
  return new InputError(
    t("The program tried to open {0}, outside its own folder. Put the file beside the program.", name),
  );
}
