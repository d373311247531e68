/**
 * Programs are pasted from the table of a lab report or a test sheet, with an address before each instruction and its
 * word or a remark after it. Such a line has an error already. This finds the instruction in it, and replaces the
 * errors of all such lines with one, whose fix turns everything else into comments.
 */
import type { Diagnostic, Edit } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import { plainPunctuation } from "../../base/text";
import { DIALECTS } from "../dialects/dialects";
import { hasShape, type Vocabulary } from "../encode/forms";
import { Report } from "../report";
import { createLexer } from "../syntax/lexer";
import { parseOperands } from "../syntax/operands";
import { spanIn, type Line, type Source } from "../syntax/tokens";
import { wordsInComment } from "./comment-words";

const LONGEST_ROW = 500;
const LONGEST_OPERANDS = 80;
/** Cells of numbers: a row's number, its address, its word. A lone `1:` is a label of other assemblers. */
const LEADING_CELLS = /^[\s|]*(?![1-9]:\s*[a-z.]|[1-9]:\s*$)(?:(?:\d[\da-fx_]*h?|[\da-f]{8})[:.]?(?:[\s|]+|$))*/i;
const LABELS_AND_MNEMONIC = /^((?:[\p{L}_][\p{L}\w.]*\s*:[\s|]*)*)([a-z][\w.]*)(?=[\s|$(]|$)/iu;
const CELL_END = /^(?:\t|\s*\||\s\s)/;
const REMARK = /[=≠<>→]|[^\0-\x7f]/;
const COMMENT = /^(?:#|;|\/\/)/;

interface Row {
  readonly line: Line;
  /** Labels and instruction; empty in a heading. */
  readonly code: string;
  readonly rest: string;
}

const trimCells = (text: string): string => text.replace(/^[\s|]+|[\s|]+$/g, "");

function areOperands(text: string, name: string, like: Line, vocabulary: Vocabulary): boolean {
  const line = { ...like, text: text.replace(/#(?=[-+(\d])/g, " ") };
  const tokens = createLexer(DIALECTS.mars.spelling)(line);
  const operands = line.commentStart === text.length ? parseOperands(tokens, 0, new Report()) : undefined;
  return operands !== undefined && (vocabulary.find(name)?.forms ?? []).some((form) => hasShape(form, operands));
}

/** Where the operands at the start of `text` end: with the first cell that completes them, else as late as can be. */
function operandsEnd(text: string, name: string, line: Line, vocabulary: Vocabulary): number | undefined {
  const cuts = [...text.slice(0, LONGEST_OPERANDS).matchAll(/(?<![\s,])(?:[\s|(]|$)/g)].map(({ index }) => index);
  const cellEnds = cuts.filter((cut) => CELL_END.test(text.slice(cut)));
  return [...cellEnds, ...cuts.toReversed()].find((cut) => areOperands(text.slice(0, cut), name, line, vocabulary));
}

function rowOf(line: Line, vocabulary: Vocabulary): Row | undefined {
  const plain = plainPunctuation(line.text);
  const start = LEADING_CELLS.exec(plain)?.[0].length ?? 0;
  const [head, labels, name] = LABELS_AND_MNEMONIC.exec(plain.slice(start)) ?? [];
  if (!head) return undefined;
  const from = start + head.length;
  const leading = trimCells(line.text.slice(0, start));
  const isInTable = leading !== "" || plain.trimStart()[0] === "|";
  // In a table the cell is the instruction, even where it has an error of its own.
  const cell = isInTable
    ? /^(?:\s+(?![01]{6}|0x|[\da-f]{8})[^\s|](?:,\t|[^\t|])*)?/i.exec(plain.slice(from))
    : undefined;
  const length = operandsEnd(plain.slice(from), name, line, vocabulary) ?? cell?.[0].length;
  if (length === undefined || (!vocabulary.find(name) && (leading === "" || !/[\t|$]/.test(plain)))) return undefined;
  const trailing = trimCells(line.text.slice(from + length));
  const remark = plainPunctuation(trailing);
  const [beforeComment] = remark.split(/#|;|\/\//, 1);
  const isRemark =
    !/^\(\s*\$\w*\s*(?:\)|$)/.test(remark) &&
    (REMARK.test(beforeComment) || wordsInComment(beforeComment, 0).length > 0);
  if (!isInTable && !isRemark) return undefined;
  const indent = isInTable ? "" : line.text.slice(0, start);
  const code = indent + labels.replaceAll("|", "") + line.text.slice(start + labels.length, from + length).trimEnd();
  return { line, code, rest: [leading, trailing.replace(COMMENT, "").trim()].filter(Boolean).join("\t") };
}

/** The heading of a table, the rule under it, or a row with an address and no instruction. */
function isFiller({ text }: Line): boolean {
  const isEmptyRow = /\d/.test(text) && LEADING_CELLS.exec(text)?.[0] === text;
  return isEmptyRow || (!/[$"]|^\s*\.|:\s/.test(text) && /^\s*\||\S\t+\S.*\t|[^\0-\x7f]\s+[^\0-\x7f]/.test(text));
}

function editOf({ line, code, rest }: Row): Edit {
  return { span: spanIn(line, 0, line.text.length), text: [code, rest && `# ${rest}`].filter(Boolean).join("  ") };
}

export function mergePastedRows(
  diagnostics: Diagnostic[],
  sources: readonly Source[],
  vocabulary: Vocabulary,
): Diagnostic[] {
  const lineOf = ({ span }: Diagnostic): Line | undefined =>
    sources.find(({ file }) => file === span.file)?.lines[span.line - 1];
  const wrong = new Set(
    diagnostics.filter(({ severity, code }) => severity === "error" && code !== "limit").map(lineOf),
  );
  const rows = new Map<Line | undefined, Row>();
  const others: Line[] = [];
  for (const line of wrong) {
    if (!line || line.text.length > LONGEST_ROW) continue;
    const row = rowOf(line, vocabulary);
    if (row) rows.set(line, row);
    else others.push(line);
  }
  const [first] = rows.values();
  if (!first) return diagnostics;
  const count = rows.size;
  const labels = new Set([...rows.values()].flatMap(({ code }) => code.match(/[^\s:]+(?=\s*:)/g) ?? []));
  for (const line of others.filter(isFiller)) rows.set(line, { line, code: "", rest: line.text.trim() });
  const merged: Diagnostic = {
    severity: "error",
    code: "pasted-table",
    message: t(
      "This line has an address, a word or a remark beside its instruction, as in a table. Put those after a #. Lines like this: {0}.",
      count,
    ),
    span: spanIn(first.line, 0, first.line.text.length),
    fixes: [{ title: t("Turn the rest of each line into a comment"), edits: [...rows.values()].map(editOf) }],
  };
  const isAboutRow = (diagnostic: Diagnostic): boolean => {
    const [line, { code, span }] = [lineOf(diagnostic), diagnostic];
    const marked = line?.text.slice(span.column - 1, span.endColumn - 1) ?? "";
    return code !== "limit" && (rows.has(line) || (code === "undefined-name" && labels.has(marked)));
  };
  return [merged, ...diagnostics.filter((diagnostic) => !isAboutRow(diagnostic))];
}
