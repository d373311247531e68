/** A file's lines with their tokens, and the statements on a line. */
import { t } from "../../base/l10n";
import { LIMITS } from "../../base/limits";
import { splitLines } from "../../base/text";
import type { Spelling } from "../dialects/spelling";
import type { Report } from "../report";
import { createLexer, type Lex } from "./lexer";
import { isMark, madeToken, spanIn, type Line, type Source, type Token } from "./tokens";

const CPP_LINE = /^\s*#\s*(?=define\s+\w|include\s*["<]|ifn?def\s+\w+\s*$|if\s+[!(]*(?:\d|defined|[A-Z_]{2}))/;
const CLOSING_QUOTE = /^(?:[^"\\]|\\.)*"/;

/** `#define NAME text` and `#include "file"` are `.eqv` and `.include`. Other lines for the C preprocessor are refused. */
function cppTokens(line: Line, from: number, lex: Lex, report: Report): Token[] {
  const [head, ...rest] = lex(line, from);
  const isPlainDefine = head.text === "define" && !(isMark(rest[1], "(") && rest[1].gap === "none");
  line.hasOtherText = true;
  if (isPlainDefine) return rest.length > 1 ? [{ ...head, text: ".eqv" }, ...rest] : [];
  if (head.text === "include" && rest[0]?.kind === "string") return [{ ...head, text: ".include" }, ...rest];
  const message = t("This line needs the C preprocessor. Run gcc -E -P on the file, and open the result.");
  report.error("not-supported", message, spanIn(line, 0, line.text.length));
  return [];
}

/** Adds each line to `source` as it gives it. */
export function* linesOf(source: Source, text: string, spelling: Spelling, report: Report): Iterable<Line> {
  const lex = createLexer(spelling);
  const all = splitLines(text, LIMITS.expandedLines + 1);
  /** Where a string that began on an earlier line ends. */
  let stringEnd = { index: -1, column: 0 };
  for (let index = 0; index < all.length; index++) {
    const line: Line = { source, number: index + 1, text: all[index], tokens: [], commentStart: 0 };
    source.lines.push(line);
    if (index <= stringEnd.index) line.hasOtherText = true;
    if (index >= stringEnd.index) line.tokens = lex(line, index === stringEnd.index ? stringEnd.column : 0);
    const cppMark = spelling.mayHaveCppLines && line.text[line.commentStart] === "#" && CPP_LINE.exec(line.text);
    if (cppMark) line.tokens = cppTokens(line, cppMark[0].length, lex, report);
    const last = line.tokens.at(-1);
    if (spelling.stringsSpanLines && last?.kind === "invalid" && last.text[0] === '"') {
      let closing = index + 1;
      while (closing < all.length && !CLOSING_QUOTE.test(all[closing])) closing++;
      const tail = CLOSING_QUOTE.exec(all.at(closing) ?? "")?.[0];
      if (tail) {
        const whole = [line.text.slice(last.start), ...all.slice(index + 1, closing), tail].join("\n");
        line.tokens[line.tokens.length - 1] = { ...madeToken(whole, last), kind: "string", gap: last.gap };
        line.hasOtherText = true;
        stringEnd = { index: closing, column: tail.length };
      }
    }
    yield line;
  }
}

export function statementsOf({ tokens }: Line, { semicolon }: Spelling): Token[][] {
  if (semicolon === "comment" || !tokens.some((token) => isMark(token, ";"))) return tokens.length > 0 ? [tokens] : [];
  const statements: Token[][] = [[]];
  for (const token of tokens) {
    if (isMark(token, ";")) statements.push([]);
    else statements[statements.length - 1].push(token);
  }
  return statements.filter(({ length }) => length > 0);
}
