import type { Machine } from "../../machine/machine";
import type { Report } from "../report";
import type { Token } from "../syntax/tokens";

/** A part of a line to be made: a token's text, a number, or tokens from the source. */
export type Piece = string | number | Token | readonly Token[];

/** What the handler of a directive may see and do. */
export interface Translation {
  readonly report: Report;
  readonly parser: {
    readonly machine: Machine;
    readonly locals: Set<string>;
    reorders: boolean;
    isPrivate(name: string): boolean;
  };
  readonly globalTable: { offsetFromGp(place: Token, value: readonly Token[]): Token[] };
  /** The parser's segment, or undefined in a section that holds nothing that runs; and the one before it. */
  section: string | undefined;
  previousSection: string | undefined;
  /** For `.set push`. */
  readonly savedReorders: boolean[];
  /** Passes a line to the parser. Its first piece is the instruction or directive. */
  emit(place: Token, ...pieces: Piece[]): void;
  /** A line for the end of the program. */
  emitLast(place: Token, ...pieces: Piece[]): void;
  assign(name: Token, value: readonly Token[]): void;
  /** The value of an operand that must be known by now. */
  constant(place: Token, tokens: readonly Token[] | undefined): number | undefined;
  refuse(place: Token, what?: string): void;
  repeat(head: Token, count: number): void;
}

/** `operands` are the tokens after the name `head`. */
export type Handler = (translator: Translation, head: Token, operands: readonly Token[]) => void;
