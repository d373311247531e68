/** The comment `# machine-options: KEY=VALUE ...`: reading it, and editing it. */
import type { Edit, Span } from "../base/diagnostics";
import { plainPunctuation, splitLines } from "../base/text";
import { findOption } from "../machine-file/option-table";
import { textOfValue } from "../machine-file/option-values";
import type { OptionValue } from "../machine/machine";
import { addHeaderComment, isHeaderLine } from "./machine-line";

export interface WrittenOption {
  readonly name: string;
  /** Undefined if there is no `=`. */
  readonly text: string | undefined;
  readonly span: Span;
  readonly nameSpan: Span;
  readonly valueSpan: Span;
}

export interface OptionsLine {
  /** Of the whole line. */
  readonly span: Span;
  /** From the colon to the end of the line, or to a remark that starts with `#` or `//`. */
  readonly listSpan: Span;
  readonly options: readonly WrittenOption[];
  /** It comes after the first statement, and so has no effect. */
  readonly isLate: boolean;
}

const PREFIX = /^\s*(?:#+|;+|\/\/+|--+)\s*machine[-_]options?\s*:/i;
/** Spaces may stand round the `=`, but in `a= b=1` the second name is not the value of the first. */
const PAIR = /(?=[^\s,;])([^\s,;=]*)(?:\s*=(?:\s+(?=[^\s,;=]+(?:[,;]|$|\s+(?![\s=]))))?([^\s,;]*))?/g;
/** In one program. A line is read only as far as the pair that goes over it. */
export const MAX_PAIRS = 200;

function readLine(file: string, line: number, plain: string, start: number, isLate: boolean): OptionsLine {
  const spanOf = (at: number, length: number): Span => ({ file, line, column: at + 1, endColumn: at + 1 + length });
  const [list] = plain.slice(start).split(/#|\/\//, 1);
  const options: WrittenOption[] = [];
  for (const match of list.matchAll(PAIR)) {
    const [pair, name] = match;
    const [text, at] = [match.at(2), start + match.index];
    const { length } = text ?? "";
    const valueSpan = spanOf(at + pair.length - length, length);
    const option = { name, text, span: spanOf(at, pair.length), nameSpan: spanOf(at, name.length), valueSpan };
    if (options.push(option) > MAX_PAIRS) break;
  }
  return { span: spanOf(0, plain.length), listSpan: spanOf(start, list.length), options, isLate };
}

/** A program may have several, under any comment mark. Pairs are separated by spaces, commas or semicolons. */
export function findOptionsLines(file: string, text: string): OptionsLine[] {
  if (!/machine.option/i.test(text)) return [];
  let isLate = false;
  return splitLines(text).flatMap((written, index) => {
    const plain = plainPunctuation(written);
    isLate ||= !isHeaderLine(plain);
    const prefix = PREFIX.exec(plain)?.[0];
    return prefix === undefined ? [] : readLine(file, index + 1, plain, prefix.length, isLate);
  });
}

/** Puts `pairs` in place of a line's own, and keeps its remark. A line with nothing left goes. */
function rewrite({ span, listSpan, options }: OptionsLine, written: string, pairs: readonly string[]): Edit {
  const [first, last] = [options.at(0)?.span, options.at(-1)?.span];
  const hasRemark = listSpan.endColumn < span.endColumn;
  if (pairs.length === 0 && !hasRemark) return { span, text: "", takesLineBreak: true };
  if (!first || !last) return { span: listSpan, text: ` ${pairs.join(" ")}${hasRemark ? " " : ""}` };
  const separator = textAt(written, listSpan).includes(",") ? ", " : " ";
  return { span: { ...first, endColumn: last.endColumn }, text: pairs.join(separator) };
}

function textAt(line: string, { column, endColumn }: Span): string {
  return line.slice(column - 1, endColumn - 1);
}

/**
 * The edits that make a program or an image set an option, or with `undefined` stop setting it. They change the pair
 * where it stands, else add it to the last `# machine-options:` line, else write that line. To change several options,
 * apply the edits of each before asking for the next.
 */
export function editOption(file: string, text: string, name: string, value: OptionValue | undefined): Edit[] {
  const pair = value === undefined ? [] : [`${name}=${textOfValue(findOption(name)?.values, value)}`];
  const lines = findOptionsLines(file, text).filter(({ isLate }) => !isLate);
  if (lines.length === 0) return pair.map((only) => addHeaderComment(file, text, `machine-options: ${only}`));

  const isNamed = (option: WrittenOption): boolean => option.name === name;
  const naming = lines.filter(({ options }) => options.some(isNamed));
  const kept = naming.at(0)?.options.find(isNamed);
  const source = splitLines(text, lines.at(-1)?.span.line);
  return (kept || value === undefined ? naming : lines.slice(-1)).map((line) => {
    const written = source[line.span.line - 1];
    const pairs = line.options.flatMap((option) =>
      option === kept ? pair : isNamed(option) ? [] : textAt(written, option.span),
    );
    return rewrite(line, written, kept ? pairs : [...pairs, ...pair]);
  });
}
