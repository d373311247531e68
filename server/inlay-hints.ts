import type { InlayHint, Range } from "vscode-languageserver";
import { hex, hex32 } from "../core/bits";
import { wordAt } from "../core/program";
import { statementsOf, type Analysis, type Placed } from "./analysis";
import type { Settings } from "./settings";

/** VS Code cuts a line's hints at 43 characters. */
const MOST_WORDS = 3;

function isCode(statement: Placed): boolean {
  return statement.kind === "instruction" || statement.inText;
}

function labelFor({ program }: Analysis, statements: readonly Placed[], mode: Settings["hints"]): string {
  const code = statements.filter(isCode);
  const address = hex32((code[0] ?? statements[0]).address);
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

/** Each line's address and words, between its code and its comment. */
export function inlayHints(analysis: Analysis, { start, end }: Range, mode: Settings["hints"]): InlayHint[] {
  if (mode === "off") return [];
  return analysis.lines.slice(start.line, end.line + 1).flatMap((line) => {
    const statements = statementsOf(analysis, line).filter(({ size }) => size > 0);
    const label = statements.length > 0 ? labelFor(analysis, statements, mode) : "";
    const position = { line: line.number - 1, character: line.commentStart };
    const hasComment = line.commentStart < line.text.length;
    return label ? [{ position, label, paddingLeft: !hasComment, paddingRight: hasComment }] : [];
  });
}
