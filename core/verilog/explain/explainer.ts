/**
 * "Why this value?", one step at a time. A step gives the assignment that made some bits of a signal, the conditions that
 * chose it or kept other assignments from running, and the signals that decided all those. Following the operands of each
 * step gives a dynamic slice. No simulator runs: each driver or block is replayed on the values of a History.
 */
import type { Expression, Signal, Statement } from "../elaborate/design";
import type { Element } from "../elaborate/netlist";
import { isInRoutine } from "../elaborate/paths";
import { Accesses, expressionsOf, indexesOfTarget } from "../elaborate/walk";
import type { Extent } from "../syntax/source";
import { onesOf, type Logic } from "../values/logic";
import { hasRun, type History } from "./history";
import { decidingOperands } from "./operands";
import { Replay, type Evaluation, type Execution, type Part } from "./replay";

/** Some bits of a signal at a moment. */
export interface Fact {
  readonly signal: Signal;
  readonly entry: number;
  readonly mask: bigint;
  readonly moment: number;
}

/** Its signal is as the source names it, and its value is the whole entry's. */
export interface Operand extends Fact {
  readonly at: Extent;
  readonly value: Logic;
  /** It is read by a condition or an index, and is not part of the value itself. */
  readonly decides: boolean;
}

/** A statement, a connection or a node of an expression, as it took part at one moment. */
export interface Covered {
  readonly at: Extent;
  readonly moment: number;
  readonly value?: Logic;
}

export interface Step {
  /**
   * Those that gave the bits, then those of the same block whose results they read. With none, nothing gave the bits at
   * this moment: see `kept`.
   */
  readonly assignments: readonly Extent[];
  readonly conditions: readonly { readonly at: Extent; readonly value?: Logic }[];
  readonly operands: readonly Operand[];
  /** The bits that stayed as they were, at the moment before. Absent at moment 0, and for a wire. */
  readonly kept?: Fact;
  readonly covered: readonly Covered[];
}

const writtenBy = new WeakMap<Statement, ReadonlySet<Signal>>();

/** The bits of the assigned value that go to these bits of a part. */
function maskInValue({ low, from, width }: Part, mask: bigint): bigint {
  return Number.isNaN(low) ? 0n : ((mask >> BigInt(low)) & onesOf(width)) << BigInt(from);
}

class StepBuilder implements Step {
  readonly assignments: Extent[] = [];
  readonly conditions: Step["conditions"][number][] = [];
  readonly operands: Operand[] = [];
  readonly covered: Covered[] = [];
  kept?: Fact;
  private readonly guards = new Set<Execution>();
  private readonly followed = new Map<Evaluation, Map<Expression, bigint>>();

  constructor(private readonly history: History) {}

  follow(replay: Replay, evaluation: Evaluation, node: Expression, mask: bigint, decides: boolean): void {
    const done = this.followed.get(evaluation) ?? new Map<Expression, bigint>();
    const [value, before] = [evaluation.values.get(node), done.get(node) ?? 0n];
    if (!value || (mask & ~before) === 0n) return;
    this.followed.set(evaluation, done.set(node, before | mask));
    this.covered.push({ at: node.at, moment: replay.moment, value });
    const entry = evaluation.entries.get(node) ?? 0;
    if (node.kind === "read" && !Number.isNaN(entry)) {
      const fact = { signal: node.signal, entry, mask, moment: replay.moment };
      const outer = "order" in evaluation ? this.inBlock(replay, fact, evaluation as Execution, decides) : mask;
      if (outer !== 0n && !isInRoutine(node.signal.place))
        this.operands.push({ ...fact, mask: outer, at: node.at, value, decides });
    }
    for (const [operand, bits, chooses] of decidingOperands(node, mask, evaluation.values))
      this.follow(replay, evaluation, operand, bits, decides || chooses === true);
  }

  /** Gives the bits of the fact that this evaluation does not assign. */
  assign(replay: Replay, evaluation: Evaluation, source: { at: Extent; value: Expression }, fact: Fact): bigint {
    const net = this.history.netlist.netOf(fact.signal);
    let rest = fact.mask;
    for (const part of evaluation.parts) {
      const bits = part.net === net && part.entry === fact.entry ? maskInValue(part, fact.mask) : 0n;
      if (bits === 0n) continue;
      if (!this.assignments.includes(source.at)) this.assignments.push(source.at);
      this.covered.push({ at: source.at, moment: replay.moment });
      this.follow(replay, evaluation, source.value, bits, false);
      rest &= ~(onesOf(part.width) << BigInt(part.low));
    }
    return rest;
  }

  /** Searches a block backwards, from its end or from the statement that reads the fact. Gives the bits that it left alone. */
  inBlock(replay: Replay, fact: Fact, reader?: Execution, decides = false): bigint {
    const { netlist } = this.history;
    const net = netlist.netOf(fact.signal);
    const writes = (statement: Statement): boolean => {
      const written = writtenBy.get(statement) ?? new Accesses(true).addStatement(statement).written;
      writtenBy.set(statement, written);
      return (
        written.has(fact.signal) ||
        written.has(net) ||
        netlist.writesTo(net).some(({ reference }) => written.has(reference.signal))
      );
    };
    const { executions } = replay;
    const isSeen = !reader || netlist.writesTo(net).some(({ isImmediate }) => isImmediate);
    if (!isSeen || executions.length === 0 || !writes(executions[0].statement)) return fact.mask;
    let { mask } = fact;
    for (let at = (reader?.order ?? executions.length) - 1; at >= 0 && mask !== 0n; at--) {
      const execution = executions[at];
      const { statement } = execution;
      if (!writes(statement) || (reader && statement.kind === "assign" && !statement.isBlocking)) continue;
      if (statement.kind === "assign") {
        mask = this.assign(replay, execution, statement, { ...fact, mask });
        for (const index of indexesOfTarget(statement.target)) this.followWhole(replay, execution, index, true);
      }
      this.guard(replay, execution, decides);
    }
    return mask;
  }

  /** The statement, and the conditions that led to it. A branch that was taken and assigned nothing counts too. */
  guard(replay: Replay, from: Execution, decides: boolean): void {
    for (let at: Execution | undefined = from; at && !this.guards.has(at); at = at.parent) {
      const execution = at;
      const { statement, values, order } = execution;
      this.guards.add(execution);
      this.covered.push({ at: statement.at, moment: replay.moment });
      if (statement.kind === "system")
        for (const arg of expressionsOf(statement)) this.followWhole(replay, execution, arg, decides);
      if (statement.kind !== "if" && statement.kind !== "case") continue;
      const [subject, ...labels] = expressionsOf(statement);
      this.conditions.push({ at: subject.at, value: values.get(subject) });
      for (const one of [subject, ...labels]) this.followWhole(replay, execution, one, true);
      const taken = replay.executions.at(order + 1);
      if (taken?.parent === execution) this.covered.push({ at: taken.statement.at, moment: replay.moment });
    }
  }

  private followWhole(replay: Replay, evaluation: Evaluation, node: Expression, decides: boolean): void {
    this.follow(replay, evaluation, node, onesOf(node.width), decides);
  }
}

export class Explainer {
  private readonly replays = new Map<Element, Map<number, readonly [Replay, Evaluation?]>>();

  constructor(readonly history: History) {}

  explain(fact: Fact): Step {
    const { history } = this;
    const net = history.netlist.netOf(fact.signal);
    const step = new StepBuilder(history);
    let rest = fact.mask;
    for (const element of new Set(history.netlist.writesTo(net).map((write) => write.element))) {
      const { driver, kind } = element;
      if (driver) {
        const [replay, evaluation] = this.replay(element, fact.moment);
        if (evaluation) rest &= step.assign(replay, evaluation, driver, fact);
      } else if (kind !== "thread" && hasRun(element, history, fact.moment))
        rest &= step.inBlock(this.replay(element, fact.moment - Number(kind === "clocked"))[0], fact);
    }
    if (rest !== 0n && fact.moment > 0 && !history.netlist.isDriven(net) && !net.netType)
      step.kept = { ...fact, mask: rest, moment: fact.moment - 1 };
    return step;
  }

  /** What a block printed as it gave the values of this moment, or why it printed nothing. */
  explainPrinting(element: Element, moment: number): Step {
    const step = new StepBuilder(this.history);
    if (!element.wait || !hasRun(element, this.history, moment)) return step;
    const [replay] = this.replay(element, moment - Number(element.kind === "clocked"));
    for (const execution of replay.executions)
      if (execution.statement.kind !== "assign") step.guard(replay, execution, false);
    return step;
  }

  private replay(element: Element, moment: number): readonly [Replay, Evaluation?] {
    const own = this.replays.get(element) ?? new Map<number, readonly [Replay, Evaluation?]>();
    let done = own.get(moment);
    if (!done) {
      const { driver, wait } = element;
      const replay = new Replay(this.history, moment);
      done = driver ? [replay, replay.drive(driver.value, driver.target)] : [wait ? replay.run(wait.body) : replay];
      this.replays.set(element, own.set(moment, done));
    }
    return done;
  }
}
