/** How core/ reaches included files and machine files. An editor answers with the text of its open documents. */
export interface Files {
  /** The path that `name` means when the file `from` mentions it. */
  resolve(from: string, name: string): string;
  /** The decoded text. Throws an InputError that says why when there is none. */
  read(path: string): string;
  /** Equal for two spellings of one file. */
  key(path: string): string;
}
