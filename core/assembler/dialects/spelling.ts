/** What the lexer needs to know. */
export interface Spelling {
  readonly semicolon: "comment" | "separator";
  readonly hasBlockComments: boolean;
  readonly leadingZero: "octal" | "decimal";
  /** `1:` is a label, and `1b` and `1f` name the last and the next such. */
  readonly hasNumberedLabels: boolean;
  /** A macro's parameter is `%name`; or it is `name`, used as `\name`, and may be part of a word. */
  readonly parameterMark: "%" | "\\";
  readonly stringsSpanLines: boolean;
  /** A file may have been meant for the C preprocessor, whose lines would otherwise pass for comments. */
  readonly mayHaveCppLines: boolean;
}
