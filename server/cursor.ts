import type { Position } from "vscode-languageserver";
import { splitArguments } from "../core/assembler/syntax/macros";
import { isMark, skipLabels, type Line, type Token } from "../core/assembler/syntax/tokens";
import type { Analysis } from "./analysis";
import { lineAt } from "./positions";

/** Where in a half-typed statement the cursor stands. */
export interface Cursor {
  readonly line: Line;
  /** The word that is being typed. */
  readonly word: Token | undefined;
  /** Absent while the first word is still being typed. */
  readonly head: Token | undefined;
  /** The operands before the one at the cursor. */
  readonly before: readonly (readonly Token[])[];
  readonly inBrackets: boolean;
}

/** Undefined in a comment or a string. */
export function cursorAt(analysis: Analysis, position: Position): Cursor | undefined {
  const line = lineAt(analysis, position);
  const { character } = position;
  if (!line || character > Math.max(line.commentStart, line.commentStart < line.text.length ? 0 : Infinity))
    return undefined;
  const typed = line.tokens.filter(({ start }) => start < character);
  const last = typed.at(-1);
  const touched = last && last.end >= character ? last : undefined;
  if (touched && (touched.kind === "string" || /^["']/.test(touched.text))) return undefined;
  const word = touched && (touched.kind !== "punctuation" || touched.text === "%") ? touched : undefined;
  const at = skipLabels(typed);
  const head = typed[at] === word ? undefined : typed[at];
  const rest = typed.slice(at + 1);
  const isCall = isMark(rest[0], "(") && analysis.assembly?.macros.has(head?.text ?? "");
  const groups = splitArguments(isCall ? rest.slice(1, isMark(last, ")") ? -1 : undefined) : rest);
  const isWithin = touched !== undefined || (last?.kind === "punctuation" && last.text !== ")");
  const opener = word ? typed.at(-2) : last;
  return {
    line,
    word,
    head,
    before: isWithin ? groups.slice(0, -1) : groups,
    inBrackets: isMark(opener, "(") && !(isCall && opener === rest[0]),
  };
}

export function couldFill(accepts: readonly string[], [first]: readonly Token[]): boolean {
  if (first.kind === "register" || first.kind === "float-register") return accepts.includes(first.kind);
  // A name may be an `.eqv` for anything.
  return (
    first.kind === "name" || first.kind === "parameter" || accepts.includes("value") || accepts.includes("address")
  );
}
