import { t } from "../base/l10n";
import { plainPunctuation } from "../base/text";
import { literalOf, type Token } from "./literals";
import { countSteps, LOOP_NAMES, MAX_EXPRESSION_STEPS, MAX_LOOP_INDEX, reduction } from "./loops";
import { ExpressionError, type Expression, type Place } from "./tree";

export { ExpressionError, type Expression };

export const MAX_EXPRESSION_TOKENS = 1000;

/** C's binary operators, loosest first. `>>>` is always a logical shift. */
const PRECEDENCE = new Map(
  ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >> >>>", "+ -", "* / %"].flatMap((level, index) =>
    level.split(" ").map((operator) => [operator, index] as const),
  ),
);

const MEMORY_SIZES = new Map<string, 1 | 2 | 4>([
  ["mem8", 1],
  ["mem16", 2],
  ["mem32", 4],
]);

// Anything beyond ASCII may be part of a label.
const TOKEN = /'\\?.'|\d*'[sS]?[bodhBODH]\w+|[\w$.\u0080-\uffff]+|>>>|[<>=!]=|<<|>>|&&|\|\||\S/g;
const NAME_START = /^[A-Za-z_$.\u0080-\uffff]/;

/** The forms that only a debugger has, where the meaning of brackets depends on the name before them. */
export interface Indexing {
  /** If the name is an array: makes the node for one of its elements. */
  arrayOf(name: string): ((index: Expression, place: Place) => Expression) | undefined;
  /** The width of a bus of more than 32 bits. A slice of it becomes a name, such as `bus[137:106]`. */
  wideBusOf(name: string): number | undefined;
}

/** What only a `does` has: the `let`s so far, and the names that mean something without one. */
export interface Definitions {
  readonly lets: ReadonlyMap<string, Expression>;
  isTaken(name: string): boolean;
}

export class Parser {
  private readonly tokens: Token[] = [];
  private position = 0;
  /** The names of the loops that are open. */
  private locals: readonly string[] = [];

  constructor(
    private readonly text: string,
    private readonly indexing?: Indexing,
    private readonly definitions?: Definitions,
  ) {
    for (const match of plainPunctuation(text).matchAll(TOKEN)) {
      const token = { text: match[0], offset: match.index, length: match[0].length };
      // This also bounds the depth of every tree, so nothing that walks one can overflow the stack.
      if (this.tokens.push(token) > MAX_EXPRESSION_TOKENS) {
        const message = t("The expression is longer than the limit of {0} tokens.", MAX_EXPRESSION_TOKENS);
        throw new ExpressionError(message, token);
      }
    }
    this.tokens.push({ text: "", offset: text.length, length: 0 });
  }

  get next(): Token {
    return this.tokens[this.position];
  }

  accept(text: string): boolean {
    const found = this.next.text === text;
    if (found) this.position++;
    return found;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.unexpected(text);
  }

  expectEnd(): void {
    if (this.next.text === "") return;
    if (this.next.text === "=") throw new ExpressionError(t("Write == to compare two values."), this.next);
    throw new ExpressionError(t("An operator is missing before {0}.", this.next.text), this.next);
  }

  /** A whole expression, which is sure to be evaluated in a short time. */
  boundedExpression(): Expression {
    return this.bounded(this.next, this.expression());
  }

  private bounded(place: Place, node: Expression): Expression {
    if (countSteps(node) <= MAX_EXPRESSION_STEPS) return node;
    const message = t(
      "With its loops and lets written out, this has more than the limit of {0} steps.",
      MAX_EXPRESSION_STEPS,
    );
    throw new ExpressionError(message, place);
  }

  /** The name that a `let` or a loop is about to give a value. */
  newName(): string {
    const token = this.next;
    if (!NAME_START.test(token.text)) throw this.unexpected(t("a name"));
    if (this.isKnown(token.text) || MEMORY_SIZES.has(token.text))
      throw new ExpressionError(t("{0} already has a meaning. Choose another name.", token.text), token);
    this.position++;
    return token.text;
  }

  private isKnown(name: string): boolean {
    const { locals, definitions } = this;
    return (
      locals.includes(name) || (definitions !== undefined && (definitions.lets.has(name) || definitions.isTaken(name)))
    );
  }

  private expression(): Expression {
    const condition = this.binary(0);
    const { offset, length } = this.next;
    if (!this.accept("?")) return condition;
    const yes = this.expression();
    this.expect(":");
    return { kind: "choice", condition, yes, no: this.expression(), offset, length };
  }

  private unexpected(wanted: string): ExpressionError {
    const { text } = this.next;
    const message = text ? t("Expected {0} but found {1}.", wanted, text) : t("Expected {0} at the end.", wanted);
    return new ExpressionError(message, this.next);
  }

  private binary(loosest: number): Expression {
    const start = this.next.offset;
    let left = this.unary();
    for (;;) {
      // Brackets and the name of a `let` leave a node the text that it has.
      if (left.source === undefined) left = { ...left, source: this.text.slice(start, this.next.offset).trim() };
      const { text: operator, offset, length } = this.next;
      const level = PRECEDENCE.get(operator) ?? -1;
      if (level < loosest) return left;
      this.position++;
      left = { kind: "binary", operator, left, right: this.binary(level + 1), offset, length };
    }
  }

  private unary(): Expression {
    const { text: operator, offset, length } = this.next;
    const word = this.addressOperand();
    if (!word && (this.accept("-") || this.accept("+") || this.accept("~") || this.accept("!"))) {
      return { kind: "unary", operator, operand: this.unary(), offset, length };
    }
    let operand = word ?? this.primary();
    while (this.next.text === "[") operand = this.slice(operand);
    return operand;
  }

  /** `-4($sp)` and `array($t0)` are the word that `lw` would load. */
  private addressOperand(): Expression | undefined {
    const sign = this.next.text === "-" ? 1 : 0;
    const [written, open, base, close] = this.tokens.slice(this.position + sign, this.position + sign + 4);
    if (!this.indexing || open?.text !== "(" || base?.text[0] !== "$" || close?.text !== ")") return undefined;
    const value = literalOf(written);
    if (value === undefined && !this.indexing.arrayOf(written.text)) return undefined;
    this.position += sign + 4;
    const place = { offset: written.offset, length: written.length };
    const left: Expression = { kind: "name", name: base.text, offset: base.offset, length: base.length };
    const right: Expression =
      value === undefined ? { kind: "name", name: written.text, ...place } : { kind: "number", value, ...place };
    const address: Expression = { kind: "binary", operator: sign ? "-" : "+", left, right, ...place };
    return { kind: "memory", size: 4, address, ...place };
  }

  /** `x[15:0]` and `x[31]`, as in Verilog. */
  private slice(operand: Expression): Expression {
    const { offset, length } = this.next;
    const bus = operand.kind === "name" ? operand.name : "";
    const width = this.indexing?.wideBusOf(bus);
    this.expect("[");
    // After a name that is not known, as in `mem[rs]`, an index is more likely meant as an address.
    const mayCompute = this.locals.length > 0 || (this.definitions && (!bus || this.isKnown(bus)));
    const isLiteral = /^\d/.test(this.next.text) && ["]", ":"].includes(this.tokens[this.position + 1].text);
    if (mayCompute && !width && !isLiteral) return this.computedBit(operand, { offset, length });
    const msb = this.bitNumber(width ?? 32);
    const lsb = this.accept(":") ? this.bitNumber(width ?? 32) : msb;
    this.expect("]");
    if (lsb > msb) throw new ExpressionError(t("Write the higher bit first: [{0}:{1}].", lsb, msb), { offset, length });
    if (width) return { kind: "name", name: `${bus}[${msb}:${lsb}]`, offset, length };
    return { kind: "slice", operand, msb, lsb, offset, length };
  }

  /** `x[i]`. */
  private computedBit(word: Expression, place: Place): Expression {
    const operands = [word, this.expression()];
    if (this.next.text === ":")
      throw new ExpressionError(t("A range of bits takes numbers. To move it, write (x >> i)[7:0]."), this.next);
    this.expect("]");
    return { kind: "slice", operand: { kind: "call", name: "bit", operands, ...place }, msb: 0, lsb: 0, ...place };
  }

  /** After the bracket of `sum(i from 0 to 31, x[i])` or `fold(i from 0 to 31, r = 0, r << 1 | x[i])`. */
  private loop({ text: name, offset, length }: Token): Expression {
    const outer = this.locals;
    const index = this.newName();
    const [first, last] = ["from", "to"].map((word) => this.loopBound(word));
    this.expect(",");
    let parts;
    if (name === "fold") {
      this.locals = [...outer, index];
      const accumulator = this.newName();
      this.expect("=");
      this.locals = outer;
      const initial = this.enclosed(",");
      this.locals = [...outer, index, accumulator];
      parts = { accumulator, initial, body: this.enclosed(")") };
    } else {
      this.locals = [...outer, index];
      parts = reduction(name, this.bounded({ offset, length }, this.enclosed(")")), { offset, length });
    }
    this.locals = outer;
    return { kind: "loop", index, first, last, ...parts, offset, length };
  }

  private loopBound(word: string): number {
    this.expect(word);
    const value = literalOf(this.next);
    if (value === undefined || value > MAX_LOOP_INDEX) {
      const message = t(
        "A loop runs between two numbers from 0 to {0}. To leave some rounds out, use ? : inside it.",
        MAX_LOOP_INDEX,
      );
      throw new ExpressionError(message, this.next);
    }
    this.position++;
    return value;
  }

  private bitNumber(width: number): number {
    const token = this.tokens[this.position++];
    if (/^\d+$/.test(token.text) && Number(token.text) < width) return Number(token.text);
    const message =
      width > 32
        ? t("The bits of this bus are numbered from 0 to {0}.", width - 1)
        : t("Brackets take bit numbers from 0 to 31, as in x[15:0]. To read memory, write mem32[address].");
    throw new ExpressionError(message, token);
  }

  private enclosed(close: string): Expression {
    const inner = this.expression();
    this.expect(close);
    return inner;
  }

  private primary(): Expression {
    const token = this.next;
    const { text, offset, length } = token;
    if (this.accept("(")) return this.enclosed(")");
    const value = literalOf(token);
    if (value === undefined && !NAME_START.test(text)) throw this.unexpected(t("a value"));
    this.position++;
    if (value !== undefined) return { kind: "number", value, offset, length };
    if (this.next.text !== "(") {
      const defined = this.definitions?.lets.get(text);
      if (defined) return defined;
      if (this.locals.includes(text)) return { kind: "local", name: text, offset, length };
    }
    if (text === "GPR" && this.definitions && this.accept("["))
      return { kind: "register", number: this.enclosed("]"), offset, length };
    const size = MEMORY_SIZES.get(text);
    if (size && this.accept("[")) return { kind: "memory", size, address: this.enclosed("]"), offset, length };
    const element = this.next.text === "[" ? this.indexing?.arrayOf(text) : undefined;
    if (element && this.accept("[")) return element(this.enclosed("]"), { offset, length });
    if (!this.accept("(")) return { kind: "name", name: text, offset, length };
    const isLoop = text === "sum" || text === "fold" || this.tokens.at(this.position + 1)?.text === "from";
    if (isLoop && LOOP_NAMES.has(text)) return this.loop(token);
    const operands = [this.expression()];
    while (this.accept(",")) operands.push(this.expression());
    this.expect(")");
    return { kind: "call", name: text, operands, offset, length };
  }
}

export function parseExpression(text: string, indexing?: Indexing): Expression {
  const parser = new Parser(text, indexing);
  const expression = parser.boundedExpression();
  parser.expectEnd();
  return expression;
}
