/** Where a piece of Verilog was written. Every token knows its place, also when a macro brought it. */
import type { Span } from "../../base/diagnostics";

export interface SourceFile {
  /** With forward slashes. */
  readonly path: string;
  readonly text: string;
}

export const isSystemVerilog = ({ path }: SourceFile): boolean => /\.svh?$/i.test(path);

export interface Token {
  /** A keyword or a symbol is its own kind. The others are in angle brackets, such as `<name>`. */
  readonly kind: string;
  readonly text: string;
  /** Where it is spelt, which may be in the definition of a macro. */
  readonly file: SourceFile;
  readonly offset: number;
  readonly end: number;
  /** What is between it and the token before. A line break after a backslash is a space. */
  readonly gap: "none" | "space" | "line";
  /** The call of the macro whose definition it comes from, with its arguments. */
  readonly call?: Extent;
}

/** A run of tokens. Every node of the syntax tree is one, and every part of a design has one. */
export interface Extent {
  readonly first: Token;
  readonly last: Token;
}

export const extentOf = (token: Token): Extent => ({ first: token, last: token });

/** Replaces the text between two offsets of a file. */
export interface TextEdit {
  readonly file: SourceFile;
  readonly offset: number;
  readonly end: number;
  readonly text: string;
}

/** The token that stands for this one in the running text: itself, or the start or end of a macro's call. */
export function outsideMacros(token: Token, side: keyof Extent = "first"): Token {
  let outer = token;
  while (outer.call) outer = outer.call[side];
  return outer;
}

/** False if they are in different files. */
export function comesAfter(token: Token, other: Token): boolean {
  const one = outsideMacros(token);
  const two = outsideMacros(other);
  return one.file === two.file && one.offset > two.offset;
}

export function replacing({ first, last }: Extent, text: string): TextEdit {
  const isOneCall = first.call === last.call;
  const [from, to] = isOneCall ? [first, last] : [outsideMacros(first), outsideMacros(last, "last")];
  return { file: from.file, offset: from.offset, end: to.end, text };
}

export function insertingBefore(token: Token, text: string): TextEdit {
  const { file, offset } = outsideMacros(token);
  return { file, offset, end: offset, text };
}

export function insertingAfter(token: Token, text: string): TextEdit {
  const { file, end } = outsideMacros(token, "last");
  return { file, offset: end, end, text };
}

/** Edits of other files are passed over, and so is one that overlaps an earlier one. Every line keeps its number. */
export function applyEdits(file: SourceFile, edits: readonly TextEdit[]): SourceFile {
  const own = edits.filter((edit) => edit.file === file).sort((a, b) => a.offset - b.offset || a.end - b.end);
  if (own.length === 0) return file;
  const distinct = new Map(own.map((edit) => [`${edit.offset} ${edit.end} ${edit.text}`, edit]));
  let [text, done] = ["", 0];
  for (const { offset, end, text: replacement } of distinct.values()) {
    if (offset < done) continue;
    const lineBreaks = lineAt(file, end) - lineAt(file, offset);
    text += file.text.slice(done, offset) + replacement + "\n".repeat(lineBreaks);
    done = end;
  }
  return { path: file.path, text: text + file.text.slice(done) };
}

const lineStarts = new WeakMap<SourceFile, number[]>();

function lineStartsOf(file: SourceFile): number[] {
  let starts = lineStarts.get(file);
  if (!starts) {
    starts = [0, ...Array.from(file.text.matchAll(/\r\n?|\n/g), (found) => found.index + found[0].length)];
    lineStarts.set(file, starts);
  }
  return starts;
}

/** From 1. */
export function lineAt(file: SourceFile, offset: number): number {
  const starts = lineStartsOf(file);
  let [low, high] = [0, starts.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle;
  }
  return low + 1;
}

/** It is cut off at the end of its first line. */
export function spanBetween(file: SourceFile, offset: number, end: number): Span {
  const line = lineAt(file, offset);
  const starts = lineStartsOf(file);
  const column = offset - starts[line - 1] + 1;
  const length = file.text.slice(offset, Math.min(end, starts[line] ?? end)).trimEnd().length;
  return { file: file.path, line, column, endColumn: column + length };
}

/** The whole of a line, less its indentation. */
export function spanOfLine(file: SourceFile, line: number): Span {
  const starts = lineStartsOf(file);
  const index = Math.max(0, Math.min(line, starts.length) - 1);
  const content = file.text.slice(starts[index], starts[index + 1]);
  const indent = content.trim() === "" ? 0 : content.length - content.trimStart().length;
  return spanBetween(file, starts[index] + indent, starts[index] + content.length);
}

export function textOfLine(file: SourceFile, line: number): string {
  const starts = lineStartsOf(file);
  return file.text.slice(starts[line - 1], starts[line]).trim();
}

function placeInText({ first, last }: Extent): Omit<TextEdit, "text"> {
  const [from, to] = [outsideMacros(first), outsideMacros(last, "last")];
  return { file: from.file, offset: from.offset, end: to.file === from.file ? Math.max(to.end, from.end) : from.end };
}

/** In the running text, so a macro is shown where it is called. */
export function spanOf(extent: Extent): Span {
  const { file, offset, end } = placeInText(extent);
  return spanBetween(file, offset, end);
}

const LONGEST_QUOTE = 60;

/** As it was written, on one line and cut short, for a message. */
export function quote(extent: Extent, longest = LONGEST_QUOTE): string {
  const { file, offset, end } = placeInText(extent);
  const text = file.text.slice(offset, Math.min(end, offset + 8 * longest)).replace(/[\s\p{Cc}]+/gu, " ");
  return text.length > longest ? `${text.slice(0, longest)}…` : text;
}
