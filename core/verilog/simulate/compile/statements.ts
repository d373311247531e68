/** Statements in which no time passes, as code. `F[0]` counts down the rounds that loops may still make. */
import type { Assignment, Case, Delay, Label, Statement } from "../../elaborate/design";
import { wholeOf } from "../../elaborate/sizing";
import { childrenOf, expressionsOf, forEachStatement, sizeOf } from "../../elaborate/walk";
import type { Extent } from "../../syntax/source";
import { Code } from "./code";
import { Expressions } from "./expressions";
import type { Knowledge } from "./knowledge";
import { caseMatch } from "./operators";
import { indexIn, type Unit } from "./unit";

/** Adds a generated function that the runtime can call, and gives its number. */
export type AddEntry = (write: (statements: Statements) => void) => number;

/** Of one function, in statements, operators and operands. */
const MAX_SIZE = 400;
const MIN_SIZE_APART = 10;

export class Statements {
  readonly code = new Code();
  readonly expressions: Expressions;
  /** The code that leaves each label. */
  protected readonly exits = new Map<Label, string>();
  private readonly sizes = new Map<Statement, number>();

  constructor(
    readonly unit: Unit,
    private readonly addEntry: AddEntry,
    knowledge?: Knowledge,
  ) {
    this.expressions = new Expressions(this.code, unit, knowledge);
  }

  emit(statement: Statement): void {
    const isLarge = this.sizeOf(statement) > MAX_SIZE;
    this.code.scoped(() => this.emitKind(statement, (inner) => (isLarge ? this.emitApart(inner) : this.emit(inner))));
  }

  countRound(at: Extent): void {
    this.code.add(`if(--F[0]<0)R.neverEnds(${indexIn(this.unit.tables.places, at)});`);
  }

  /** A number of JavaScript. A delay is rounded to the precision of its own module. */
  ticksOf({ amount, timescale: { unit, precision } }: Delay): string {
    const [steps, ticks] = [10 ** (unit - precision), 10 ** (precision - this.unit.precision)];
    if (typeof amount === "number") return `${Math.round(amount * steps) * ticks}`;
    return `(${this.expressions.number(amount)}||0)*${steps * ticks}`;
  }

  /** `inner` writes the statements inside a block, an `if` or a `case`. */
  protected emitKind(statement: Statement, inner: (statement: Statement) => void): void {
    const { code, expressions } = this;
    switch (statement.kind) {
      case "block": {
        const label = statement.label && code.label();
        if (statement.label) this.exits.set(statement.label, `break ${label};`);
        code.add(label ? `${label}:{` : "");
        statement.statements.forEach((one) => inner(one));
        return code.add(label ? "}" : "");
      }
      case "assign":
        return this.assign(statement);
      case "if": {
        const { condition, then, otherwise } = statement;
        return code.when(expressions.isTrue(condition), () => inner(then), otherwise && (() => inner(otherwise)));
      }
      case "case":
        return this.choose(statement, inner);
      case "loop":
        code.add("for(;;){");
        this.countRound(statement.at);
        if (statement.condition) code.add(`if(!(${expressions.isTrue(statement.condition)}))break;`);
        this.emit(statement.body);
        if (statement.step) this.emit(statement.step);
        return code.add("}");
      case "exit":
        return code.add(this.exits.get(statement.label) ?? "return;");
      case "invoke":
        return code.add(`${this.unit.functionOf(statement.routine)}();`);
      case "hold":
        return this.hold(statement);
      case "system": {
        const moment = /strobe|monitor(?!o[nf])/.exec(statement.name)?.[0];
        if (!moment) return void expressions.systemCall(statement);
        return code.add(`R.${moment}(${this.addEntry((later) => void later.expressions.systemCall(statement))});`);
      }
      // A function reaches these only through a task that waits, which the elaboration refuses.
      case "delay":
      case "wait":
        return inner(statement.body);
    }
  }

  /** The engine never optimises a huge function, such as a decoder of a thousand lines, and runs it very slowly. */
  private emitApart(statement: Statement): void {
    const size = this.sizeOf(statement);
    let leaves = false;
    if (size <= MAX_SIZE) forEachStatement(statement, ({ kind }) => (leaves ||= kind === "exit"));
    if (size < MIN_SIZE_APART || size > MAX_SIZE || leaves) return this.emit(statement);
    const apart = new Statements(this.unit, this.addEntry, this.expressions.knowledge);
    apart.emit(statement);
    this.code.add(`${this.unit.addFunction(apart.code)}();`);
  }

  private sizeOf(statement: Statement): number {
    let size = this.sizes.get(statement) ?? 0;
    if (size > 0) return size;
    for (const expression of expressionsOf(statement)) size += sizeOf(expression);
    for (const child of childrenOf(statement)) size += this.sizeOf(child);
    this.sizes.set(statement, ++size);
    return size;
  }

  private assign({ target, value, isBlocking, delay }: Assignment): void {
    const { code, expressions } = this;
    const earlier = delay && code.keep("M.pendingCount");
    const ticks = delay && code.keep(this.ticksOf(delay));
    expressions.assign(target, expressions.emit(value), isBlocking);
    if (delay) code.add(`R.delayWrites(${earlier},${ticks});`);
  }

  private choose({ style, subject, arms, otherwise }: Case, inner: (statement: Statement) => void): void {
    const { code, expressions } = this;
    const [value, end] = [expressions.emit(subject), code.label()];
    code.add(`${end}:{`);
    for (const { labels, body } of arms) {
      code.scoped(() => {
        const tests = labels.map((label) => caseMatch(style, value, expressions.emit(label)));
        code.when(tests.join("||"), () => {
          inner(body);
          code.add(`break ${end};`);
        });
      });
    }
    if (otherwise) inner(otherwise);
    code.add("}");
  }

  private hold({ signal, holder, value }: Statement & { kind: "hold" }): void {
    const { code, expressions } = this;
    const current = `S[${2 * this.unit.layout.slotOf(signal).holder}]`;
    code.when(holder < 0 ? `${current}===${-holder}` : "true", () => {
      code.add(`${current}=0;`);
      if (value) expressions.assign(wholeOf(signal), expressions.emit(value), true);
      code.add(`${current}=${Math.abs(holder)};`);
    });
  }
}
