/**
 * Runs expressions and statements straight from their trees, without time. It is slow, and serves where little is run:
 * parameters, constant functions, and explaining one value.
 */
import { t } from "../../base/l10n";
import { VERILOG_LIMITS } from "../limits";
import { overLimit } from "../syntax/problems";
import * as values from "../values/logic";
import type { Logic } from "../values/logic";
import { applyBinary, applyUnary, matchesCase, mergeArms, PURE_FUNCTIONS } from "../values/operators";
import type { Case, Expression, Label, Position, Reference, Routine, Signal, Statement, Target } from "./design";
import { lengthOf } from "./paths";
import { tooDeep } from "./scope";
import { widthOf } from "./sizing";

/** Gives what the code does not hold itself: a signal that it has not assigned, or the result of a system function. */
export type Outside = (node: Expression, entry: number) => Logic;

export function unassignedValue({ type }: Signal): Logic {
  return type.isTwoState ? values.logic(type.width, 0) : values.allX(type.width);
}

export class Interpreter {
  private readonly assigned = new Map<Signal, Map<number, Logic>>();
  private depth = 0;

  constructor(
    private readonly outside: Outside,
    private readonly steps: { left: number },
  ) {}

  evaluate(node: Expression): Logic {
    switch (node.kind) {
      case "constant":
        return node.value;
      case "read":
        return this.load(node, node.signal, this.entryOf(node.signal, node.entry));
      case "select":
        return values.selectBits(this.evaluate(node.operand), this.positionOf(node.offset), node.width);
      case "resize": {
        const value = values.resize(this.evaluate(node.operand), node.width, node.isSigned);
        return node.toTwoState ? values.toTwoState(value) : value;
      }
      case "unary":
        return applyUnary(node.operator, this.evaluate(node.operand));
      case "binary": {
        const { operator, left, right } = node;
        const first = this.evaluate(left);
        if ((operator === "&&" || operator === "||") && values.truthOf(first) === (operator === "||"))
          return values.fromTruth(operator === "||");
        return applyBinary(operator, first, this.evaluate(right), left.isSigned, right.isSigned);
      }
      case "conditional": {
        const truth = values.truthOf(this.evaluate(node.condition));
        if (truth !== undefined) return this.evaluate(truth ? node.then : node.otherwise);
        return mergeArms(this.evaluate(node.then), this.evaluate(node.otherwise));
      }
      case "concatenation":
        return values.concatenate(
          Array<Logic>(node.count).fill(values.concatenate(node.parts.map((part) => this.evaluate(part)))),
        );
      case "pure":
        return PURE_FUNCTIONS[node.name](this.evaluate(node.operand));
      case "call":
        return this.call(node, node.routine, node.args);
      case "system":
        return this.outside(node, 0);
    }
  }

  positionOf({ index, scale, bias }: Position): number {
    return index ? values.toNumber(this.evaluate(index), index.isSigned) * scale + bias : bias;
  }

  /** NaN when an index is unknown, or outside its range. */
  entryOf({ dimensions }: Signal, positions: readonly Position[]): number {
    return positions.reduce((entry, position, at) => {
      const [index, length] = [this.positionOf(position), lengthOf(dimensions[at])];
      return index >= 0 && index < length ? entry * length + index : NaN;
    }, 0);
  }

  armOf({ style, subject, arms, otherwise }: Case): Statement | undefined {
    const value = this.evaluate(subject);
    return (
      arms.find(({ labels }) => labels.some((label) => matchesCase(style, value, this.evaluate(label))))?.body ??
      otherwise
    );
  }

  /** Gives the label that it is leaving, if any. `visit` hears of each statement before it runs. */
  execute(statement: Statement | undefined, visit?: (statement: Statement) => void): Label | undefined {
    if (!statement) return undefined;
    if (--this.steps.left < 0)
      throw overLimit(
        statement.at,
        t(
          "Computing a parameter here is over the limit of {0} steps. Look for a loop that never ends.",
          VERILOG_LIMITS.constantSteps,
        ),
      );
    visit?.(statement);
    switch (statement.kind) {
      case "block":
        for (const inner of statement.statements) {
          const left = this.execute(inner, visit);
          if (left) return left === statement.label ? undefined : left;
        }
        return undefined;
      case "assign":
        return void (statement.isBlocking && this.assign(statement.target, this.evaluate(statement.value)));
      case "if":
        return this.execute(
          values.truthOf(this.evaluate(statement.condition)) ? statement.then : statement.otherwise,
          visit,
        );
      case "case":
        return this.execute(this.armOf(statement), visit);
      case "loop":
        while (!statement.condition || values.truthOf(this.evaluate(statement.condition))) {
          const left = this.execute(statement.body, visit) ?? this.execute(statement.step, visit);
          if (left) return left;
        }
        return undefined;
      case "exit":
        return statement.label;
      case "invoke":
        return this.nested(statement, () => this.execute(statement.routine.body(), visit));
      case "delay":
      case "wait":
        return this.execute(statement.body, visit);
      default:
        return undefined;
    }
  }

  private nested<Result>({ at }: Expression | Statement, work: () => Result): Result {
    if (++this.depth > VERILOG_LIMITS.depth) throw tooDeep(at);
    const result = work();
    this.depth--;
    return result;
  }

  private load(node: Expression, signal: Signal, entry: number): Logic {
    if (Number.isNaN(entry)) return unassignedValue(signal);
    const own = this.assigned.get(signal);
    return own?.get(entry) ?? (own?.has(NaN) ? unassignedValue(signal) : this.outside(node, entry));
  }

  private call(node: Expression, routine: Routine, args: readonly Expression[]): Logic {
    const [given, body] = [args.map((arg) => this.evaluate(arg)), routine.body()];
    const saved = routine.locals.map((local) => this.assigned.get(local));
    // The key NaN marks a variable as the routine's own, so that it is not asked for outside.
    for (const local of routine.locals) this.assigned.set(local, new Map([[NaN, unassignedValue(local)]]));
    routine.args.forEach((signal, at) => this.store(node, { signal, entry: [], slices: [], width: 0 }, given[at]));
    this.nested(node, () => [...routine.initializers, body].forEach((statement) => this.execute(statement)));
    const result = routine.result ? this.load(node, routine.result, 0) : values.allX(node.width);
    routine.locals.forEach((local, at) => saved[at] && this.assigned.set(local, saved[at]));
    return result;
  }

  private assign(target: Target, value: Logic): void {
    let offset = widthOf(target);
    for (const reference of target) {
      const { signal, entry } = reference;
      const at = { first: signal.declaration, last: signal.declaration };
      const whole = { kind: "read", at, width: signal.type.width, isSigned: false, signal, entry } as const;
      this.store(whole, reference, values.selectBits(value, (offset -= reference.width), reference.width));
    }
  }

  private store(node: Expression, { signal, entry: positions, slices }: Reference, part: Logic): void {
    const entry = this.entryOf(signal, positions);
    if (Number.isNaN(entry)) return;
    const replace = (whole: Logic, depth: number): Logic => {
      const offset = this.positionOf(slices[depth].offset);
      const isLast = depth === slices.length - 1;
      return values.replaceBits(
        whole,
        offset,
        isLast ? part : replace(values.selectBits(whole, offset, slices[depth].width), depth + 1),
      );
    };
    const value = slices.length > 0 ? replace(this.load(node, signal, entry), 0) : part;
    const own = this.assigned.get(signal) ?? new Map<number, Logic>();
    this.assigned.set(signal, own.set(entry, signal.type.isTwoState ? values.toTwoState(value) : value));
  }
}
