/** Which operands decided some bits of a value. One that could have been anything, as `b` in `0 && b`, is left out. */
import type { Expression, Statement } from "../elaborate/design";
import { expressionsOf, forEachStatement, operandsOf } from "../elaborate/walk";
import { onesOf, toNumber, truthOf, type Logic } from "../values/logic";

/** `decides` is set for what only chooses: a condition, or an index. */
export type Deciding = readonly [operand: Expression, mask: bigint, decides?: boolean];

type Values = ReadonlyMap<Expression, Logic>;

const whole = (node: Expression, decides?: boolean): Deciding => [node, onesOf(node.width), decides];

/** The bits that fix the result of `&` or `|` by themselves. */
function controlling(operator: string, { width, aval, bval }: Logic): bigint {
  return (operator === "&" ? ~aval : aval) & ~bval & onesOf(width);
}

function ofBinary(node: Expression & { kind: "binary" }, mask: bigint, values: Values): Deciding[] {
  const { operator, left, right } = node;
  const [a, b] = [values.get(left), values.get(right)];
  if (!a || !b) return [whole(left)];
  if (operator === "&&" || operator === "||")
    return truthOf(b) === (operator === "||") ? [whole(right)] : [whole(left), whole(right)];
  if (operator === "&" || operator === "|") {
    const [byLeft, byRight] = [a, b].map((value) => controlling(operator, value) & mask);
    if (byLeft === mask) return [[left, mask]];
    if (byRight === mask) return [[right, mask]];
    // In `{32{s}} & a | {32{t}} & b`, the arm that is switched off has still decided that it adds nothing.
    return [
      [left, mask & (byLeft | ~byRight)],
      [right, mask & (byRight | ~byLeft)],
    ];
  }
  const isBitwise = operator === "^" || operator === "~^";
  return [left, right].map((operand) => (isBitwise ? [operand, mask] : whole(operand)));
}

/** All that a function evaluated, since its variables are gone by the time that it returns. */
function ofCall(args: readonly Expression[], body: Statement, values: Values): Deciding[] {
  const evaluated = [...args];
  forEachStatement(body, (statement) => evaluated.push(...expressionsOf(statement).filter((one) => values.has(one))));
  return evaluated.map((one) => whole(one));
}

export function decidingOperands(node: Expression, mask: bigint, values: Values): Deciding[] {
  switch (node.kind) {
    case "read":
      return operandsOf(node).map((index) => whole(index, true));
    case "select": {
      const { index, scale, bias } = node.offset;
      const known = index && values.get(index);
      const offset = index ? (known ? toNumber(known, index.isSigned) * scale + bias : NaN) : bias;
      const bits = Math.abs(offset) < node.operand.width + node.width ? mask << BigInt(offset) : 0n;
      return [[node.operand, bits & onesOf(node.operand.width)], ...(index ? [whole(index, true)] : [])];
    }
    case "resize": {
      const { width } = node.operand;
      // Even bits that are only filled with zeros may be wrong because the operand is too narrow.
      const sign = mask >> BigInt(width) === 0n ? 0n : 1n << BigInt(width - 1);
      return [[node.operand, (mask & onesOf(width)) | sign]];
    }
    case "concatenation": {
      const once = node.width / node.count;
      let folded = 0n;
      for (let rest = mask; rest !== 0n; rest >>= BigInt(once)) folded |= rest & onesOf(once);
      let below = once;
      return node.parts.map((part) => [part, (folded >> BigInt((below -= part.width))) & onesOf(part.width)]);
    }
    case "conditional": {
      const arms = [node.then, node.otherwise].filter((arm) => values.has(arm));
      return [...arms.map((arm): Deciding => [arm, mask]), whole(node.condition, true)];
    }
    case "unary":
      return [node.operator === "~" ? [node.operand, mask] : whole(node.operand)];
    case "binary":
      return ofBinary(node, mask, values);
    case "call":
      return ofCall(node.args, node.routine.body(), values);
    default:
      return operandsOf(node).map((operand) => whole(operand));
  }
}
