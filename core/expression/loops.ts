/** Loops over the bits of a word. Their bounds are numbers, so the work that an expression takes is known beforehand. */
import { childrenOf, isSigned, type Expression, type Loop, type Place } from "./tree";

/** Enough to count every bit, or every length of a run of bits. */
export const MAX_LOOP_INDEX = 32;
export const MAX_EXPRESSION_STEPS = 50_000;

export const LOOP_NAMES: ReadonlySet<string> = new Set(["sum", "max", "min", "fold"]);

/** No text can spell it, so it hides none of the user's names. */
const TOTAL = "<total>";

/** `sum`, `max` or `min` of `term`, as the parts of a fold. */
export function reduction(
  name: string,
  term: Expression,
  place: Place,
): Pick<Loop, "accumulator" | "initial" | "body"> {
  const total: Expression = { kind: "local", name: TOTAL, ...place };
  const lowest = isSigned(term) ? 0x80000000 : 0;
  const initial: Expression = { kind: "number", value: { max: lowest, min: ~lowest >>> 0 }[name] ?? 0, ...place };
  const body: Expression =
    name === "sum"
      ? { kind: "binary", operator: "+", left: total, right: term, ...place }
      : { kind: "call", name, operands: [total, term], ...place };
  return { accumulator: TOTAL, initial, body };
}

export function loopStep({ first, last }: Loop): number {
  return last < first ? -1 : 1;
}

const steps = new WeakMap<Expression, number>();

/** The most nodes that one evaluation visits. A `let` shares its tree between its uses, so this can be far above the text's length. */
export function countSteps(node: Expression): number {
  const count =
    steps.get(node) ??
    (node.kind === "loop"
      ? countSteps(node.initial) + (Math.abs(node.last - node.first) + 1) * countSteps(node.body)
      : childrenOf(node).reduce((sum, child) => sum + countSteps(child), 1));
  steps.set(node, count);
  return count;
}

/** A use of a name that a loop around the node gives. With one, the node has no value on its own. */
export function findOuterLocal(node: Expression, bound: readonly string[] = []): Expression | undefined {
  if (node.kind === "local") return bound.includes(node.name) ? undefined : node;
  if (node.kind === "loop")
    return findOuterLocal(node.initial, bound) ?? findOuterLocal(node.body, [...bound, node.index, node.accumulator]);
  return childrenOf(node)
    .map((child) => findOuterLocal(child, bound))
    .find(Boolean);
}
