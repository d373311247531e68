/** The statements of a `does`: assignments, and the `let`s that name parts of them. */
import { t } from "../base/l10n";
import { plainPunctuation } from "../base/text";
import { Parser } from "./parse";
import { ExpressionError, type Assignment, type Expression } from "./tree";

const OTHER_ASSIGNMENT = /^[\w$]+\s*(<=|<-|←|:=|==)/;

/** A comparison inside brackets is no assignment. */
function withBlankIndexes(text: string): string {
  let depth = 0;
  return text.replace(/./gs, (character) => {
    if (character === "[") depth++;
    const isInside = depth > 0;
    if (character === "]") depth--;
    return isInside ? " " : character;
  });
}

/** Verilog's `rd <= x` would be read as a comparison, and so would the `rd <- x` of an instruction manual. */
function refuseOtherAssignment(text: string, from: number): void {
  const [start, operator] = OTHER_ASSIGNMENT.exec(withBlankIndexes(plainPunctuation(text.slice(from)))) ?? [];
  if (!start) return;
  const place = { offset: from + start.length - operator.length, length: operator.length };
  throw new ExpressionError(t("Write = to assign a value, not {0}.", operator), place);
}

export interface Statements {
  /** A name from a `let` is replaced by its value, so whatever reads these trees needs to know of no `let`. */
  readonly assignments: readonly Assignment[];
  /** The value of every `let`, used or not. */
  readonly lets: readonly Expression[];
}

/** Statements separated by `;`. There may be none. `isTaken` tells the names that have a meaning already. */
export function parseStatements(text: string, isTaken: (name: string) => boolean): Statements {
  const lets = new Map<string, Expression>();
  const parser = new Parser(text, undefined, { lets, isTaken });
  const assignments: Assignment[] = [];
  while (parser.next.text !== "") {
    if (parser.accept(";")) continue;
    const isLet = parser.accept("let");
    refuseOtherAssignment(text, parser.next.offset);
    if (isLet) {
      const name = parser.newName();
      parser.expect("=");
      lets.set(name, parser.boundedExpression());
    } else {
      if (lets.has(parser.next.text))
        throw new ExpressionError(t("{0} comes from a let, and cannot be changed.", parser.next.text), parser.next);
      const target = parser.boundedExpression();
      parser.expect("=");
      assignments.push({ target, value: parser.boundedExpression() });
    }
    if (!parser.accept(";")) parser.expectEnd();
  }
  return { assignments, lets: [...lets.values()] };
}
