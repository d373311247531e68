import type { Span } from "../../base/diagnostics";

export interface Source {
  readonly file: string;
  readonly lines: Line[];
  /** The file name in the `.include` that brought this file in. */
  readonly includedAt?: Token;
}

export interface Line {
  readonly source: Source;
  /** The line's number in its file, counted from 1. */
  readonly number: number;
  readonly text: string;
  /** As written: before `.eqv` names and macro parameters are replaced. */
  tokens: Token[];
  /** The index of the comment's mark, or the length of the text. */
  commentStart: number;
  /** It holds text that its tokens and comment do not tell of, such as part of a block comment. */
  hasOtherText?: boolean;
}

export type TokenKind =
  | "name"
  | "register"
  | "float-register"
  /** `%name`: a macro's parameter, or `%hi` or `%lo`. */
  | "parameter"
  | "integer"
  | "real"
  | "string"
  | "punctuation"
  | "invalid";

/** Commas are white space, so they are not tokens. */
export interface Token {
  readonly kind: TokenKind;
  /** With full-width characters made plain, except in a string. */
  readonly text: string;
  /** A number's value, or a register's number. */
  readonly value: number;
  readonly line: Line;
  /** Indexes into the line's text. A token that replaced a name has the place of that name. */
  readonly start: number;
  readonly end: number;
  readonly gap: "none" | "space" | "comma";
  /** The macro call that this token came out of. */
  readonly call: Call | undefined;
  /** For a token that replaced a name: where its text is really written. */
  readonly written: Token | undefined;
}

export interface Call {
  /** The macro's name in the call. */
  readonly name: Token;
  /** This call, then the calls that led to it. */
  readonly spans: readonly Span[];
}

/** Neighbouring tokens of one line. */
export interface Stretch {
  readonly first: Token;
  readonly last: Token;
}

export function spanIn(line: Line, start: number, end: number): Span {
  return { file: line.source.file, line: line.number, column: start + 1, endColumn: end + 1 };
}

export function spanOf(place: Token | Stretch): Span {
  const { first, last } = "first" in place ? place : { first: place, last: place };
  return spanIn(first.line, first.start, last.end);
}

/** The text as it stands in the file. */
export function textOf({ first, last }: Stretch): string {
  return first.line.text.slice(first.start, last.end);
}

export function isMark(token: Token | undefined, text: string): boolean {
  return token?.kind === "punctuation" && token.text === text;
}

/** The index of the first token after a line's labels. */
export function skipLabels(tokens: readonly Token[]): number {
  let index = 0;
  while (isMark(tokens[index + 1], ":") && (tokens[index].kind === "name" || tokens[index].kind === "parameter")) {
    // MARS reads `.data:` as the directive.
    if (/^\.k?(?:text|data)$/i.test(tokens[index].text)) break;
    index += 2;
  }
  return index;
}

/** A copy of `token` that has the source position of `place`. */
export function moved(token: Token, place: Token, gap: Token["gap"], call: Call | undefined, text = token.text): Token {
  const { line, start, end } = place;
  const written = token.written ?? (token === place ? undefined : token);
  return { kind: token.kind, text, value: token.value, line, start, end, gap, call, written };
}

/** A token that the source does not have, as an operand of its own at `place`. A text is a name unless it is a mark. */
export function madeToken(content: string | number, { line, start, end, call }: Token): Token {
  const text = `${content}`;
  const isMarkText = /^(?:[-+():=]|<<)$/.test(text);
  const kind =
    typeof content === "number" ? "integer" : isMarkText ? "punctuation" : text[0] === "%" ? "parameter" : "name";
  const value = typeof content === "number" ? content : 0;
  return { kind, text, value, line, start, end, gap: isMarkText ? "none" : "comma", call, written: undefined };
}

/** What a token counts towards the expansion limit. A long string costs as much to assemble as many short tokens. */
export function weightOf({ text }: Token): number {
  return 1 + (text.length >> 5);
}

/** Appends the tokens that replace the name `place`, and gives their weight. */
export function appendMoved(to: Token[], parts: readonly Token[], place: Token, call: Call | undefined): number {
  let weight = 0;
  for (const part of parts) {
    to.push(moved(part, place, weight === 0 ? place.gap : part.gap, call));
    weight += weightOf(part);
  }
  return weight;
}
