import { LIMITS } from "../../base/limits";
import { plainPunctuation } from "../../base/text";
import { floatRegister, generalRegister } from "../../isa/registers";
import type { Spelling } from "../dialects/spelling";
import { characterValue, integerValue, realValue } from "./literals";
import type { Line, Token, TokenKind } from "./tokens";

const PUNCTUATION = "():+-*/%&|^~=";
const FOREIGN_LETTER = /[\p{L}\p{N}\p{M}]/u;
const CHARACTER = /'(\\\w{3}|\\.|[^\\])'/uy;
const NUMBER_AFTER_HASH = /^#(?:\(\s*)?[-+]?(\d\w*)/;

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function isWordPart(code: number): boolean {
  if (code >= 128) return FOREIGN_LETTER.test(String.fromCharCode(code));
  const lower = code | 32;
  return (lower >= 97 && lower <= 122) || isDigit(code) || code === 36 || code === 46 || code === 95;
}

function wordEnd(text: string, from: number): number {
  let end = from;
  while (end < text.length && isWordPart(text.charCodeAt(end))) end++;
  return end;
}

/** After a backslash: a name, `@` for the number of the call, or `()`, which only ends the name before it. */
function parameterEnd(text: string, from: number): number {
  return from + (/^(?:\w+|@|\(\))/.exec(text.slice(from, from + 80))?.[0].length ?? 0);
}

/** Just past the closing quote, or -1. Only a string that a curly quote opened can be closed by one. */
function stringEnd(written: string, plain: string, start: number): number {
  const text = written[start] === '"' ? written : plain;
  for (let at = start + 1; at < text.length; at += text[at] === "\\" ? 2 : 1) {
    if (text[at] === '"') return at + 1;
  }
  return -1;
}

/** One object serves every line, because a large file is lexed again on each keystroke. */
class Lexer {
  private readonly found: Token[] = [];
  private count = 0;
  private line!: Line;
  private text = "";
  private start = 0;
  private gap: Token["gap"] = "space";
  private inBlockComment = false;

  constructor(private readonly spelling: Spelling) {}

  read(line: Line, from: number): Token[] {
    const text = plainPunctuation(line.text);
    this.line = line;
    this.text = text;
    this.start = from;
    this.count = 0;
    this.gap = from === 0 ? "space" : "comma";
    if (this.inBlockComment) this.blockComment(from);
    // One token past the limit is enough for the preprocessor to refuse the line.
    while (this.start < text.length && this.count <= LIMITS.expandedTokens) {
      const { start } = this;
      const mark = text[start];
      const code = text.charCodeAt(start);
      const next = start + 1 < text.length ? text.charCodeAt(start + 1) : 0;
      if (code <= 32 || mark === ",") {
        if (this.gap !== "comma") this.gap = mark === "," ? "comma" : "space";
        this.start++;
      } else if (mark === ";" && this.spelling.semicolon === "separator") this.add("punctuation", start + 1);
      else if (mark === "#" || mark === ";" || (mark === "/" && next === code)) break;
      else if (mark === "/" && text[start + 1] === "*" && this.spelling.hasBlockComments) this.blockComment(start + 2);
      else if (mark === "\\" && mark === this.spelling.parameterMark)
        this.add("parameter", parameterEnd(text, start + 1));
      else if (isDigit(code) || (mark === "." && isDigit(next) && !text.startsWith("byte", start + 2))) this.number();
      else if (isWordPart(code)) this.word();
      else if (mark === '"') this.string();
      else if (mark === "'") this.character();
      else if (mark === "%" && isWordPart(next) && !followsValue(text, start))
        this.add("parameter", wordEnd(text, start + 1));
      else if ((mark === "<" || mark === ">") && next === code) this.add("punctuation", start + 2);
      else if (PUNCTUATION.includes(mark)) this.add("punctuation", start + 1);
      else this.add("invalid", start + ((text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1));
    }
    line.commentStart = this.start;
    return this.found.slice(0, this.count);
  }

  private add(kind: TokenKind, end: number, value = 0, text = this.text.slice(this.start, end)): void {
    const { line, start, gap } = this;
    this.found[this.count++] = { kind, text, value, line, start, end, gap, call: undefined, written: undefined };
    this.gap = "none";
    this.start = end;
  }

  private blockComment(from: number): void {
    const end = this.text.indexOf("*/", from);
    this.inBlockComment = end < 0;
    this.line.hasOtherText = true;
    this.start = end < 0 ? this.text.length : end + 2;
    if (this.gap === "none") this.gap = "space";
  }

  private number(): void {
    const { text, start } = this;
    let end = wordEnd(text, start);
    const digits = text.slice(start, end);
    const { hasNumberedLabels, leadingZero } = this.spelling;
    const isLabel =
      hasNumberedLabels &&
      (/^\d+[bf]$/.test(digits) || (/^\d+$/.test(digits) && /^\s*:/.test(text.slice(end, end + 9))));
    if (isLabel) return this.add("name", end, 0, digits);
    const integer = leadingZero === "decimal" && /^\d+$/.test(digits) ? Number(digits) : integerValue(digits);
    if (integer !== undefined) return this.add("integer", end, integer, digits);
    if (/^e[-+]\d/i.test(text.slice(end - 1, end + 2))) end = wordEnd(text, end + 1);
    const real = realValue(text.slice(start, end));
    this.add(real === undefined ? "invalid" : "real", end, real);
  }

  private word(): void {
    const end = wordEnd(this.text, this.start);
    const word = this.text.slice(this.start, end);
    if (word[0] !== "$") return this.add("name", end, 0, word);
    const general = generalRegister(word);
    if (general !== undefined) return this.add("register", end, general, word);
    const float = floatRegister(word);
    this.add(float === undefined ? "name" : "float-register", end, float, word);
  }

  private string(): void {
    const { line, text, start } = this;
    const end = stringEnd(line.text, text, start);
    if (end < 0) this.add("invalid", text.length);
    else this.add("string", end, 0, line.text.slice(start, end));
  }

  private character(): void {
    const { line, text, start } = this;
    CHARACTER.lastIndex = start;
    const match = CHARACTER.exec(line.text[start] === "'" ? line.text : text);
    const value = match ? characterValue(match[1]) : undefined;
    const end = match ? CHARACTER.lastIndex : text.indexOf("'", start + 1) + 1 || start + 1;
    this.add(value === undefined ? "invalid" : "integer", end, value);
  }
}

export type Lex = (line: Line, from?: number) => Token[];

/** Makes a function that gives a line's tokens from an index up to its comment, and notes where the comment starts. */
export function createLexer(spelling: Spelling): Lex {
  const lexer = new Lexer(spelling);
  return (line, from = 0) => lexer.read(line, from);
}

function followsValue(text: string, index: number): boolean {
  return index > 0 && (text[index - 1] === ")" || isWordPart(text.charCodeAt(index - 1)));
}

/** Whether the line's comment could instead be a number, as in `sw $5,#20($0)`. Only the instruction can tell. */
export function commentMayBeNumber(line: Line): boolean {
  const digits = NUMBER_AFTER_HASH.exec(
    plainPunctuation(line.text.slice(line.commentStart, line.commentStart + 64)),
  )?.[1];
  return digits !== undefined && integerValue(digits) !== undefined;
}
