/** Follows one x or z bit back through the design and through time, to where it began. */
import type { Diagnostic } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import type { Assignment, Expression, Signal, Statement, Target } from "../elaborate/design";
import { Interpreter } from "../elaborate/interpreter";
import { pathOf } from "../elaborate/paths";
import { widthOf } from "../elaborate/sizing";
import { operandsOf } from "../elaborate/walk";
import { hasRun, type History } from "../explain/history";
import { diagnosticAt, VerilogError } from "../syntax/problems";
import { extentOf, quote, type Extent } from "../syntax/source";
import { allX, selectBits, truthOf, type Logic } from "../values/logic";
import { describeLoop, type Link } from "./loops";

export const UNKNOWN_VALUE = "unknown-value";
const MAX_STEPS = 2000;
const STEPS_FOR_A_BLOCK = 20_000;

interface Bit {
  readonly signal: Signal;
  readonly entry: number;
  readonly bit: number;
  readonly moment: number;
}

type Source = Bit | Diagnostic;

const lowestUnknown = ({ bval }: Logic): number => (bval === 0n ? -1 : (bval & -bval).toString(2).length - 1);
const origin = (at: Extent, message: string): Diagnostic => diagnosticAt(at, "warning", UNKNOWN_VALUE, message);

/** Explains the values of one moment. */
class Explainer {
  readonly interpreter: Interpreter;

  constructor(
    private readonly history: History,
    private readonly moment: number,
  ) {
    const outside = (node: Expression, entry: number): Logic =>
      node.kind === "read" ? history.read(moment, node.signal, entry) : allX(node.width);
    this.interpreter = new Interpreter(outside, { left: STEPS_FOR_A_BLOCK });
  }

  /** Which bit of a value that is assigned to this target goes to `wanted`. Negative if none does. */
  bitIn(target: Target, wanted: Bit): number {
    const { interpreter, history } = this;
    let below = widthOf(target);
    for (const { signal, entry, slices, width } of target) {
      below -= width;
      if (history.netlist.netOf(signal) !== wanted.signal || interpreter.entryOf(signal, entry) !== wanted.entry)
        continue;
      const bit = wanted.bit - slices.reduce((sum, { offset }) => sum + interpreter.positionOf(offset), 0);
      if (bit >= 0 && bit < width) return below + bit;
    }
    return -1;
  }

  /** The last assignment to `wanted` that the block makes, with the source of that bit. */
  run(body: Statement, wanted: Bit): [Assignment, Source | undefined] | undefined {
    let last: [Assignment, Source | undefined] | undefined;
    this.interpreter.execute(body, (statement) => {
      const bit = statement.kind === "assign" ? this.bitIn(statement.target, wanted) : -1;
      if (statement.kind === "assign" && bit >= 0) last = [statement, this.sourceOf(statement.value, bit)];
    });
    return last;
  }

  sourceOf(node: Expression, bit = lowestUnknown(this.interpreter.evaluate(node))): Source | undefined {
    const { interpreter } = this;
    if (bit < 0 || selectBits(interpreter.evaluate(node), bit, 1).bval === 0n) return undefined;
    const anyOf = (operands: readonly Expression[], which?: number): Source | undefined =>
      operands.reduce<Source | undefined>((found, operand) => found ?? this.sourceOf(operand, which), undefined);
    const outside = (): Diagnostic => origin(node.at, t("An x begins here: {0} is outside its range.", quote(node.at)));
    switch (node.kind) {
      case "constant":
        return origin(node.at, t("An x or z begins here, with {0}. See why this is chosen.", quote(node.at)));
      case "read": {
        const entry = interpreter.entryOf(node.signal, node.entry);
        if (Number.isNaN(entry)) return anyOf(operandsOf(node)) ?? outside();
        return { signal: this.history.netlist.netOf(node.signal), entry, bit, moment: this.moment };
      }
      case "select": {
        const inner = interpreter.positionOf(node.offset) + bit;
        return inner >= 0 && inner < node.operand.width
          ? this.sourceOf(node.operand, inner)
          : (anyOf(operandsOf(node).slice(1)) ?? outside());
      }
      case "resize":
        return this.sourceOf(node.operand, Math.min(bit, node.operand.width - 1));
      case "concatenation": {
        let rest = bit % (node.width / node.count);
        const part = node.parts.findLast(({ width }) => rest < width || (rest -= width) < 0);
        return part && this.sourceOf(part, rest);
      }
      case "conditional": {
        const truth = truthOf(interpreter.evaluate(node.condition));
        return truth === undefined
          ? this.sourceOf(node.condition)
          : this.sourceOf(truth ? node.then : node.otherwise, bit);
      }
      default: {
        const isBitwise =
          (node.kind === "binary" && "&|~^".includes(node.operator)) ||
          (node.kind === "unary" && node.operator === "~");
        return (
          anyOf(operandsOf(node), isBitwise ? bit : undefined) ??
          origin(node.at, t("An x begins here: {0} has no value for these operands.", quote(node.at)))
        );
      }
    }
  }
}

/** The assignment that gave this bit its value, and where that got it from. */
function stepBack(history: History, wanted: Bit): [Extent, Source | undefined] {
  const { signal, moment } = wanted;
  const elements = [...new Set(history.netlist.writesTo(signal).map(({ element }) => element))];
  const here = new Explainer(history, moment);
  const drivers = elements.flatMap(({ driver }) => (driver && here.bitIn(driver.target, wanted) >= 0 ? driver : []));
  for (const driver of drivers) {
    const source = here.sourceOf(driver.value, here.bitIn(driver.target, wanted));
    if (source) return [driver.at, source];
  }
  const [at, name] = [extentOf(signal.declaration), pathOf(signal)];
  if (drivers.length > 1)
    return [at, origin(drivers[1].at, t("An x begins here: two drivers give {0} different values.", name))];
  if (drivers.length > 0) return [at, undefined];
  if (signal.netType) return [at, origin(at, t("An x begins here: nothing drives bit {0} of {1}.", wanted.bit, name))];
  for (let when = moment; when >= 0; when--) {
    for (const element of elements.filter((one) => hasRun(one, history, when))) {
      const found =
        element.wait &&
        new Explainer(history, element.kind === "clocked" ? when - 1 : when).run(element.wait.body, wanted);
      if (found) return [found[0].at, found[1]];
    }
  }
  return [
    at,
    origin(
      at,
      t("An x begins here: {0} is read before anything has given it a value. See that the reset sets it.", name),
    ),
  ];
}

/** Undefined if the expression is known at that moment, or the trail is lost. */
export function traceUnknown(history: History, expression: Expression, moment: number): Diagnostic | undefined {
  const trail: (Link & { readonly key: string })[] = [];
  try {
    let source = new Explainer(history, moment).sourceOf(expression);
    while (source && "signal" in source && trail.length < MAX_STEPS) {
      const { signal } = source;
      const key = `${source.entry} ${source.bit} ${source.moment}`;
      const again = trail.findIndex((link) => link.signal === signal && link.key === key);
      if (again >= 0) return describeLoop(trail.slice(again).reverse(), false).diagnostic;
      const [at, next] = stepBack(history, source);
      trail.push({ at, signal, key });
      source = next;
    }
    return source && "signal" in source ? undefined : source;
  } catch (error) {
    // A block that is too long to interpret.
    if (error instanceof VerilogError) return undefined;
    throw error;
  }
}
