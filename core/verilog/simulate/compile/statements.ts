/** Statements in which no time passes, as code. `F[0]` counts down the rounds that loops may still make. */
import type { Assignment, Case, Delay, Label, Statement } from "../../elaborate/design";
import { wholeOf } from "../../elaborate/sizing";
import type { Extent } from "../../syntax/source";
import { Code } from "./code";
import { Expressions } from "./expressions";
import { caseMatch } from "./operators";
import { indexIn, type Unit } from "./unit";

/** Adds a generated function that the runtime can call, and gives its number. */
export type AddEntry = (write: (statements: Statements) => void) => number;

export class Statements {
  readonly code = new Code();
  readonly expressions: Expressions;
  /** The code that leaves each label. */
  protected readonly exits = new Map<Label, string>();

  constructor(
    readonly unit: Unit,
    private readonly addEntry: AddEntry,
  ) {
    this.expressions = new Expressions(this.code, unit);
  }

  emit(statement: Statement): void {
    this.code.scoped(() => this.emitKind(statement, (inner) => this.emit(inner)));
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

  /** `inner` writes the statements inside an `if` or a `case`. */
  protected emitKind(statement: Statement, inner: (statement: Statement) => void): void {
    const { code, expressions } = this;
    switch (statement.kind) {
      case "block": {
        const label = statement.label && code.label();
        if (statement.label) this.exits.set(statement.label, `break ${label};`);
        code.add(label ? `${label}:{` : "");
        for (const one of statement.statements) this.emit(one);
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
