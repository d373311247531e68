/**
 * The symbol table, and the evaluator of operands. It is asked before, during and after each round of layout, so the
 * same expression may be unknown at first and have different values later. An unknown value is NaN, and an error that
 * depends on a label is reported only in the final pass.
 *
 * A value is "symbolic" if a label went into it. Only such values can change, so a constant without one is worked out
 * once. A symbolic constant is remembered for one `round`, which ends whenever labels may move. During layout, an
 * unknown result is remembered only for one `attempt` (one operand), since the next line may place the label that it
 * lacks. Without this, constants built on one another would take exponential time.
 *
 * Arithmetic is exact, in doubles. Only an operand's final value is cut to 32 bits, after a check that it fits.
 */
import { signExtend } from "../../base/bits";
import { t } from "../../base/l10n";
import { LIMITS } from "../../base/limits";
import { brief, changeTo, type Report } from "../report";
import { integerValue } from "../syntax/literals";
import type { Expression, Operand } from "../syntax/operands";
import { reportDuplicate, type Alias } from "../syntax/preprocessor";
import { reportBadRegister, reportLetterO, reportMissingColon } from "../syntax/spelling";
import { textOf, type Token } from "../syntax/tokens";

export interface LabelSymbol {
  readonly kind: "label";
  readonly name: Token;
  /** Undefined until layout reaches it. */
  address: number | undefined;
  segment: "text" | "data";
  directive?: string;
  size?: number;
}

interface Constant {
  readonly kind: "constant";
  readonly name: Token;
  readonly expression: Expression;
  /** Kept so that constants built on one another take linear time. */
  known?: { readonly value: number; readonly symbolic: boolean; readonly round: number; readonly attempt: number };
  busy?: boolean;
}

/** Labels and constants, and the values of expressions over them. NaN is a value that is not known. */
export class Symbols {
  readonly byName = new Map<string, LabelSymbol | Constant>();
  readonly globals: Token[] = [];
  /** Labels that are written without their colon. That is their one error, so their uses get none. */
  readonly lackingColon = new Set<string>();
  aliases: ReadonlyMap<string, Alias> = new Map();
  private readonly constantNames: Token[] = [];
  private round = 0;
  private attempt = 0;
  /** False during layout, when a value that was unknown a line ago may be known now. */
  private isSettled = true;
  /** Constants that are being worked out, and operators in them all. The second only guards the stack. */
  private openConstants = 0;
  private depth = 0;
  private sawLabel = false;
  /** Names stay unknown without an error until every label has its place. */
  private isFinal = false;

  constructor(private readonly report: Report) {}

  define(symbol: LabelSymbol | Constant): boolean {
    const earlier = this.byName.get(symbol.name.text);
    if (earlier) reportDuplicate(symbol.name, earlier.name, this.report);
    else this.byName.set(symbol.name.text, symbol);
    if (!earlier && symbol.kind === "constant") this.constantNames.push(symbol.name);
    return !earlier;
  }

  /** Before a round of layout, in which only the labels above a line may decide its size. */
  forgetAddresses(): void {
    this.round++;
    this.isSettled = false;
    for (const symbol of this.byName.values()) if (symbol.kind === "label") symbol.address = undefined;
  }

  /** Forgets what was worked out from labels, and values the constants in the order of their definition. */
  refresh(isFinal: boolean): Map<string, number> {
    this.round++;
    this.isSettled = true;
    this.isFinal = isFinal;
    const constants = new Map<string, number>();
    for (const name of this.constantNames) {
      const value = this.valueOfName(name);
      if (!Number.isNaN(value)) constants.set(name.text, value);
    }
    return constants;
  }

  /** Sets the operand's `value` and `symbolic`, and says whether the value is known. */
  resolve(operand: Operand): boolean {
    if (!operand.expression) return true;
    this.sawLabel = false;
    this.attempt++;
    const value = this.evaluate(operand.expression);
    operand.symbolic = this.sawLabel;
    operand.value = value | 0;
    // An address wraps round, so label+0xfffffffc is label-4.
    if (value >= -(2 ** 31) && value < 2 ** (operand.symbolic ? 33 : 32)) return true;
    if (!Number.isNaN(value))
      this.fail("out-of-range", t("{0} does not fit in 32 bits.", brief(textOf(operand))), operand);
    return false;
  }

  private fail(...problem: Parameters<Report["error"]>): number {
    if (this.isFinal || !this.sawLabel) this.report.error(...problem);
    return NaN;
  }

  private evaluate({ token, left, right }: Expression): number {
    if (token.kind === "integer") return token.value;
    if (token.kind === "real") {
      this.report.error(
        "bad-number",
        t("{0} is not a whole number. Fractions belong in .float and .double.", brief(token.text)),
        token,
      );
      return NaN;
    }
    if (!right) return this.valueOfName(token);
    this.depth++;
    const a = left ? this.evaluate(left) : 0;
    const b = this.evaluate(right);
    this.depth--;
    if (Number.isNaN(a + b)) return NaN;
    if (b === 0 && (token.text === "/" || token.text === "%"))
      return this.fail("bad-number", t("This divides by zero."), token);
    const result = operate(token.text.toLowerCase(), a, b);
    // Beyond this a double drops low bits, and a later operator could bring the wrong ones back into range.
    return Number.isSafeInteger(result)
      ? result
      : this.fail("out-of-range", t("This gives a number too large to work with."), token);
  }

  private valueOfName(token: Token): number {
    const symbol = this.byName.get(token.text);
    if (symbol?.kind !== "constant") {
      this.sawLabel = true;
      if (!symbol && this.isFinal && !this.lackingColon.has(token.text)) this.reportUndefined(token);
      return symbol?.address ?? NaN;
    }
    const { known } = symbol;
    if (
      known &&
      (!known.symbolic ||
        (known.round === this.round &&
          (this.isSettled || known.attempt === this.attempt || !Number.isNaN(known.value))))
    ) {
      this.sawLabel ||= known.symbolic;
      return known.value;
    }
    if (symbol.busy) {
      this.report.error("circular-name", t("{0} is defined in terms of itself.", brief(token.text)), symbol.name);
      return NaN;
    }
    if (++this.openConstants > LIMITS.expressionDepth || this.depth > 10 * LIMITS.expressionDepth) {
      this.report.limit(
        t("Constants are defined by later ones deeper than the nesting limit of {0}.", LIMITS.expressionDepth),
        token,
      );
    }
    const sawLabel = this.sawLabel;
    [symbol.busy, this.sawLabel] = [true, false];
    const value = this.evaluate(symbol.expression);
    symbol.known = { value, symbolic: this.sawLabel, round: this.round, attempt: this.attempt };
    [symbol.busy, this.sawLabel] = [false, this.sawLabel || sawLabel];
    this.openConstants--;
    return value;
  }

  private reportUndefined(token: Token): void {
    const { report } = this;
    const name = brief(token.text);
    if (this.aliases.has(token.text)) {
      return report.error(
        "undefined-name",
        t("{0} is used before its .eqv. Move the .eqv above this line.", name),
        token,
      );
    }
    if (reportLetterO(token, report) || (token.text[0] === "$" && reportBadRegister(token, report))) return;
    const asHex = /h$/i.test(token.text) && integerValue(`0${token.text}`) !== undefined ? `0${token.text}` : undefined;
    const meant = report.suggest(token.text, this.namesFor(token)) ?? asHex;
    if (!meant && reportBadRegister(token, report)) return;
    // In .data, a name alone on its line is read as one more value.
    if (!meant && token.line.tokens.length === 1 && !token.written) return reportMissingColon(token, report);
    const message = meant
      ? t("{0} is not defined. Did you mean {1}?", name, meant)
      : t("{0} is not defined. A label is defined by its name and a colon.", name);
    report.error("undefined-name", message, token, changeTo(token, meant));
  }

  /** The names that could be written where the token is: a macro's labels only inside the same expansion. */
  private *namesFor(token: Token): Iterable<string> {
    for (const { name } of this.byName.values()) {
      if (!name.call || name.written) yield name.text;
      else if (name.call === token.call) yield textOf({ first: name, last: name });
    }
    yield* this.aliases.keys();
  }
}

/** For a unary operator, `a` is 0: so `-x` is `0 - x`. */
// prettier-ignore
function operate(operator: string, a: number, b: number): number {
  switch (operator) {
    case "+": return a + b;
    case "-": return a - b;
    case "*": return a * b;
    case "/": return Math.trunc(a / b);
    case "%": return a % b;
    case "<<": return Math.floor(a * 2 ** b);
    case ">>": return Math.floor(a / 2 ** b);
    case "&": return (a & b) >>> 0;
    case "|": return a < 0 || b < 0 ? a | b : (a | b) >>> 0;
    case "^": return a < 0 || b < 0 ? a ^ b : (a ^ b) >>> 0;
    case "~": return ~b;
    case "%hi": return (b + 0x8000) >>> 16;
    default: return signExtend(b, 16);
  }
}
