import type { InlayHint, Range } from "vscode-languageserver";
import type { Line } from "../core/assembler/syntax/tokens";
import { hex } from "../core/base/bits";
import { displayWidth } from "../core/base/text";
import { wordAt } from "../core/machine/program";
import { statementsOf, type Analysis, type Placed } from "./analysis";
import type { Settings } from "./settings";

/** VS Code cuts a line's hints here, unless the file is in our own language, which lifts the limit. */
const MOST_CHARACTERS = 43;
const MOST_WORDS = 3;
/** A longer line pushes its own hint out rather than move them all. */
const WIDEST_COLUMN = 48;

function isCode(statement: Placed): boolean {
  return statement.kind === "instruction" || statement.inText;
}

function labelFor({ program }: Analysis, statements: readonly Placed[], mode: Settings["hints"]): string {
  const code = statements.filter(isCode);
  const { address: first } = code[0] ?? statements[0];
  // Beside two side bars there is little room, and a lab machine's addresses are short.
  const address = hex(first, first > 0xffff ? 8 : 4);
  const count = code.reduce((sum, { size }) => sum + size / 4, 0);
  const words = code
    .slice(0, MOST_WORDS)
    .flatMap((statement) =>
      Array.from({ length: Math.min(statement.size / 4, MOST_WORDS) }, (_, index) => statement.address + 4 * index),
    )
    .slice(0, count > MOST_WORDS ? MOST_WORDS - 1 : MOST_WORDS)
    .map((at) => wordAt(program, at));
  const isBroken =
    words.includes(undefined) ||
    code.some((statement) => statement.kind === "instruction" && statement.words.length === 0);
  if (isBroken || count === 0) return mode === "word" ? "" : address;
  const shown =
    words.map((word) => hex(word ?? 0)).join(" ") + (count > words.length ? ` +${count - words.length}` : "");
  return mode === "word" ? shown : `${address}: ${shown}`;
}

/** Where the text ends on the screen. The editor does not say how wide its tabs are, and four is its default. */
function screenWidth(text: string): number {
  if (!text.includes("\t")) return displayWidth(text);
  const pieces = text.split("\t");
  return pieces.reduce((width, piece, index) => (index === 0 ? 0 : width + 4 - (width % 4)) + displayWidth(piece), 0);
}

function hintColumn({ text, commentStart }: Line): number {
  const before = text.slice(0, commentStart);
  return before.endsWith("  ") ? screenWidth(before) : Math.max(screenWidth(before), screenWidth(before.trimEnd()) + 2);
}

/** Each line's address and words, between its code and its comment, padded into one column as in a listing. */
export function inlayHints(
  analysis: Analysis,
  { start, end }: Range,
  mode: Settings["hints"],
  isCut = false,
): InlayHint[] {
  if (mode === "off") return [];
  const column = analysis.lines.reduce((widest, line) => {
    const wanted = line.tokens.length > 0 ? hintColumn(line) : 0;
    return wanted > widest && wanted <= WIDEST_COLUMN && statementsOf(analysis, line).some(isCode) ? wanted : widest;
  }, 0);
  return analysis.lines.slice(start.line, end.line + 1).flatMap((line) => {
    const { number, text, commentStart } = line;
    const statements = statementsOf(analysis, line).filter(({ size }) => size > 0);
    const label = statements.length > 0 ? labelFor(analysis, statements, mode) : "";
    if (!label) return [];
    const gap = Math.max(column, hintColumn(line)) - screenWidth(text.slice(0, commentStart));
    const padding = " ".repeat(isCut ? Math.min(gap, MOST_CHARACTERS - label.length - 1) : gap);
    return {
      position: { line: number - 1, character: commentStart },
      label: padding + label + (commentStart < text.length ? " " : ""),
      paddingRight: true,
    };
  });
}
