import { isMark, madeToken, type Token } from "../syntax/tokens";
import type { Spelling } from "./spelling";

/** Between a name and what tells it from others of that spelling. No name in a source can have it. */
export const RENAMED = "@";

/** Gives every name that GNU as lets a program define again a name of its own, so that symbols need only one value. */
export class LocalNames {
  /** How often each numbered label, and each constant, has been defined. */
  private readonly counts = new Map<string, number>();
  private places = 0;

  constructor(private readonly spelling: Spelling) {}

  /** The labels in front of a statement. */
  labels(tokens: readonly Token[]): Token[] {
    return tokens.map((token) =>
      token.kind === "name" && /^\d+$/.test(token.text) ? this.define(token, true) : token,
    );
  }

  /** The name for a new value of a constant. The first keeps its own, which is also what earlier lines mean. */
  define(name: Token, isNumbered = false): Token {
    const count = (this.counts.get(name.text) ?? 0) + 1;
    this.counts.set(name.text, count);
    return count > 1 || isNumbered ? { ...name, text: `${name.text}${RENAMED}${count}` } : name;
  }

  /** Operands with the names that they mean here (`$fcc1` is the flag 1), and the label that `.` needs in front of the statement. */
  operands(tokens: readonly Token[]): { operands: Token[]; label: Token[] } {
    let here: Token | undefined;
    const operands = tokens.map((token) => {
      if (token.kind !== "name") return token;
      if (/^\$fcc[0-7]$/.test(token.text)) return madeToken(Number(token.text[4]), token);
      if (token.text === "." && this.spelling.hasNumberedLabels) {
        return { ...token, text: (here ??= { ...token, text: `.${RENAMED}${this.places++}` }).text };
      }
      const [, number, direction] = /^(\d+)([bf])$/.exec(token.text) ?? [];
      const count = (this.counts.get(number ?? token.text) ?? 0) + Number(direction === "f");
      return count > 1 || number ? { ...token, text: `${number ?? token.text}${RENAMED}${count}` } : token;
    });
    return { operands, label: here ? [here, madeToken(":", here)] : [] };
  }
}

/** Whether the program never wrote this name as it is. */
export function isMadeUp(name: string): boolean {
  return name.includes(RENAMED) && /^[.\d]/.test(name);
}

export function isAssignment(tokens: readonly Token[]): boolean {
  return tokens[0].kind === "name" && isMark(tokens[1], "=");
}
