import { bitsOf, countOnes, multiplyHigh, signExtend } from "../base/bits";
import { t } from "../base/l10n";
import { nearest } from "../base/suggest";
import { loopStep } from "./loops";
import { ExpressionError, isSigned, worksSigned, type Expression, type Loop } from "./tree";

export type Reader = () => number;

/** What the names in an expression mean. */
export interface Scope {
  name(name: string): Reader | undefined;
  memory(address: number, size: 1 | 2 | 4): number;
  /** The general register that a `GPR[…]` has chosen. */
  chosen?(register: number): number;
  /** For suggesting a name when one is misspelt. */
  names(): Iterable<string>;
  /** The bits in a name's value, where that is fewer than 32: `sext` extends from there. */
  widthOf?(name: string): number | undefined;
  /** What dividing by zero gives. Without it, that is an error. */
  readonly divisionByZero?: number;
  /** Is given each node's reader, and gives the one to use: for watching an expression as it is evaluated. */
  instrument?(node: Expression, read: Reader): Reader;
}

/** The present values of the loops' names. */
type Locals = ReadonlyMap<string, { value: number }>;

const NO_LOCALS: Locals = new Map();

type Operation = (a: number, b: number) => number;

const UNSIGNED: Record<string, Operation> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": Math.imul,
  "/": (a, b) => (a >>> 0) / (b >>> 0),
  "%": (a, b) => (a >>> 0) % (b >>> 0),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >>> b,
  ">>>": (a, b) => a >>> b,
  "==": (a, b) => +(a === b),
  "!=": (a, b) => +(a !== b),
  "<": (a, b) => +(a >>> 0 < b >>> 0),
  "<=": (a, b) => +(a >>> 0 <= b >>> 0),
  ">": (a, b) => +(a >>> 0 > b >>> 0),
  ">=": (a, b) => +(a >>> 0 >= b >>> 0),
};

const SIGNED: Partial<Record<string, Operation>> = {
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  ">>": (a, b) => a >> b,
  "<": (a, b) => +(a < b),
  "<=": (a, b) => +(a <= b),
  ">": (a, b) => +(a > b),
  ">=": (a, b) => +(a >= b),
};

/** By name: how it is written, and the numbers of operands that it takes. */
const FUNCTIONS = new Map([
  ["signed", { usage: "signed(x)", counts: [1] }],
  ["sext", { usage: "sext(imm), sext(x, bits)", counts: [1, 2] }],
  ["clz", { usage: "clz(x)", counts: [1] }],
  ["popcount", { usage: "popcount(x)", counts: [1] }],
  ["bit", { usage: "bit(x, n)", counts: [2] }],
  ["max", { usage: "max(a, b), max(i from 0 to 31, x)", counts: [2] }],
  ["min", { usage: "min(a, b), min(i from 0 to 31, x)", counts: [2] }],
  ["mulhi", { usage: "mulhi(a, b)", counts: [2] }],
]);

export function dependsOnSign(operator: string): boolean {
  return operator in SIGNED;
}

/** Turns a tree into closures: no text is ever run as code. The result is unsigned. */
export function compile(node: Expression, scope: Scope): Reader {
  const read = compileWord(node, scope);
  return () => read() >>> 0;
}

/** As `compile`, with the result as a signed 32-bit integer, which is how the CPUs keep words. */
export function compileWord(node: Expression, scope: Scope, locals = NO_LOCALS): Reader {
  const read = compileNode(node, scope, locals);
  return scope.instrument?.(node, read) ?? read;
}

function compileNode(node: Expression, scope: Scope, locals: Locals): Reader {
  const inner = (child: Expression): Reader => compileWord(child, scope, locals);
  switch (node.kind) {
    case "local": {
      const local = locals.get(node.name);
      if (!local) throw unknownName(node, locals.keys());
      return () => local.value;
    }
    case "loop":
      return compileLoop(node, scope, locals);
    case "register": {
      const number = inner(node.number);
      return () => (scope.chosen?.(number() & 31) ?? 0) | 0;
    }
    case "number": {
      const value = node.value | 0;
      return () => value;
    }
    case "name": {
      const read = scope.name(node.name);
      if (!read) throw unknownName(node, scope.names());
      return () => read() | 0;
    }
    case "memory": {
      const address = inner(node.address);
      return () => scope.memory(address() >>> 0, node.size) | 0;
    }
    case "slice": {
      const operand = inner(node.operand);
      return () => bitsOf(operand(), node.msb, node.lsb) | 0;
    }
    case "choice": {
      const [condition, yes, no] = [node.condition, node.yes, node.no].map(inner);
      return () => (condition() ? yes() : no());
    }
    case "unary":
      return compileUnary(node.operator, inner(node.operand));
    case "binary":
      return compileBinary(node, inner(node.left), inner(node.right), scope);
    case "call":
      return compileCall(node, inner, scope);
  }
}

function compileLoop(loop: Loop, scope: Scope, outer: Locals): Reader {
  const [index, accumulator] = [{ value: 0 }, { value: 0 }];
  const initial = compileWord(loop.initial, scope, outer);
  const body = compileWord(loop.body, scope, new Map(outer).set(loop.index, index).set(loop.accumulator, accumulator));
  const step = loopStep(loop);
  return () => {
    accumulator.value = initial();
    for (index.value = loop.first; index.value !== loop.last + step; index.value += step) accumulator.value = body();
    return accumulator.value;
  };
}

function unknownName(node: Expression & { name: string }, known: Iterable<string>): ExpressionError {
  const guess = nearest(node.name, known);
  const message = guess
    ? t("There is nothing called {0}. Did you mean {1}?", node.name, guess)
    : t("There is nothing called {0}.", node.name);
  return new ExpressionError(message, node);
}

function compileUnary(operator: string, operand: Reader): Reader {
  if (operator === "-") return () => -operand() | 0;
  if (operator === "~") return () => ~operand();
  return operator === "!" ? () => +!operand() : operand;
}

function compileBinary(node: Expression & { kind: "binary" }, left: Reader, right: Reader, scope: Scope): Reader {
  const { operator } = node;
  if (operator === "&&") return () => +(left() !== 0 && right() !== 0);
  if (operator === "||") return () => +(left() !== 0 || right() !== 0);
  const operation = (worksSigned(node) ? SIGNED[operator] : undefined) ?? UNSIGNED[operator];
  if (operator !== "/" && operator !== "%") return () => operation(left(), right()) | 0;
  return () => {
    const divisor = right();
    if (divisor !== 0) return operation(left(), divisor) | 0;
    if (scope.divisionByZero === undefined) throw new ExpressionError(t("This divides by zero."), node);
    return scope.divisionByZero;
  };
}

function compileCall(
  node: Expression & { kind: "call" },
  inner: (operand: Expression) => Reader,
  scope: Scope,
): Reader {
  const shape = FUNCTIONS.get(node.name);
  if (!shape) throw unknownName(node, FUNCTIONS.keys());
  if (!shape.counts.includes(node.operands.length)) throw new ExpressionError(t("Write it as {0}.", shape.usage), node);
  const [first, second] = node.operands.map(inner);
  switch (node.name) {
    case "sext": {
      if (second) return () => signExtend(first(), second());
      const width = widthOf(node.operands[0], scope);
      if (width) return () => signExtend(first(), width);
      throw new ExpressionError(t("Say how many bits this value has, as in sext(x, 16)."), node);
    }
    case "clz":
      return () => Math.clz32(first());
    case "popcount":
      return () => countOnes(first());
    case "bit":
      return () => {
        const [word, position] = [first(), second() >>> 0];
        return position < 32 ? (word >>> position) & 1 : 0;
      };
    case "max":
    case "min": {
      const choose = Math[node.name];
      return isSigned(node) ? () => choose(first(), second()) : () => choose(first() >>> 0, second() >>> 0) | 0;
    }
    case "mulhi": {
      const signed = node.operands.some(isSigned);
      return () => multiplyHigh(first(), second(), signed);
    }
    default:
      return first;
  }
}

/** The bits in a value that `sext(x)` extends. */
export function widthOf(node: Expression, scope: Pick<Scope, "widthOf">): number | undefined {
  if (node.kind === "name") return scope.widthOf?.(node.name);
  if (node.kind === "memory") return 8 * node.size;
  if (node.kind === "slice") return node.msb - node.lsb + 1;
  if (node.kind !== "binary" || node.right.kind !== "number") return undefined;
  const constant = node.right.value;
  if (node.operator === "&" && (constant & (constant + 1)) === 0) return 32 - Math.clz32(constant);
  const width = node.operator === "<<" ? widthOf(node.left, scope) : undefined;
  return width && Math.min(32, width + constant);
}
