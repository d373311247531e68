/** Operators as code. Each gives undefined where the runtime must do the work, with the slow operators of values/. */
import type { BinaryOperator, CaseStyle, UnaryOperator } from "../../values/operators";
import { maskOf } from "../layout";
import { and, not, or, unknownsOf, xor, type Cell, type Code, type Value } from "./code";

const bit = (cell: Cell): Value => ({ width: 1, cells: [cell] });
const flag = (condition: string): string => `${condition}?1:0`;

/** Not 0 if some bit is 1. */
export const onesOf = ({ cells }: Value): string => or(...cells.map(({ a, b }) => and(a, not(b))));
/** 0 only if every bit is 0. */
export const nonZerosOf = ({ cells }: Value): string => or(...cells.map(({ a, b }) => or(a, b)));

/** One bit, which is 1 if `ones` is not 0, and else x if `unknowns` is not 0. */
function anyOf(code: Code, ones: string, unknowns: string): Value {
  const hasOne = code.keep(flag(`${ones}!==0`));
  const b = unknowns === "0" ? "0" : code.keep(flag(`${hasOne}===0&&${unknowns}!==0`));
  return bit(code.cell(or(hasOne, b), b));
}

/** A z is left as it is. */
export function truthOf(code: Code, value: Value): Value {
  return value.width === 1 ? value : anyOf(code, onesOf(value), unknownsOf(value));
}

function inverted(code: Code, { width, cells }: Value): Value {
  return code.cellwise(width, (at, mask) => [or(xor(cells[at].a, `${mask}`), cells[at].b), cells[at].b]);
}

/** All x if `unknowns` is not 0. */
function unlessUnknown(code: Code, width: number, unknowns: string, known: (at: number) => string): Value {
  const spread = unknowns === "0" ? "0" : code.keep(`${unknowns}!==0?-1:0`);
  return code.cellwise(width, (at, mask) => [and(or(known(at), spread), mask), and(spread, mask)]);
}

export function signed(atom: string, width: number): string {
  return width === 32 ? atom : `(${atom}<<${32 - width}>>${32 - width})`;
}

export function asNumber(atom: string, width: number, isSigned: boolean): string {
  return isSigned ? signed(atom, width) : width === 32 ? `(${atom}>>>0)` : atom;
}

function sum(code: Code, left: Value, right: Value, sign: "+" | "-"): Value {
  let carry = "0";
  return unlessUnknown(code, left.width, unknownsOf(left, right), (at) => {
    const [x, y] = [left.cells[at].a, right.cells[at].a];
    if (left.width <= 32) return `(${x} ${sign} ${y}|0)`;
    const total = code.keep(`(${x}>>>0) ${sign} (${y}>>>0) + ${carry}`);
    carry = `Math.floor(${total}/4294967296)`;
    return `(${total}|0)`;
  });
}

export function emitUnary(code: Code, operator: UnaryOperator, value: Value): Value {
  const { width, cells } = value;
  if (operator === "+") return value;
  if (operator === "-") return sum(code, code.assemble(width, []), value, "-");
  if (operator === "~") return inverted(code, value);
  if (operator === "!" || operator === "~|") return inverted(code, truthOf(code, value));
  if (operator === "|") return anyOf(code, onesOf(value), unknownsOf(value));
  if (operator === "~&") return anyOf(code, onesOf(inverted(code, value)), unknownsOf(value));
  if (operator === "&") return inverted(code, emitUnary(code, "~&", value));
  const parity = unlessUnknown(code, 1, unknownsOf(value), () => `R.parityOf(${cells.map(({ a }) => a).reduce(xor)})`);
  return operator === "^" ? parity : inverted(code, parity);
}

export function bitwise(code: Code, operator: "&" | "|" | "^" | "~^", left: Value, right: Value): Value {
  return code.cellwise(left.width, (at, mask) => {
    const [x, y] = [left.cells[at], right.cells[at]];
    const unknown = code.keep(or(x.b, y.b));
    if (operator === "^" || operator === "~^")
      return [or(xor(xor(x.a, y.a), operator === "^" ? "0" : `${mask}`), unknown), unknown];
    const decided = code.keep(
      operator === "&" ? and(or(x.a, x.b), or(y.a, y.b)) : or(and(x.a, not(x.b)), and(y.a, not(y.b))),
    );
    return operator === "&" ? [decided, and(decided, unknown)] : [or(decided, unknown), and(unknown, not(decided))];
  });
}

function equality(code: Code, operator: string, left: Value, right: Value): Value {
  const pairs = left.cells.map((cell, at) => [cell, right.cells[at]]);
  const isNegated = operator[0] === "!";
  if (operator === "===" || operator === "!==")
    return bit(code.cell(flag(`${or(...pairs.flatMap(([x, y]) => [xor(x.a, y.a), xor(x.b, y.b)]))}${operator}0`), "0"));
  const differences = or(...pairs.map(([x, y]) => and(xor(x.a, y.a), not(or(x.b, y.b)))));
  const unknowns = operator.endsWith("?") ? or(...pairs.map(([x, y]) => and(x.b, not(y.b)))) : unknownsOf(left, right);
  if (isNegated) return anyOf(code, differences, unknowns);
  const mayBeEqual = code.keep(flag(`${differences}===0`));
  return bit(code.cell(mayBeEqual, unknowns === "0" ? "0" : `${unknowns}!==0?${mayBeEqual}:0`));
}

function shift(
  code: Code,
  operator: string,
  { width, cells: [{ a, b }] }: Value,
  amount: Cell,
  isSigned: boolean,
): Value {
  const mask = maskOf(width);
  const isTooFar = code.keep(`(${amount.a}>>>0)>31`);
  const spread = amount.b === "0" ? "0" : code.keep(`${amount.b}!==0?-1:0`);
  const moved = (half: string): string => {
    if (half === "0") return half;
    if (operator === ">>>" && isSigned) return `(${signed(half, width)}>>(${isTooFar}?31:${amount.a}))`;
    return `(${isTooFar}?0:${half}${operator === "<<" ? "<<" : ">>>"}${amount.a}|0)`;
  };
  return code.cellwise(width, () => [and(or(moved(a), spread), mask), and(or(moved(b), spread), mask)]);
}

/** `isSigned` is that of the left operand. */
export function emitBinary(
  code: Code,
  operator: BinaryOperator,
  left: Value,
  right: Value,
  isSigned: boolean,
): Value | undefined {
  if (operator === "&" || operator === "|" || operator === "^" || operator === "~^")
    return bitwise(code, operator, left, right);
  if (operator === "+" || operator === "-") return sum(code, left, right, operator);
  if (operator[0] === "=" || operator[0] === "!") return equality(code, operator, left, right);
  if (left.width > 32 || right.width > 32 || operator === "**") return undefined;
  if (operator === "<<" || operator === ">>" || operator === ">>>")
    return shift(code, operator, left, right.cells[0], isSigned);
  const { width } = left;
  const [x, y] = [left, right].map(({ cells }) => asNumber(cells[0].a, width, isSigned));
  const unknowns = unknownsOf(left, right);
  if (operator === "*") return unlessUnknown(code, width, unknowns, () => `Math.imul(${x},${y})`);
  if (operator === "/" || operator === "%")
    return unlessUnknown(code, width, or(unknowns, `(${flag(`${y}===0`)})`), () => `(${x} ${operator} ${y}|0)`);
  return unlessUnknown(code, 1, unknowns, () => `(${flag(`${x} ${operator} ${y}`)})`);
}

/** The result of `?:` when its condition is unknown. */
export function merged(code: Code, then: Value, otherwise: Value): Value {
  return code.cellwise(then.width, (at) => {
    const [x, y] = [then.cells[at], otherwise.cells[at]];
    const differing = code.keep(or(xor(x.a, y.a), xor(x.b, y.b)));
    return [or(x.a, differing), or(x.b, differing)];
  });
}

/** A condition of JavaScript. */
export function caseMatch(style: CaseStyle, subject: Value, label: Value): string {
  const tests = subject.cells.map((x, at) => {
    const y = label.cells[at];
    if (style === "case") return `${x.a}===${y.a}&&${x.b}===${y.b}`;
    const wild = ({ a, b }: Cell): string => (style === "casex" ? b : and(b, not(a)));
    return `${and(and(or(xor(x.a, y.a), xor(x.b, y.b)), not(wild(y))), not(wild(x)))}===0`;
  });
  return tests.join("&&");
}
