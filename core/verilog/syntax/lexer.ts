/**
 * Text to tokens. It never fails: what it cannot read is a `<bad>` token, which is an error only if the parser meets it.
 *
 * Only the keywords of Verilog-2005 are reserved. Those of SystemVerilog are names, which the parser tells from other names
 * by what follows them. So one project can have `logic` as a type in one file, and as a module in another.
 */
import { interned } from "../../base/text";
import { VERILOG_LIMITS } from "../limits";
import type { SourceFile, Token } from "./source";

export const KEYWORDS: ReadonlySet<string> = new Set(
  `always and assign automatic begin buf bufif0 bufif1 case casex casez cmos deassign default defparam disable edge else end
  endcase endfunction endgenerate endmodule endprimitive endspecify endtable endtask event for force forever fork function
  generate genvar highz0 highz1 if initial inout input integer join localparam macromodule module nand negedge nmos nor not
  notif0 notif1 or output parameter pmos posedge primitive pull0 pull1 pulldown pullup rcmos real realtime reg release repeat
  rnmos rpmos rtran rtranif0 rtranif1 signed specify specparam strong0 strong1 supply0 supply1 table task time tran tranif0
  tranif1 tri tri0 tri1 triand trior trireg unsigned wait wand weak0 weak1 while wire wor xnor xor`.split(/\s+/),
);

/** The keywords of SystemVerilog that are likely names in Verilog. */
export const LATER_KEYWORDS: ReadonlySet<string> = new Set(
  `alias assert assume before bind bins bit break byte cell chandle class config const constraint context continue cover cross
  design dist do enum expect export extends extern final first_match foreach global iff implements import include inside instance
  int interface intersect let library local logic longint matches new null package packed priority program property protected pure
  rand ref restrict return sequence shortint soft solve static string strong struct super tagged this throughout type typedef union
  unique until use var virtual void weak wildcard with within`.split(/\s+/),
);

/** By their first character, longest first. */
const SYMBOLS = new Map<number, string[]>();
for (const symbol of `<<<= >>>= === !== ==? !=? <<< >>> <<= >>= == != <= >= && || ** << >> ~& ~| ~^ ^~ +: -: :: -> ++ -- += -=
  *= /= %= &= |= ^= .* '{ ( ) [ ] { } , ; : . # @ ? = + - * / % & | ^ ~ ! < > ' $`.split(/\s+/)) {
  const code = symbol.charCodeAt(0);
  SYMBOLS.set(code, [...(SYMBOLS.get(code) ?? []), interned(symbol)]);
}

/** The parser compares kinds with literals all the time. */
const KEYWORD_KINDS = new Map(Array.from(KEYWORDS, (word) => [word, interned(word)]));
/** By their character: the symbols that start no longer one. */
const LONE_SYMBOLS = Array.from({ length: 128 }, (_, code) =>
  ")[]{},;#@?".includes(String.fromCharCode(code)) ? String.fromCharCode(code) : undefined,
);

const BLANKS = /[ \t]*/y;
const WORD = /[\w$]*/y;
const LINE_COMMENT = /[^\r\n]*/y;
const CONTINUATION = /\\[ \t]*(?:\r\n?|\n)/y;
const ESCAPED_NAME = /\\[!-~]+/y;
const STRING = /"(?:[^"\\\r\n]|\\\r\n|\\[^])*"/y;
const REAL = /\d[\d_]*(?:(?:\.\d[\d_]*)?[munpf]?s(?![\w$])|(?:\.\d[\d_]*)?[eE][+-]?\d+|\.\d[\d_]*)/y;
const DECIMAL = /\d[\d_]*/y;
const BASED = /'[ \t]*[sS]?(?:[dD]\s*(?:\w+|\?)?|[bB]\s*(?:[01xXzZ?_]+\d*|\w*)|[oOhH]\s*[\w?]*)/y;
const FILL = /'[01xXzZ](?![\w$])/y;
/** `(*)` is not one. */
const ATTRIBUTE_START = /\(\*(?!\s*\))/y;

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isLetter = (code: number): boolean => ((code | 32) >= 97 && (code | 32) <= 122) || code === 95;

/** It ends with one `<end>`. It stops early at the limit of tokens, which the preprocessor then reports. */
export function tokenize(file: SourceFile): Token[] {
  const { text } = file;
  const tokens: Token[] = [];
  let gap: Token["gap"] = "line";
  let at = 0;
  let hasAttributeEnd = true;
  /** Where a match at the current place ends, or 0. */
  const endOf = (pattern: RegExp, from = at): number => {
    pattern.lastIndex = from;
    return pattern.test(text) ? pattern.lastIndex : 0;
  };
  const push = (kind: string, end: number, spelling = text.slice(at, end)): void => {
    tokens.push({ kind, text: spelling, file, offset: at, end, gap, call: undefined });
    gap = "none";
    at = end;
  };
  const skipTo = (end: number): void => {
    if (gap === "none") gap = "space";
    at = end;
  };
  const pushIf = (kind: string, pattern: RegExp): boolean => {
    const end = endOf(pattern);
    if (end) push(kind, end);
    return end > 0;
  };
  const skipsAttribute = (): boolean => {
    const close = hasAttributeEnd && endOf(ATTRIBUTE_START) ? text.indexOf("*)", at + 2) : 0;
    if (close > 0) skipTo(close + 2);
    hasAttributeEnd &&= close >= 0;
    return close > 0;
  };
  const readRest = (code: number, next: number): void => {
    if (code === 47 && next === 47) {
      const end = endOf(LINE_COMMENT);
      // A macro's definition goes on after a comment that ends in a backslash.
      skipTo(text[end - 1] === "\\" ? endOf(CONTINUATION, end - 1) || end : end);
    } else if (code === 47 && next === 42) {
      const close = text.indexOf("*/", at + 2);
      if (close < 0) push("<bad>", text.length, "/*");
      else skipTo(close + 2);
    } else if (code === 96) {
      if (isLetter(next)) push("<directive>", endOf(WORD, at + 1));
      else if (next === 96) push("``", at + 2);
      else if (next === 34) push('`"', at + 2);
      else push("<bad>", at + 1);
    } else if (code === 92) {
      const [continued, escaped] = [endOf(CONTINUATION), endOf(ESCAPED_NAME)];
      if (continued) skipTo(continued);
      else if (escaped) push("<name>", escaped, text.slice(at + 1, escaped));
      else push("<bad>", at + 1);
    } else if (code === 34) {
      if (!pushIf("<string>", STRING)) push("<bad>", endOf(LINE_COMMENT), '"');
    } else if (code === 36 && isLetter(next)) push("<system>", endOf(WORD));
    else if (code === 39 && (pushIf("<based>", BASED) || pushIf("<fill>", FILL))) return;
    else if (code !== 40 || next !== 42 || !skipsAttribute()) {
      // Only a symbol of one character can have a letter, a digit or a space after its first.
      const candidates = SYMBOLS.get(code);
      const isAlone = next === 32 || isLetter(next) || isDigit(next);
      const symbol = isAlone ? candidates?.at(-1) : candidates?.find((one) => text.startsWith(one, at));
      if (symbol) push(symbol, at + symbol.length, symbol);
      else push("<bad>", at + ((text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1));
    }
  };

  while (at < text.length && tokens.length <= VERILOG_LIMITS.tokens) {
    const code = text.charCodeAt(at);
    if (code === 10 || code === 13) {
      gap = "line";
      at = endOf(BLANKS, at + 1);
    } else if (code <= 32 || code === 0xfeff) skipTo(at + 1);
    else if (isLetter(code)) {
      const end = endOf(WORD, at);
      const word = text.slice(at, end);
      const keyword = KEYWORD_KINDS.get(word);
      push(keyword ?? "<name>", end, keyword ?? word);
    } else if (isDigit(code)) {
      const end = endOf(DECIMAL, at);
      const after = text.charCodeAt(end);
      if (!((after === 46 || isLetter(after)) && pushIf("<real>", REAL))) push("<number>", end);
    } else {
      const symbol = code < 128 ? LONE_SYMBOLS[code] : undefined;
      if (symbol) push(symbol, at + 1, symbol);
      else readRest(code, text.charCodeAt(at + 1));
    }
  }
  gap = "line";
  push("<end>", at);
  return tokens;
}

/** A name as Verilog must spell it. */
export function escapeName(name: string): string {
  return /^[A-Za-z_][\w$]*$/.test(name) && !KEYWORDS.has(name) ? name : `\\${name} `;
}

/** A hierarchical name that a simulator of SystemVerilog can read too. */
export function portablePath(path: string): string {
  return path.replace(/\\\S+ |[\w$]+/g, (name) => (LATER_KEYWORDS.has(name) ? `\\${name} ` : name));
}

/** Tokens as text on one line. */
export function spell(tokens: readonly Token[]): string {
  return tokens
    .map(
      ({ kind, text, gap }, index) =>
        (index > 0 && gap !== "none" ? " " : "") + (kind === "<name>" ? escapeName(text) : text),
    )
    .join("");
}
