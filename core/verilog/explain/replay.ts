/** Runs one driver or one block again on the values of a history, and keeps every value that it computes on the way. */
import type { Expression, Signal, Statement, Target } from "../elaborate/design";
import { Interpreter } from "../elaborate/interpreter";
import { widthOf } from "../elaborate/sizing";
import { VerilogError } from "../syntax/problems";
import { allX, type Logic } from "../values/logic";
import type { History } from "./history";

/** A reset that clears a RAM takes more, and is explained as far as it gets. */
const MAX_STATEMENTS = 2000;

/** One part of a target: `width` bits from `low` of an entry get those from `from` of the value. */
export interface Part {
  readonly net: Signal;
  /** NaN if its index is unknown or out of range. */
  readonly entry: number;
  readonly low: number;
  readonly from: number;
  readonly width: number;
}

/** The values that one statement or driver computed. An operand that was cut short has none. */
export interface Evaluation {
  readonly values: Map<Expression, Logic>;
  /** The entry that each read of an array took. */
  readonly entries: Map<Expression, number>;
  parts: readonly Part[];
}

export interface Execution extends Evaluation {
  readonly statement: Statement;
  readonly parent?: Execution;
  /** Its place in `Replay.executions`. */
  readonly order: number;
}

const newEvaluation = (): Evaluation => ({ values: new Map(), entries: new Map(), parts: [] });

export class Replay extends Interpreter {
  /** In the order in which they began. What a function does counts as part of the statement that calls it. */
  readonly executions: Execution[] = [];
  private current = newEvaluation();
  private running?: Execution;
  private nesting = 0;

  constructor(
    private readonly history: History,
    readonly moment: number,
  ) {
    const outside = (node: Expression, entry: number): Logic =>
      node.kind === "read" ? history.read(moment, node.signal, entry) : allX(node.width);
    super(outside, { left: MAX_STATEMENTS });
  }

  /** Of a driver, or with no target, of any expression. */
  drive(value: Expression, target: Target = []): Evaluation {
    const evaluation = (this.current = newEvaluation());
    this.untilLimit(() => {
      this.evaluate(value);
      evaluation.parts = this.partsOf(target);
    });
    return evaluation;
  }

  run(body: Statement): this {
    this.untilLimit(() => this.execute(body));
    return this;
  }

  override evaluate(node: Expression): Logic {
    this.nesting++;
    const value = super.evaluate(node);
    this.nesting--;
    this.current.values.set(node, value);
    if (node.kind === "read" && node.entry.length > 0)
      this.current.entries.set(node, this.entryOf(node.signal, node.entry));
    return value;
  }

  override execute(statement: Statement | undefined): ReturnType<Interpreter["execute"]> {
    if (!statement || this.nesting > 0) return super.execute(statement);
    const { running: parent, executions } = this;
    const execution: Execution = { ...newEvaluation(), statement, parent, order: executions.length };
    executions.push(execution);
    this.current = this.running = execution;
    if (statement.kind === "assign") {
      execution.parts = this.partsOf(statement.target);
      if (!statement.isBlocking) this.evaluate(statement.value);
    } else if (statement.kind === "system") for (const arg of statement.args) if (arg) this.evaluate(arg);
    const left = super.execute(statement);
    [this.running, this.current] = [parent, parent ?? this.current];
    return left;
  }

  private partsOf(target: Target): Part[] {
    let from = widthOf(target);
    return target.map(({ signal, entry, slices, width }) => ({
      net: this.history.netlist.netOf(signal),
      entry: this.entryOf(signal, entry),
      low: slices.reduce((sum, { offset }) => sum + this.positionOf(offset), 0),
      from: (from -= width),
      width,
    }));
  }

  private untilLimit(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof VerilogError)) throw error;
    }
  }
}
