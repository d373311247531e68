import { FoldingRangeKind, SymbolKind, type DocumentSymbol, type FoldingRange } from "vscode-languageserver";
import { directiveName } from "../core/assembler/syntax/directives";
import type { Line } from "../core/assembler/syntax/tokens";
import { hex32 } from "../core/base/bits";
import type { Analysis } from "./analysis";
import { definitionsInScope, headOf, macroAround, type Definition } from "./names";
import { rangeOf } from "./positions";

function isSegment(line: Line): boolean {
  return /^\.k?(?:text|data)$/.test(directiveName(headOf(line)?.text ?? ""));
}

/** The last line with code, from `first` up to the line before the next that `ends` it. */
function lastLineOf(first: Line, ends: (line: Line) => boolean): Line {
  const { lines } = first.source;
  let last = first;
  for (let at = first.number; at < lines.length && !ends(lines[at]); at++) {
    if (lines[at].tokens.length > 0) last = lines[at];
  }
  return last;
}

function extentOf({ assembly }: Analysis, { kind, token, macro }: Definition): Line {
  if (kind !== "label" || !assembly) return (kind === "macro" && macro?.end) || token.line;
  const around = macroAround(assembly, token.line);
  return lastLineOf(
    token.line,
    (line) => headOf(line) !== line.tokens[0] || isSegment(line) || macroAround(assembly, line) !== around,
  );
}

/** The macros, constants and labels of this file. A label reaches to the next, so that it can head its lines. */
export function outline(analysis: Analysis): DocumentSymbol[] {
  const { assembly, program, lines, machineError } = analysis;
  return (assembly ? definitionsInScope(assembly) : [])
    .filter(({ token }) => token.line.source.lines === lines)
    .sort((a, b) => a.token.line.number - b.token.line.number || a.token.start - b.token.start)
    .map((definition) => {
      const { kind, token, macro } = definition;
      const label = kind === "label" ? program.labels.get(token.text) : undefined;
      const last = extentOf(analysis, definition);
      const labelKind = label?.segment === "data" ? SymbolKind.Variable : SymbolKind.Function;
      return {
        name: token.text,
        kind: kind === "label" ? labelKind : kind === "macro" ? SymbolKind.Method : SymbolKind.Constant,
        detail:
          label && machineError === undefined
            ? hex32(label.address)
            : macro?.parameters.map(({ text }) => text).join(", "),
        range: {
          start: { line: token.line.number - 1, character: kind === "label" ? token.start : 0 },
          end: { line: last.number - 1, character: last.text.length },
        },
        selectionRange: rangeOf(token),
      };
    });
}

function commentFolds(lines: readonly Line[]): FoldingRange[] {
  const isComment = (line: Line | undefined): boolean =>
    line?.tokens.length === 0 && line.commentStart < line.text.length;
  const folds: FoldingRange[] = [];
  const regions: number[] = [];
  let startLine = 0;
  lines.forEach((line, index) => {
    if (!isComment(line)) return;
    const marker = /^\W*(end)?region\b/.exec(line.text);
    if (marker && !marker[1]) regions.push(index);
    else if (marker) folds.push({ startLine: regions.pop() ?? index, endLine: index, kind: FoldingRangeKind.Region });
    if (!isComment(lines[index - 1])) startLine = index;
    if (!isComment(lines[index + 1])) folds.push({ startLine, endLine: index, kind: FoldingRangeKind.Comment });
  });
  return folds;
}

export function folding(analysis: Analysis): FoldingRange[] {
  const { assembly, lines } = analysis;
  const startsSegment = (line: Line): boolean => isSegment(line) && !(assembly && macroAround(assembly, line));
  return [
    ...lines
      .filter(startsSegment)
      .map((line) => ({ startLine: line.number - 1, endLine: lastLineOf(line, startsSegment).number - 1 })),
    ...outline(analysis).map(({ range }) => ({ startLine: range.start.line, endLine: range.end.line })),
    ...commentFolds(lines),
  ].filter(({ startLine, endLine }) => endLine > startLine);
}
