import { plainPunctuation } from "../formats/text";
import { floatRegister, generalRegister } from "../isa/registers";
import { LIMITS } from "../limits";
import { characterValue, integerValue, realValue } from "./literals";
import type { Line, Token, TokenKind } from "./tokens";

const PUNCTUATION = "():+-*/%&|^~=";
const FOREIGN_LETTER = /[\p{L}\p{N}\p{M}]/u;
const CHARACTER = /'(\\[^']+|\\.|[^\\])'/uy;
const NUMBER_AFTER_HASH = /#(?:\(\s*)?[-+]?(\d\w*)/y;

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

/** Just past the closing quote, or -1. Only a string that a curly quote opened can be closed by one. */
function stringEnd(written: string, plain: string, start: number): number {
  const text = written[start] === '"' ? written : plain;
  for (let at = start + 1; at < text.length; at += text[at] === "\\" ? 2 : 1) {
    if (text[at] === '"') return at + 1;
  }
  return -1;
}

/** Reads tokens from the index `from` up to the comment, and adds them to the line. */
export function lex(line: Line, from = 0): void {
  const text = plainPunctuation(line.text);
  let gap: Token["gap"] = from === 0 ? "space" : "comma";
  let start = from;
  const add = (kind: TokenKind, end: number, value = 0, spelling = text.slice(start, end)): void => {
    line.tokens.push({ kind, text: spelling, value, line, start, end, gap, call: undefined, written: undefined });
    gap = "none";
    start = end;
  };

  const addNumber = (): void => {
    let end = wordEnd(text, start);
    const integer = integerValue(text.slice(start, end));
    if (integer !== undefined) return add("integer", end, integer);
    if (/^e[-+]\d/i.test(text.slice(end - 1, end + 2))) end = wordEnd(text, end + 1);
    const real = realValue(text.slice(start, end));
    add(real === undefined ? "invalid" : "real", end, real);
  };

  const addWord = (): void => {
    const end = wordEnd(text, start);
    const word = text.slice(start, end);
    const general = generalRegister(word);
    if (general !== undefined) return add("register", end, general, word);
    const float = word[0] === "$" ? floatRegister(word) : undefined;
    add(float === undefined ? "name" : "float-register", end, float, word);
  };

  const addString = (): void => {
    const end = stringEnd(line.text, text, start);
    if (end < 0) add("invalid", text.length);
    else add("string", end, 0, line.text.slice(start, end));
  };

  const addCharacter = (): void => {
    CHARACTER.lastIndex = start;
    const match = CHARACTER.exec(line.text[start] === "'" ? line.text : text);
    const value = match ? characterValue(match[1]) : undefined;
    const end = match ? CHARACTER.lastIndex : text.indexOf("'", start + 1) + 1 || start + 1;
    add(value === undefined ? "invalid" : "integer", end, value);
  };

  // One token past the limit is enough for the preprocessor to refuse the line.
  while (start < text.length && line.tokens.length <= LIMITS.expandedTokens) {
    const mark = text[start];
    const code = text.charCodeAt(start);
    const next = start + 1 < text.length ? text.charCodeAt(start + 1) : 0;
    if (code <= 32 || mark === ",") {
      if (gap !== "comma") gap = mark === "," ? "comma" : "space";
      start++;
    } else if (mark === "#" || mark === ";" || (mark === "/" && next === code)) break;
    else if (isDigit(code) || (mark === "." && isDigit(next))) addNumber();
    else if (isWordPart(code)) addWord();
    else if (mark === '"') addString();
    else if (mark === "'") addCharacter();
    else if (mark === "%" && isWordPart(next) && !followsValue(text, start)) add("parameter", wordEnd(text, start + 1));
    else if ((mark === "<" || mark === ">") && next === code) add("punctuation", start + 2);
    else if (PUNCTUATION.includes(mark)) add("punctuation", start + 1);
    else add("invalid", start + ((text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1));
  }
  line.commentStart = start;
}

function followsValue(text: string, index: number): boolean {
  return index > 0 && (text[index - 1] === ")" || isWordPart(text.charCodeAt(index - 1)));
}

/** Whether the line's comment could instead be a number, as in `sw $5,#20($0)`. Only the instruction can tell. */
export function commentMayBeNumber(line: Line): boolean {
  NUMBER_AFTER_HASH.lastIndex = line.commentStart;
  const digits = NUMBER_AFTER_HASH.exec(plainPunctuation(line.text))?.[1];
  return digits !== undefined && integerValue(digits) !== undefined;
}
