/** Bounds on Verilog, all far above what a CPU needs. docs/verilog.md lists them. */
export const VERILOG_LIMITS = {
  /** Macros inside macros, and includes inside includes. */
  macroDepth: 64,
  /** Tokens of one file, once its macros and includes are expanded. */
  tokens: 1_000_000,
  /** Expressions, statements or `generate` blocks inside one another. */
  nesting: 600,
  /** Instances inside instances, and calls inside calls. */
  depth: 200,
  /** Instances and `generate` blocks in a design. */
  scopes: 20_000,
  /** Operators, operands and statements in a design, each counted once for every 32 bits of its width. */
  designSize: 500_000,
  width: 1 << 16,
  /** Entries of one array. */
  arrayLength: 2 ** 32,
  /** Steps of the functions that compute a design's parameters. */
  constantSteps: 500_000,
  /** Rounds of loops while no time passes. */
  loopRounds: 1 << 26,
  /** Non-blocking assignments that wait at one time, for each 32 bits. */
  pendingWrites: 1 << 21,
  /** Of the parts of large arrays that hold differing values. */
  memoryBytes: 64 << 20,
  errors: 20,
} as const;
