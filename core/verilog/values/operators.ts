/** The operators of IEEE 1364-2005, section 5.1, on operands that already have their final widths. */
import { allX, fromTruth, isIdentical, isKnown, logic, onesOf, toBigInt, truthOf, type Logic } from "./logic";

export type UnaryOperator = "+" | "-" | "~" | "!" | "&" | "|" | "^" | "~&" | "~|" | "~^";

// prettier-ignore
export type BinaryOperator =
  | "+" | "-" | "*" | "/" | "%" | "**" | "&" | "|" | "^" | "~^" | "&&" | "||" | "<<" | ">>" | ">>>"
  | "<" | "<=" | ">" | ">=" | "==" | "!=" | "===" | "!==" | "==?" | "!=?";

export type CaseStyle = "case" | "casez" | "casex";

const not = (truth: boolean | undefined): boolean | undefined => (truth === undefined ? undefined : !truth);

export function countOnes({ aval, bval }: Logic): number {
  return (aval & ~bval).toString(2).replaceAll("0", "").length;
}

function reduce(operator: string, value: Logic): boolean | undefined {
  if (operator === "|") return truthOf(value);
  if (operator === "&") return not(truthOf(applyUnary("~", value)));
  return isKnown(value) ? countOnes(value) % 2 === 1 : undefined;
}

export function applyUnary(operator: UnaryOperator, value: Logic): Logic {
  const { width, aval, bval } = value;
  if (operator === "+") return value;
  if (operator === "-") return isKnown(value) ? logic(width, -aval) : allX(width);
  if (operator === "~") return logic(width, ~aval | bval, bval);
  if (operator === "!") return fromTruth(not(truthOf(value)));
  return fromTruth(operator.length === 1 ? reduce(operator, value) : not(reduce(operator[1], value)));
}

function power(base: bigint, exponent: bigint, width: number): Logic {
  if (exponent < 0n) {
    if (base === 0n) return allX(width);
    return logic(width, base === 1n ? 1n : base === -1n ? (exponent % 2n === 0n ? 1n : -1n) : 0n);
  }
  let result = 1n;
  for (let square = base, rest = exponent; rest > 0n && result !== 0n; rest >>= 1n) {
    if (rest & 1n) result = BigInt.asUintN(width, result * square);
    square = BigInt.asUintN(width, square * square);
  }
  return logic(width, result);
}

function shift(operator: string, { width, aval, bval }: Logic, amount: Logic, isSigned: boolean): Logic {
  if (!isKnown(amount)) return allX(width);
  const by = amount.aval < width ? amount.aval : BigInt(width);
  if (operator === "<<") return logic(width, aval << by, bval << by);
  if (operator === ">>" || !isSigned) return logic(width, aval >> by, bval >> by);
  return logic(width, BigInt.asIntN(width, aval) >> by, BigInt.asIntN(width, bval) >> by);
}

function equals(left: Logic, right: Logic, ignored = 0n): boolean | undefined {
  const unknown = (left.bval | right.bval) & ~ignored;
  return ((left.aval ^ right.aval) & ~unknown & ~ignored) !== 0n ? false : unknown === 0n ? true : undefined;
}

function arithmetic(operator: BinaryOperator, a: bigint, b: bigint, width: number): Logic {
  if (operator === "+") return logic(width, a + b);
  if (operator === "-") return logic(width, a - b);
  if (operator === "*") return logic(width, a * b);
  if (operator === "**") return power(a, b, width);
  return b === 0n ? allX(width) : logic(width, operator === "/" ? a / b : a % b);
}

/** Only `**` can have one operand signed and the other not. The amount of a shift is always taken as unsigned. */
export function applyBinary(
  operator: BinaryOperator,
  left: Logic,
  right: Logic,
  isSigned: boolean,
  isRightSigned: boolean,
): Logic {
  const { width } = left;
  const unknown = left.bval | right.bval;
  switch (operator) {
    case "&": {
      const notZero = (left.aval | left.bval) & (right.aval | right.bval);
      return logic(width, notZero, notZero & unknown);
    }
    case "|": {
      const one = (left.aval & ~left.bval) | (right.aval & ~right.bval);
      return logic(width, one | unknown, unknown & ~one);
    }
    case "^":
      return logic(width, (left.aval ^ right.aval) | unknown, unknown);
    case "~^":
      return logic(width, ~(left.aval ^ right.aval) | unknown, unknown);
    case "&&":
    case "||":
      return applyBinary(
        operator === "&&" ? "&" : "|",
        fromTruth(truthOf(left)),
        fromTruth(truthOf(right)),
        false,
        false,
      );
    case "<<":
    case ">>":
    case ">>>":
      return shift(operator, left, right, isSigned);
    case "==":
    case "==?":
      return fromTruth(equals(left, right, operator === "==" ? 0n : right.bval));
    case "!=":
    case "!=?":
      return fromTruth(not(equals(left, right, operator === "!=" ? 0n : right.bval)));
    case "===":
    case "!==":
      return fromTruth(isIdentical(left, right) === (operator === "==="));
    case "<":
    case "<=":
    case ">":
    case ">=": {
      if (unknown !== 0n) return allX(1);
      const [a, b] = [toBigInt(left, isSigned), toBigInt(right, isSigned)];
      return fromTruth(a === b ? operator.length === 2 : a < b === (operator[0] === "<"));
    }
    default:
      if (unknown !== 0n) return allX(width);
      return arithmetic(operator, toBigInt(left, isSigned), toBigInt(right, isRightSigned), width);
  }
}

/** The result of `?:` when its condition is unknown: x wherever the two arms differ. */
export function mergeArms(a: Logic, b: Logic): Logic {
  const differing = (a.aval ^ b.aval) | (a.bval ^ b.bval);
  return logic(a.width, a.aval | differing, a.bval | differing);
}

/** The bits of a `case` label or subject that match anything. */
export function wildcardsOf(style: CaseStyle, { aval, bval }: Logic): bigint {
  return style === "case" ? 0n : style === "casex" ? bval : bval & ~aval;
}

export function matchesCase(style: CaseStyle, subject: Logic, label: Logic): boolean {
  const compared = onesOf(subject.width) & ~wildcardsOf(style, subject) & ~wildcardsOf(style, label);
  return (((subject.aval ^ label.aval) | (subject.bval ^ label.bval)) & compared) === 0n;
}

/** The system functions whose result depends on one argument alone. */
export const PURE_FUNCTIONS = {
  $clog2: (value: Logic): Logic =>
    isKnown(value) ? logic(32, value.aval <= 1n ? 0 : (value.aval - 1n).toString(2).length) : allX(32),
  $countones: (value: Logic): Logic => logic(32, countOnes(value)),
  $onehot: (value: Logic): Logic => fromTruth(countOnes(value) === 1),
  $onehot0: (value: Logic): Logic => fromTruth(countOnes(value) <= 1),
  $isunknown: (value: Logic): Logic => fromTruth(!isKnown(value)),
};

export type PureFunction = keyof typeof PURE_FUNCTIONS;
