/** Delays, and the real constants that they may be made of. */
import type { ExpressionSyntax } from "../syntax/tree";
import { numberOf } from "./constants";
import type { Delay } from "./design";
import { bind, bindSettled, realNumbers } from "./expressions";
import type { Scope } from "./scope";

/** Undefined if no real number is in it. */
export function realOf(syntax: ExpressionSyntax, scope: Scope): number | undefined {
  if (syntax.kind === "real")
    return syntax.unit === undefined ? syntax.value : syntax.value * 10 ** (syntax.unit - scope.timescale.unit);
  if (syntax.kind === "name") {
    const meaning = syntax.package === undefined ? scope.meaningAt(syntax.name, syntax.first) : undefined;
    return meaning?.kind === "real" ? meaning.value : undefined;
  }
  if (syntax.kind === "unary" && syntax.operator === "-") {
    const operand = realOf(syntax.operand, scope);
    return operand && -operand;
  }
  if (syntax.kind !== "binary") return undefined;
  const [left, right] = [realOf(syntax.left, scope), realOf(syntax.right, scope)];
  if (left === undefined && right === undefined) return undefined;
  const [a, b] = [
    left ?? numberOf(bind(syntax.left, scope), scope),
    right ?? numberOf(bind(syntax.right, scope), scope),
  ];
  const result = new Map(Object.entries({ "+": a + b, "-": a - b, "*": a * b, "/": a / b })).get(syntax.operator);
  if (!Number.isFinite(result)) throw realNumbers(syntax);
  return result;
}

export function bindDelay(syntax: ExpressionSyntax, scope: Scope): Delay {
  return { amount: realOf(syntax, scope) ?? bindSettled(syntax, scope), timescale: scope.timescale };
}
