/** A stretch of one line. Lines and columns count from 1, in UTF-16 units; `endColumn` is just past the end. */
export interface Span {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endColumn: number;
}

export interface Edit {
  readonly span: Span;
  readonly text: string;
  /** The span ends its line, and the line break after it is replaced too. */
  readonly takesLineBreak?: boolean;
}

export interface Fix {
  readonly title: string;
  readonly edits: readonly Edit[];
}

export interface Diagnostic {
  readonly severity: "error" | "warning" | "hint";
  /** A stable kebab-case name, by which users look a diagnostic up or switch it off. */
  readonly code: string;
  /** The cause and the remedy. */
  readonly message: string;
  readonly span: Span;
  /** Other places involved, such as the call of the macro that holds the error. */
  readonly related?: readonly { readonly span: Span; readonly message: string }[];
  readonly fixes?: readonly Fix[];
  /** Built-in machines on which this would be no error. The loader turns them into fixes. */
  readonly machines?: readonly string[];
  /** The dialect in which the problem would go away. The loader turns it into a fix. */
  readonly dialect?: string;
}

/** Input that cannot be used at all: bad usage, an unreadable file or a bad machine. The message is for the user. */
export class InputError extends Error {
  constructor(
    message: string,
    readonly diagnostics: readonly Diagnostic[] = [],
  ) {
    super(message);
  }
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === "error");
}

export function formatPlace({ file, line, column }: Span): string {
  return `${file}:${line}:${column}`;
}

/** `FILE:LINE:COLUMN: error: ...`, then a `note:` line for each related place. Editors parse these words. */
export function formatDiagnostic({ severity, message, span, related = [] }: Diagnostic): string {
  const notes = related.map((note) => `\n${formatPlace(note.span)}: note: ${note.message}`);
  return `${formatPlace(span)}: ${severity}: ${message}${notes.join("")}`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** An InputError is given, not thrown. */
export function orRefusal<Result>(work: Promise<Result>): Promise<Result | InputError> {
  return work.catch((error: unknown) => {
    if (error instanceof InputError) return error;
    throw error;
  });
}
