const MEBI = 1 << 20;

/** Bounds on input, all far above real use. docs/assembly.md lists them. */
export const LIMITS = {
  /** Bytes in one file. */
  fileSize: 16 * MEBI,
  includeDepth: 32,
  includes: 1000,
  macroDepth: 64,
  /** Lines, and tokens, that a program has once its includes, macros and `.eqv` names are expanded. */
  expandedLines: 300_000,
  expandedTokens: 1_500_000,
  /** Brackets and operators inside one another, and names defined by one another. */
  expressionDepth: 200,
  /** Bytes from one `.space`, `.align` or `value:count`, and from all of a program's directives together. */
  dataSize: 64 * MEBI,
  /** Values in a memory image once its runs are expanded, and words in an export. */
  imageValues: 4 * MEBI,
  diagnostics: 1000,
} as const;
