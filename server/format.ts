import type { Range, TextEdit } from "vscode-languageserver";
import { dialectOf } from "../core/assembler/dialects/dialects";
import { directiveName } from "../core/assembler/syntax/directives";
import { commentMayBeNumber } from "../core/assembler/syntax/lexer";
import { isMark, skipLabels, type Line, type Token } from "../core/assembler/syntax/tokens";
import { displayWidth, padToWidth, plainPunctuation } from "../core/base/text";
import { statementsOf, type Analysis } from "./analysis";
import { headOf } from "./names";
import { rangeIn } from "./positions";

const STEP = 4;
const LEAST_INDENT = 8;
/** Longer labels and statements push their own line out rather than move every line. */
const MOST_INDENT = 20;
const MOST_COMMENT_COLUMN = 56;
const MNEMONIC_WIDTH = 8;
const AT_MARGIN = /^\.(?:k?text|k?data|globl|extern|macro|end_macro|include|eqv)$/;

interface Parts {
  readonly line: Line;
  readonly labels: string;
  readonly statement: string;
  readonly comment: string;
  readonly atMargin: boolean;
  readonly inData: boolean;
}

const roundUp = (width: number): number => Math.ceil(width / STEP) * STEP;
const written = ({ line, start, end }: Token): string => line.text.slice(start, end);

/** Whether tokens touch, or have a space or a comma between them, can change their meaning, so each gap keeps its kind. */
function gapBefore(token: Token, previous: Token): string {
  const between = plainPunctuation(token.line.text.slice(previous.end, token.start));
  return (between.includes(",") ? ", " : between === "" ? "" : " ") + (between.includes("#") ? "#" : "");
}

function statementOf([head, ...operands]: readonly Token[], atMargin: boolean): string {
  if (!head) return "";
  const rest = operands.map((token, index) => gapBefore(token, operands[index - 1] ?? head) + written(token)).join("");
  const hasColumn = rest.startsWith(" ") && !atMargin && head.kind === "name";
  return (hasColumn ? padToWidth(written(head), MNEMONIC_WIDTH - 1) : written(head)) + rest;
}

function partsOf(analysis: Analysis, line: Line, inData: boolean): Parts {
  const { tokens, text, commentStart } = line;
  const at = skipLabels(tokens);
  const atMargin = AT_MARGIN.test(directiveName(tokens[at]?.text ?? "")) || isMark(tokens[at + 1], "=");
  const labels = tokens
    .slice(0, at)
    .map((token, index) => written(token) + (index % 2 === 1 ? " " : ""))
    .join("")
    .trimEnd();
  const tail = text.slice(tokens.at(-1)?.end ?? commentStart);
  const isAssembled = statementsOf(analysis, line).some(
    (statement) => statement.kind === "data" || statement.words.length > 0,
  );
  // On a line with an error, `#1` may yet turn out to be an operand.
  const keepsTail = tokens.length > at && !isAssembled && commentMayBeNumber(line);
  // Outside MARS's dialect, a comma or a space may be all that tells a directive's or a macro's operands apart.
  const isPlain =
    dialectOf(analysis.machine).handlers === undefined ||
    (isAssembled && statementsOf(analysis, line).length === 1 && tokens[at]?.text[0] !== ".");
  const ending = keepsTail ? tail.trimEnd() : /^\s*,/.test(tail) && tokens.length > at ? "," : "";
  const statement = isPlain
    ? statementOf(tokens.slice(at), atMargin) + ending
    : text.slice(tokens.at(at)?.start ?? commentStart, commentStart).trim();
  return { line, labels, statement, comment: keepsTail ? "" : text.slice(commentStart).trimEnd(), atMargin, inData };
}

function indentFor(parts: readonly Parts[]): number {
  const widths = parts.filter(({ statement }) => statement).map(({ labels }) => roundUp(displayWidth(labels) + 1));
  return widths.reduce((widest, width) => (width <= MOST_INDENT ? Math.max(widest, width) : widest), LEAST_INDENT);
}

function codeOf({ labels, statement, atMargin }: Parts, indent: number): string {
  if (!statement) return labels;
  return padToWidth(labels ? `${labels} ` : "", atMargin ? 0 : indent) + statement;
}

/** Lines with no blank line between them share a column for their comments. */
function formatBlock(block: readonly Parts[], indentOf: (parts: Parts) => number): string[] {
  const codes = block.map((parts) => codeOf(parts, indentOf(parts)));
  const widths = codes.map((code, index) => (code && block[index].comment ? roundUp(displayWidth(code) + 2) : 0));
  const column = widths.reduce((widest, width) => (width <= MOST_COMMENT_COLUMN ? Math.max(widest, width) : widest), 0);
  let trailsAt = -1;
  return block.map((parts, index) => {
    const { comment, line } = parts;
    if (line.hasOtherText) return line.text;
    const isContinued = !codes[index] && line.commentStart > 0 && line.commentStart === trailsAt;
    trailsAt =
      comment && (codes[index] || isContinued) && displayWidth(codes[index]) + 2 <= column ? line.commentStart : -1;
    if (!comment) return codes[index];
    if (codes[index]) return padToWidth(`${codes[index]}  `, column) + comment;
    return " ".repeat(isContinued ? column : line.commentStart === 0 ? 0 : indentOf(parts)) + comment;
  });
}

/** Aligns labels, mnemonics, operands and comments. Only white space and commas change, so no word can. */
export function format(analysis: Analysis, range?: Range): TextEdit[] {
  let inData = false;
  const all = analysis.lines.map((line) => {
    const segment = /^\.k?(text|data)$/.exec(directiveName(headOf(line)?.text ?? ""));
    if (segment) inData = segment[1] === "data";
    return partsOf(analysis, line, inData);
  });
  const indents = [false, true].map((data) => indentFor(all.filter((parts) => parts.inData === data)));
  const blocks: Parts[][] = [[]];
  for (const parts of all) {
    blocks[blocks.length - 1].push(parts);
    if (!parts.labels && !parts.statement && !parts.comment) blocks.push([]);
  }
  const formatted = blocks.flatMap((block) => formatBlock(block, (parts) => indents[Number(parts.inData)]));
  return analysis.lines.flatMap(({ text, tokens }, index) => {
    const isWanted = !range || (index >= range.start.line && index <= range.end.line);
    const isKept = !isWanted || formatted[index] === text || tokens.some(({ kind }) => kind === "invalid");
    return isKept ? [] : [{ range: rangeIn(index, 0, text.length), newText: formatted[index] }];
  });
}
