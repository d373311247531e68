/** Statements that elaboration makes itself: first values, and the filling of arrays. */
import { spell } from "../syntax/lexer";
import { insertingAfter, insertingBefore, replacing, type Extent } from "../syntax/source";
import type { AssignmentSyntax, DeclarationSyntax, DeclaratorSyntax, ExpressionSyntax } from "../syntax/tree";
import { assignArray, defaultOf, type ArrayPart } from "./arrays";
import { signalNamed } from "./declarations";
import type { Expression, Label, Signal, Statement, Target } from "./design";
import { bindAssigned } from "./expressions";
import { lengthOf, lowestOf } from "./paths";
import type { Scope } from "./scope";
import { binary, coerce, integer, readOf, vectorType, wholeOf } from "./sizing";

export function block(at: Extent, statements: readonly Statement[], label?: Label): Statement {
  return { kind: "block", at, statements, label };
}

export function assignment(at: Extent, target: Target, value: Expression, isBlocking = true): Statement {
  return { kind: "assign", at, target, value, isBlocking };
}

/** It counts up if the test is `<` or `<=`, and else down. */
export function countedLoop(
  at: Extent,
  counter: Signal,
  from: Expression,
  test: "<" | "<=" | ">" | ">=",
  to: Expression,
  body: Statement,
): Statement {
  const set = (value: Expression): Statement => assignment(at, wholeOf(counter), coerce(value, counter.type.width));
  const step = set(binary(at, test[0] === "<" ? "+" : "-", readOf(at, counter), integer(at, 1)));
  return block(at, [set(from), { kind: "loop", at, condition: binary(at, test, readOf(at, counter), to), body, step }]);
}

/** The same statement as a loop, for a simulator that does not know `'{default: ...}`. */
function noteDefaultPattern(
  { target, value, first }: AssignmentSyntax,
  fallback: ExpressionSyntax,
  signal: Signal,
  scope: Scope,
): void {
  const tokens = scope.module?.tokens ?? [];
  const end = tokens[tokens.indexOf(value.last) + 1];
  if (!end) return;
  const [lowest, length] = [lowestOf(signal.dimensions[0]), lengthOf(signal.dimensions[0])];
  const edits = [
    insertingBefore(
      first,
      `begin : fill_${first.offset} integer i_; for (i_ = ${lowest}; i_ < ${lowest + length}; i_ = i_ + 1) `,
    ),
    insertingAfter(target.last, "[i_]"),
    replacing(value, `(${spell(tokens.slice(tokens.indexOf(fallback.first), tokens.indexOf(fallback.last) + 1))})`),
    insertingAfter(end, " end"),
  ];
  scope.design.liberties.push({ kind: "default-pattern", edits });
}

/** Assigns to every entry of an array. `written` is the statement, if it is not a declaration's value. */
export function assignAll(
  array: ArrayPart,
  value: ExpressionSyntax,
  at: Extent,
  scope: Scope,
  written?: AssignmentSyntax,
): Statement {
  const isBlocking = written?.operator.kind !== "<=";
  const { signal, entry } = array;
  const fallback = defaultOf(value);
  if (!fallback || entry.length !== signal.dimensions.length - 1)
    return block(
      at,
      assignArray(array, value, at, scope).map((one) => assignment(at, one.target, one.value, isBlocking)),
    );
  if (written && entry.length === 0) noteDefaultPattern(written, fallback, signal, scope);
  const counter = scope.addHidden(at, vectorType(32, true));
  const target = wholeOf(signal, [...entry, { index: readOf(at, counter), scale: 1, bias: 0 }]);
  const body = assignment(at, target, bindAssigned(fallback, signal.type, scope), isBlocking);
  return countedLoop(at, counter, integer(at, 0), "<", integer(at, lengthOf(signal.dimensions[entry.length])), body);
}

export function initializerOf(
  signal: Signal,
  declarator: DeclaratorSyntax,
  value: ExpressionSyntax,
  scope: Scope,
): Statement {
  if (signal.dimensions.length > 0) return assignAll({ signal, entry: [] }, value, declarator, scope);
  return assignment(declarator, wholeOf(signal), bindAssigned(value, signal.type, scope));
}

/** Gives those that run each time a block is entered. Those of static variables go to the design, and run once. */
export function initializersOf(declarations: readonly DeclarationSyntax[], scope: Scope): Statement[] {
  const onEntry: Statement[] = [];
  for (const declaration of declarations) {
    if (declaration.kind !== "signals" || declaration.direction) continue;
    const isAutomatic = declaration.isAutomatic ?? scope.frame?.isAutomatic;
    for (const declarator of declaration.names) {
      const signal = signalNamed(declarator.name, scope);
      if (!signal || !declarator.value) continue;
      const initializer = initializerOf(signal, declarator, declarator.value, scope);
      for (const list of isAutomatic ? [onEntry] : [scope.design.initializers, scope.frame?.initializers])
        list?.push(initializer);
    }
  }
  return onEntry;
}
