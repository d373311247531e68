import type { Location, Position, Range, TextEdit } from "vscode-languageserver";
import { spanOf, type Line, type Token } from "../core/assembler/syntax/tokens";
import type { Edit, Span } from "../core/base/diagnostics";
import type { Analysis } from "./analysis";

export function rangeIn(line: number, start: number, end: number): Range {
  return { start: { line, character: start }, end: { line, character: end } };
}

export function rangeOf(place: Span | Token): Range {
  const { line, column, endColumn } = "file" in place ? place : spanOf(place);
  return rangeIn(line - 1, column - 1, endColumn - 1);
}

export function textEditOf({ span, text, takesLineBreak }: Edit): TextEdit {
  const { start, end } = rangeOf(span);
  return { range: { start, end: takesLineBreak ? { line: end.line + 1, character: 0 } : end }, newText: text };
}

export function locationOf(analysis: Pick<Analysis, "uriOf">, span: Span): Location {
  return { uri: analysis.uriOf(span.file), range: rangeOf(span) };
}

export function lineAt({ lines }: Analysis, { line }: Position): Line | undefined {
  return lines[line];
}

/** The token that the cursor is in or just after. Punctuation yields to its neighbour. */
export function tokenAt(analysis: Analysis, position: Position): Token | undefined {
  const { character } = position;
  return lineAt(analysis, position)?.tokens.findLast(
    ({ kind, start, end }) => kind !== "punctuation" && start <= character && character <= end,
  );
}
