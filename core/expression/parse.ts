import { t } from "../base/l10n";
import { plainPunctuation } from "../base/text";
import { ExpressionError, type Assignment, type Expression, type Place } from "./tree";

export { ExpressionError, type Expression };

export const MAX_EXPRESSION_TOKENS = 1000;

interface Token extends Place {
  readonly text: string;
}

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

const OTHER_ASSIGNMENT = /^[\w$]+\s*(?:\[[^;=]*?\]\s*)?(<=|<-|←|:=|==)/;

const ESCAPES = new Map(Object.entries({ n: 10, t: 9, r: 13, 0: 0 }));

const VERILOG_PREFIXES = new Map(Object.entries({ b: "0b", o: "0o", d: "", h: "0x" }));

/** `32'd1` or `'hff`. */
function verilogNumberOf(token: Token): number {
  const [size, written] = token.text.replaceAll("_", "").toLowerCase().split("'");
  if (written[0] === "s") throw new ExpressionError(t("For a signed value, write signed(x) or sext(x, bits)."), token);
  const [prefix, digits] = [VERILOG_PREFIXES.get(written[0]), written.slice(1)];
  const value = (prefix ? /^\w+$/ : /^\d+$/).test(digits) ? Number(prefix + digits) : NaN;
  if (Number.isNaN(value))
    throw new ExpressionError(t("{0} is not a number. Write one like 12, 0x0c or 0b1100.", token.text), token);
  const bits = Math.min(32, Number(size || 32));
  if (value >= 2 ** bits) throw new ExpressionError(t("{0} does not fit in {1} bits.", token.text, bits), token);
  return value;
}

function numberOf(token: Token): number {
  const text = token.text.replaceAll("_", "").toLowerCase();
  const value = /^[0-9a-f]+h$/.test(text)
    ? parseInt(text, 16)
    : /^(0x[0-9a-f]+|0b[01]+|\d+)$/.test(text)
      ? Number(text)
      : undefined;
  if (value === undefined) {
    throw new ExpressionError(t("{0} is not a number. Write one like 12, 0x0c or 0b1100.", token.text), token);
  }
  if (value > 0xffffffff) throw new ExpressionError(t("{0} does not fit in 32 bits.", token.text), token);
  return value;
}

function characterOf({ text }: Token): number {
  const character = text[text.length - 2];
  return (text.length === 4 ? ESCAPES.get(character) : undefined) ?? character.charCodeAt(0);
}

function literalOf(token: Token): number | undefined {
  if (/^'.+'$/.test(token.text)) return characterOf(token);
  if (/^\d*'./.test(token.text)) return verilogNumberOf(token);
  return /^\d/.test(token.text) ? numberOf(token) : undefined;
}

/** The forms that only a debugger has, where the meaning of brackets depends on the name before them. */
export interface Indexing {
  /** If the name is an array: makes the node for one of its elements. */
  arrayOf(name: string): ((index: Expression, place: Place) => Expression) | undefined;
  /** The width of a bus of more than 32 bits. A slice of it becomes a name, such as `bus[137:106]`. */
  wideBusOf(name: string): number | undefined;
}

class Parser {
  private readonly tokens: Token[] = [];
  private position = 0;

  constructor(
    text: string,
    private readonly indexing?: Indexing,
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

  expression(): Expression {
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
    let left = this.unary();
    for (;;) {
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
    const msb = this.bitNumber(width ?? 32);
    const lsb = this.accept(":") ? this.bitNumber(width ?? 32) : msb;
    this.expect("]");
    if (lsb > msb) throw new ExpressionError(t("Write the higher bit first: [{0}:{1}].", lsb, msb), { offset, length });
    if (width) return { kind: "name", name: `${bus}[${msb}:${lsb}]`, offset, length };
    return { kind: "slice", operand, msb, lsb, offset, length };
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
    const size = MEMORY_SIZES.get(text);
    if (size && this.accept("[")) return { kind: "memory", size, address: this.enclosed("]"), offset, length };
    const element = this.next.text === "[" ? this.indexing?.arrayOf(text) : undefined;
    if (element && this.accept("[")) return element(this.enclosed("]"), { offset, length });
    if (!this.accept("(")) return { kind: "name", name: text, offset, length };
    const operands = [this.expression()];
    while (this.accept(",")) operands.push(this.expression());
    this.expect(")");
    return { kind: "call", name: text, operands, offset, length };
  }
}

export function parseExpression(text: string, indexing?: Indexing): Expression {
  const parser = new Parser(text, indexing);
  const expression = parser.expression();
  parser.expectEnd();
  return expression;
}

/** Verilog's `rd <= x` would be read as a comparison, and so would the `rd <- x` of an instruction manual. */
function refuseOtherAssignment(text: string, from: number): void {
  const [start, operator] = OTHER_ASSIGNMENT.exec(plainPunctuation(text.slice(from))) ?? [];
  if (!start) return;
  const place = { offset: from + start.length - operator.length, length: operator.length };
  throw new ExpressionError(t("Write = to assign a value, not {0}.", operator), place);
}

/** Assignments separated by `;`. There may be none. */
export function parseAssignments(text: string): Assignment[] {
  const parser = new Parser(text);
  const assignments: Assignment[] = [];
  while (parser.next.text !== "") {
    if (parser.accept(";")) continue;
    refuseOtherAssignment(text, parser.next.offset);
    const target = parser.expression();
    parser.expect("=");
    assignments.push({ target, value: parser.expression() });
    if (!parser.accept(";")) parser.expectEnd();
  }
  return assignments;
}
