import { t } from "../../base/l10n";
import { LIMITS } from "../../base/limits";
import type { Report } from "../report";
import { reportBadRegister, reportUnexpected } from "./spelling";
import { isMark, type Stretch, type Token } from "./tokens";

/** A number, a name, or an operator (`token`) with its one or two operands. */
export interface Expression {
  readonly token: Token;
  readonly left?: Expression;
  readonly right?: Expression;
}

export interface Operand extends Stretch {
  readonly kind: "register" | "float-register" | "value" | "address" | "string";
  /** The register, or an address's base. */
  readonly register: number;
  /** The value, or an address's offset where it has one. */
  readonly expression: Expression | undefined;
  /** The count in `value:count`. */
  repeat: Operand | undefined;
  /** Filled in by Symbols: the expression as a signed word, and whether that depends on where a label falls. */
  value: number;
  symbolic: boolean;
}

// prettier-ignore
const PRECEDENCE = new Map(Object.entries({ "|": 1, "^": 2, "&": 3, "<<": 4, ">>": 4, "+": 5, "-": 5, "*": 6, "/": 6, "%": 6 }));

export function isHalf(token: Token): boolean {
  return token.kind === "parameter" && /^%(?:hi|lo)$/i.test(token.text);
}

/** The labels and constants in an expression. */
export function namesIn(expression: Expression | undefined): string[] {
  if (!expression) return [];
  const { token, left, right } = expression;
  return token.kind === "name" ? [token.text] : [...namesIn(left), ...namesIn(right)];
}

class OperandParser {
  private operators = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private at: number,
    private readonly report: Report,
    private readonly isList: boolean,
  ) {}

  all(): Operand[] | undefined {
    const operands: Operand[] = [];
    while (this.at < this.tokens.length) {
      const operand = this.operand();
      if (!operand) return undefined;
      if (this.isList && isMark(this.tokens[this.at], ":")) {
        operand.repeat = ++this.at < this.tokens.length ? this.operand() : this.fail();
        if (!operand.repeat) return undefined;
      }
      operands.push(operand);
    }
    // A copy has no spare capacity, which halves what a large program keeps in memory.
    return operands.slice();
  }

  private operand(): Operand | undefined {
    const first = this.tokens[this.at];
    if (first.kind === "register" || first.kind === "float-register" || first.kind === "string") {
      this.at++;
      return this.finish(first.kind, first, first.value);
    }
    this.operators = 0;
    const isBare = isMark(first, "(") && this.tokens[this.at + 1]?.kind === "register";
    const expression = isBare ? undefined : this.expression(0);
    if (!isBare && !expression) return undefined;
    const base = this.tokens[this.at + 1];
    if (!isMark(this.tokens[this.at], "(") || (this.isList && base?.kind !== "register")) {
      return this.finish("value", first, 0, expression);
    }
    this.at++;
    if (base?.kind !== "register") {
      if (!base) return this.fail();
      if (base.kind === "name" && reportBadRegister(base, this.report)) return undefined;
      this.report.error("operands", t("The brackets of an address hold a register, as in 4($sp)."), base);
      return undefined;
    }
    this.at++;
    return this.close() ? this.finish("address", first, base.value, expression) : undefined;
  }

  private finish(kind: Operand["kind"], first: Token, register: number, expression?: Expression): Operand {
    const last = this.tokens[this.at - 1];
    return { kind, first, last, register, expression, repeat: undefined, value: 0, symbolic: false };
  }

  private expression(tighterThan: number, inBrackets = false): Expression | undefined {
    let left = this.primary();
    while (left) {
      const token = this.tokens[this.at];
      const precedence = token?.kind === "punctuation" ? (PRECEDENCE.get(token.text) ?? 0) : 0;
      if (precedence <= tighterThan || token.gap === "comma" || (!inBrackets && this.startsValue(token))) break;
      this.deepen(token);
      const right = this.expression(precedence, inBrackets);
      left = right && { token, left, right };
    }
    return left;
  }

  /** In a list, `1 -2` is two values. */
  private startsValue({ text, gap }: Token): boolean {
    if (!this.isList || (text !== "-" && text !== "+") || this.tokens[this.at + 1]?.gap !== "none") return false;
    return gap === "space" && this.tokens[this.at - 1].kind !== "name";
  }

  private primary(): Expression | undefined {
    const token = this.tokens[this.at];
    if (!token) return this.fail();
    if (token.kind === "integer" || token.kind === "real" || token.kind === "name") {
      this.at++;
      return { token };
    }
    if (isMark(token, "(")) {
      this.deepen(token);
      const inner = this.expression(0, true);
      return inner && this.close() ? inner : undefined;
    }
    const isSign = token.kind === "punctuation" && "+-~".includes(token.text);
    if (!isSign && !(isHalf(token) && isMark(this.tokens[this.at + 1], "("))) return this.fail();
    this.deepen(token);
    const right = this.primary();
    return right && { token, right };
  }

  /** Steps over an operator or bracket. Counting them all bounds the depth of every later walk of the tree. */
  private deepen(token: Token): void {
    this.at++;
    if (++this.operators <= LIMITS.expressionDepth) return;
    const message = t(
      "This expression is over the nesting limit of {0} brackets and operators.",
      LIMITS.expressionDepth,
    );
    this.report.limit(message, token);
  }

  private close(): boolean {
    if (isMark(this.tokens[this.at++], ")")) return true;
    this.report.error("syntax", t("A closing ) is missing."), this.tokens[this.at - 1] ?? this.tokens[this.at - 2]);
    return false;
  }

  private fail(): undefined {
    const last = this.tokens[this.tokens.length - 1];
    if (this.at < this.tokens.length) reportUnexpected(this.tokens[this.at], this.report);
    else this.report.error("syntax", t("Something must follow {0}.", last.text), last);
    return undefined;
  }
}

/** The operands from the token at `from` on, or undefined after an error. A directive's operands are a list. */
export function parseOperands(
  tokens: readonly Token[],
  from: number,
  report: Report,
  isList = false,
): Operand[] | undefined {
  return new OperandParser(tokens, from, report, isList).all();
}
