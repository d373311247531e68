/** Finds the end of an item that could not be read. */
import type { Cursor } from "./cursor";

/** SystemVerilog's blocks that we do not read. Each ends with `end` and its word. */
const UNSUPPORTED_BLOCKS = ["class", "interface", "program", "property", "sequence", "clocking", "checker", "config"];

/** The words that start an item of SystemVerilog which we do not read. */
export const UNSUPPORTED_WORDS: ReadonlySet<string> = new Set([
  ...UNSUPPORTED_BLOCKS,
  ...[
    "assert",
    "assume",
    "cover",
    "covergroup",
    "final",
    "bind",
    "alias",
    "let",
    "export",
    "timeunit",
    "timeprecision",
    "virtual",
  ],
]);

const OPENERS = new Set([
  "begin",
  "case",
  "casez",
  "casex",
  "fork",
  "function",
  "task",
  "specify",
  "generate",
  "primitive",
]);
const CLOSERS = new Set([
  "end",
  "endcase",
  "join",
  "join_any",
  "join_none",
  "endfunction",
  "endtask",
  "endspecify",
  "endgenerate",
  "endprimitive",
]);
const MODULE_BOUNDS = new Set(["<end>", "module", "endmodule"]);

/** Moves past the item that starts at `start`, and at least to where its error was found. */
export function skipItem(cursor: Cursor, start: number): void {
  const failedAt = cursor.position;
  cursor.moveTo(start);
  const word = cursor.token.text;
  const closer = UNSUPPORTED_BLOCKS.includes(word) ? `end${word}` : undefined;
  let [blocks, brackets] = [0, 0];
  do {
    const { kind, text } = cursor.take();
    blocks += Number(OPENERS.has(kind)) - Number(CLOSERS.has(text));
    brackets += Number(kind === "(" || kind === "{") - Number(kind === ")" || kind === "}");
    const isOver = closer ? text === closer : blocks <= 0 && (CLOSERS.has(text) || (kind === ";" && brackets <= 0));
    if (isOver && cursor.position >= failedAt && !cursor.is("else")) break;
  } while (!MODULE_BOUNDS.has(cursor.token.kind));
  cursor.skipEndLabel();
}
