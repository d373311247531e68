/**
 * The assembler proposes a fix from what it sees in one line. Whether that mends the program shows only when the program
 * is assembled again, so each fix is tried before it is offered. It must remove its problem, and bring no new error.
 *
 * A line's first mistake hides its second: `mov t0, 5` has two. If a fix uncovers an error in its own line, and that has
 * a fix too, the two are offered as one.
 */
import { TextDocument } from "vscode-languageserver-textdocument";
import { replacement } from "../core/assembler/report";
import { textOf } from "../core/assembler/syntax/tokens";
import type { Diagnostic, Edit, Fix, Span } from "../core/base/diagnostics";
import { splitLines } from "../core/base/text";
import { analyse, type Analysis } from "./analysis";
import { textEditOf } from "./positions";

/** Characters to assemble for one request. The editor asks whenever the cursor moves, so past this nothing is tried. */
const BUDGET = 1_000_000;
const MOST_STEPS = 4;

/** Until these are mended the statements are not read, or not for their machine. Errors that then show were there before. */
const HIDES_STATEMENTS = new Set(["machine", "machine-line", "machine-option", "pasted-table"]);

export interface Offer {
  readonly fix: Fix;
  readonly diagnostic: Diagnostic;
  /** It was the likeliest, before any was tried. */
  readonly isPreferred: boolean;
}

function withEdits({ program, surroundings }: Analysis, edits: readonly Edit[]): Analysis {
  const { files } = surroundings;
  const read = (file: string): string => {
    const own = edits.filter(({ span }) => span.file === file).map(textEditOf);
    return TextDocument.applyEdits(TextDocument.create(file, "", 0, files.read(file)), own);
  };
  return analyse(program.file, { ...surroundings, files: { ...files, read } });
}

/** The line that a place is in after the edits. */
function lineAfter({ file, line, column }: Span, edits: readonly Edit[]): number {
  const isBefore = ({ span }: Edit): boolean =>
    span.file === file && (span.line < line || (span.line === line && span.endColumn <= column));
  const added = ({ text, takesLineBreak }: Edit): number => splitLines(text).length - (takesLineBreak ? 2 : 1);
  return edits.filter(isBefore).reduce((sum, edit) => sum + added(edit), line);
}

/** What is wrong after the edits, and was either `target` or not there before. */
function leftOver(before: Analysis, after: Analysis, target: Diagnostic, edits: readonly Edit[]): Diagnostic[] {
  const keyOf = ({ code, span }: Diagnostic, made: readonly Edit[]): string =>
    `${code} ${lineAfter(span, made)} ${span.file}`;
  const known = new Map<string, number>();
  for (const other of before.diagnostics) {
    const key = keyOf(other, edits);
    known.set(key, (known.get(key) ?? 0) + Number(other !== target));
  }
  const targetKey = keyOf(target, edits);
  return after.diagnostics.filter((found) => {
    const key = keyOf(found, []);
    const isError =
      found.severity === "error" && (!HIDES_STATEMENTS.has(target.code) || found.code.startsWith("machine"));
    const allowed = known.get(key) ?? 0;
    known.set(key, allowed - 1);
    return allowed <= 0 && (isError || key === targetKey);
  });
}

function staysInLine({ edits }: Fix, { file, line }: Span): boolean {
  return edits.every(
    ({ span, text, takesLineBreak }) =>
      span.file === file && span.line === line && !takesLineBreak && !/[\r\n]/.test(text),
  );
}

/** One fix that turns a line into what it is in `after`. It leaves the line's unchanged start and end alone. */
function rewriteLine(before: Analysis, after: Analysis, { file, line }: Span): Fix | undefined {
  const [old, mended] = [before, after].map(
    ({ assembly }) => assembly?.sources.find((source) => source.file === file)?.lines[line - 1],
  );
  if (!old || !mended?.tokens.length) return undefined;
  const shortest = Math.min(old.text.length, mended.text.length);
  let [start, tail] = [0, 0];
  while (start < shortest && old.text[start] === mended.text[start]) start++;
  while (start + tail < shortest && old.text.at(-1 - tail) === mended.text.at(-1 - tail)) tail++;
  const span = { file, line, column: start + 1, endColumn: old.text.length - tail + 1 };
  const statement = textOf({ first: mended.tokens[0], last: mended.tokens[mended.tokens.length - 1] });
  return replacement(span, mended.text.slice(start, mended.text.length - tail), statement);
}

function workingFix(analysis: Analysis, target: Diagnostic, fix: Fix): Fix | undefined {
  const place = fix.edits[0].span;
  let after = withEdits(analysis, fix.edits);
  for (let step = 1; ; step++) {
    const [problem] = leftOver(analysis, after, target, fix.edits);
    if (!problem) return step === 1 ? fix : rewriteLine(analysis, after, place);
    const next = problem.fixes?.[0];
    if (step === MOST_STEPS || !next || !staysInLine(fix, place) || !staysInLine(next, place)) return undefined;
    after = withEdits(after, next.edits);
  }
}

/** The fixes to offer for some diagnostics of a file. One that mends several of them comes once, with the first. */
export function workingFixes(analysis: Analysis, shown: readonly Diagnostic[]): Offer[] {
  const proposed = new Map<Fix, Offer>();
  for (const diagnostic of shown) {
    for (const [index, fix] of (diagnostic.fixes ?? []).entries()) {
      if (!proposed.has(fix)) proposed.set(fix, { fix, diagnostic, isPreferred: index === 0 });
    }
  }
  const lines = analysis.assembly?.sources.flatMap((source) => source.lines);
  const size = lines?.reduce((sum, { text }) => sum + text.length, 0) ?? analysis.text.length;
  if (size * proposed.size > BUDGET) return [...proposed.values()];
  return [...proposed.values()].flatMap((offer) => {
    // An error in a macro is shown at the call too, as a copy.
    const target = analysis.diagnostics.find(({ fixes }) => fixes === offer.diagnostic.fixes);
    const fix = target && workingFix(analysis, target, offer.fix);
    return fix ? { ...offer, fix } : [];
  });
}
