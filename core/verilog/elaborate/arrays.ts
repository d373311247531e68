/** Assignments to a whole array, which SystemVerilog allows. Each becomes one assignment for each entry. */
import { t } from "../../base/l10n";
import { unsupported } from "../syntax/problems";
import type { Extent } from "../syntax/source";
import type { ExpressionSyntax } from "../syntax/tree";
import type { Expression, Position, Signal, Target } from "./design";
import { bind, bindAssigned } from "./expressions";
import { lengthOf } from "./paths";
import type { Scope } from "./scope";
import { isSignal, needsIndex, openDimensions, resolve } from "./selections";
import { coerce, readOf, wholeOf } from "./sizing";

/** An array, or one of the arrays in an array of arrays. */
export interface ArrayPart {
  readonly signal: Signal;
  readonly entry: readonly Position[];
}

export interface EntryAssignment {
  readonly target: Target;
  readonly value: Expression;
}

/** Undefined if it is no array. */
export function arrayOf(syntax: ExpressionSyntax, scope: Scope): ArrayPart | undefined {
  if (syntax.kind !== "name" && syntax.kind !== "member" && syntax.kind !== "index") return undefined;
  const found = resolve(syntax, scope, bind);
  const isArray = found.kind === "selection" && openDimensions(found).length > 0;
  return isArray && isSignal(found.root) ? { signal: found.root, entry: found.entry } : undefined;
}

/** From the left end of its range. */
function elementsOf({ signal, entry }: ArrayPart, at: Extent, scope: Scope): ArrayPart[] {
  const range = signal.dimensions[entry.length];
  const length = lengthOf(range);
  scope.design.countNode(at, Math.min(32 * length, 2 ** 30));
  return Array.from({ length }, (_, index) => ({
    signal,
    entry: [...entry, { scale: 0, bias: range.left <= range.right ? index : length - 1 - index }],
  }));
}

const isEntry = ({ signal, entry }: ArrayPart): boolean => entry.length === signal.dimensions.length;

export function copyArray(to: ArrayPart, from: ArrayPart, at: Extent, scope: Scope): EntryAssignment[] {
  if (isEntry(to) && isEntry(from))
    return [
      {
        target: wholeOf(to.signal, to.entry),
        value: coerce(readOf(at, from.signal, from.entry), to.signal.type.width),
      },
    ];
  if (isEntry(to) || isEntry(from)) throw needsIndex(at);
  const [targets, sources] = [elementsOf(to, at, scope), elementsOf(from, at, scope)];
  if (targets.length !== sources.length) throw needsIndex(at);
  return targets.flatMap((target, index) => copyArray(target, sources[index], at, scope));
}

/** The value of `'{default: value}`. */
export function defaultOf(syntax: ExpressionSyntax): ExpressionSyntax | undefined {
  const only = syntax.kind === "pattern" && syntax.entries.length === 1 ? syntax.entries[0] : undefined;
  return only?.key?.kind === "default" ? only.value : undefined;
}

export function assignArray(to: ArrayPart, syntax: ExpressionSyntax, at: Extent, scope: Scope): EntryAssignment[] {
  if (isEntry(to))
    return [{ target: wholeOf(to.signal, to.entry), value: bindAssigned(syntax, to.signal.type, scope) }];
  const from = arrayOf(syntax, scope);
  if (from) return copyArray(to, from, at, scope);
  if (syntax.kind === "string") throw unsupported(syntax, t("a string as an array"));
  if (syntax.kind !== "pattern" && syntax.kind !== "concatenation") throw needsIndex(at);
  const [elements, fallback] = [elementsOf(to, at, scope), defaultOf(syntax)];
  if (fallback)
    return elements.flatMap((element) => assignArray(element, isEntry(element) ? fallback : syntax, at, scope));
  const values =
    syntax.kind === "pattern" ? syntax.entries.flatMap(({ key, value }) => (key ? [] : value)) : syntax.parts;
  if (values.length !== elements.length) throw unsupported(syntax, t("this kind of '{...}"));
  return elements.flatMap((element, index) => assignArray(element, values[index], at, scope));
}
