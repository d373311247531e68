/**
 * The conditions in a `does`, and how far an execution was from turning each one. A condition such as `rs + rt == 0` is
 * almost never true by chance, so a search follows this "branch distance" down to 0.
 */
import { countOnes } from "../base/bits";
import type { Reader } from "../expression/compile";
import { childrenOf, isComparison, worksSigned, type Expression } from "../expression/tree";
import { chosenDestination, chosenSources, effectsOf, spell } from "../isa/effects";
import type { Instruction } from "../isa/instruction";
import { analyse, type Inputs } from "./semantics";

/** "equal" is the edge of a condition: its two sides are the same, or a value that is tested alone is 0. */
export type Wanted = boolean | "equal";

/** After an execution: 0 if it did what is aimed at, and else more, the further it was from that. */
export type Aim = () => number;

/** How far apart two words are. A sum is solved by the first, a shuffle of bits by the second, a product by the third. */
export const METRICS: readonly ((a: number, b: number) => number)[] = [
  (a, b) => Math.abs((a - b) | 0),
  (a, b) => countOnes(a ^ b),
  (a, b) => (a === b ? 0 : 1 + Math.clz32((a ^ b) & -(a ^ b))),
];

type Guard = readonly [condition: Condition, outcome: boolean];

/** Above every distance of a condition that was evaluated. */
const UNREACHED = 1;

const scaled = (distance: number): number => Math.log2(1 + distance) / 34;

export class Condition {
  /** The operands of `!`, `&&` and `||`, or of `&` and `|` between conditions. */
  parts: readonly Condition[] = [];
  /** In the last execution. A loop may have evaluated it many times, and these are the least. */
  private readonly distances = { true: UNREACHED, false: UNREACHED, equal: UNREACHED };

  constructor(
    readonly node: Expression,
    /** What must hold for it to be evaluated at all. */
    private readonly guards: readonly Guard[],
  ) {}

  get text(): string {
    return (this.node.source ?? spell(this.node)).replace(/\s+/g, " ");
  }

  was(outcome: boolean): boolean {
    return this.distances[`${outcome}`] === 0;
  }

  forget(): void {
    this.distances.true = this.distances.false = this.distances.equal = UNREACHED;
  }

  note(outcome: boolean, toOther: number, toEqual: number): void {
    const { distances } = this;
    distances[`${outcome}`] = 0;
    distances[`${!outcome}`] = Math.min(distances[`${!outcome}`], scaled(Math.max(1, toOther)));
    distances.equal = Math.min(distances.equal, scaled(toEqual));
  }

  aim(wanted: Wanted): Aim {
    return () => {
      const own = this.distanceTo(wanted);
      return own && this.guards.reduce((sum, [guard, outcome]) => sum + guard.distanceTo(outcome), own);
    };
  }

  private distanceTo(wanted: Wanted): number {
    const { node, parts } = this;
    const own = this.distances[`${wanted}`];
    if (own === 0 || parts.length === 0 || wanted === "equal") return own;
    if (node.kind !== "binary") return own + parts[0].distanceTo(!wanted);
    const [left, right] = parts.map((part) => part.distanceTo(wanted));
    const needsBoth = node.operator.startsWith("&") === wanted;
    return own + (needsBoth ? left + right : Math.min(left, right));
  }
}

/** Whether its value is 0 or 1, whatever its operands are. */
function isFlag(node: Expression): boolean {
  return isComparison(node) || isLogical(node) || (node.kind === "slice" && node.msb === node.lsb);
}

function isLogical(node: Expression): boolean {
  if (node.kind !== "binary") return node.kind === "unary" && node.operator === "!";
  if (node.operator === "&&" || node.operator === "||") return true;
  // As Verilog is often written. `rs[0] & rt[0]` is only a value.
  const operands = childrenOf(node);
  return ["&", "|"].includes(node.operator) && operands.every(isFlag) && operands.some(({ kind }) => kind !== "slice");
}

/** Runs one instruction's `does`, and watches its conditions and the numbers in its `GPR[…]`. */
export class ConditionProbe {
  readonly conditions: Condition[] = [];
  /** The numbers in the `does`, which a search tries as operands. */
  readonly constants: number[] = [];
  /** The two sides of each comparison in the last execution. */
  readonly compared: [left: number, right: number][] = [];
  metric = METRICS[0];
  private readonly byNode = new Map<Expression, Condition>();
  private readonly bySpelling = new Map<string, Condition>();
  private readonly values = new Map<Expression, { value: number }>();
  private readonly numbers: Readonly<Record<"source" | "destination", readonly Expression[]>>;
  private readonly evaluate: (inputs: Inputs) => unknown;

  constructor(instruction: Instruction) {
    const effects = effectsOf(instruction);
    for (const effect of Object.values(effects)) {
      for (const part of childrenOf(effect.target)) this.visit(part, []);
      if (effect === effects.nullify && !["number", "choice"].includes(effect.value.kind)) this.add(effect.value, []);
      else this.visit(effect.value, []);
    }
    const destination = chosenDestination(effects);
    this.numbers = { source: chosenSources(...Object.values(effects)), destination: destination ? [destination] : [] };
    for (const number of Object.values(this.numbers).flat()) this.valueOf(number);
    this.evaluate = analyse(instruction, (node, read) => this.instrument(node, read)).evaluate;
  }

  /** Throws UNDEFINED. */
  run(inputs: Inputs): void {
    for (const condition of this.conditions) condition.forget();
    this.compared.length = 0;
    this.evaluate(inputs);
  }

  /** At a `GPR[…]` choosing this register. */
  aimAtRegister(role: "source" | "destination", register: number): Aim {
    const cells = this.numbers[role].map((number) => this.valueOf(number));
    return () => Math.min(...cells.map(({ value }) => countOnes((value ^ register) & 31)));
  }

  private visit(node: Expression, guards: readonly Guard[]): void {
    if (node.kind === "number") this.constants.push(node.value | 0);
    if (node.kind === "choice") {
      const condition = this.add(node.condition, guards);
      this.visit(node.yes, [...guards, [condition, true]]);
      this.visit(node.no, [...guards, [condition, false]]);
    } else if (isComparison(node) || isLogical(node)) this.add(node, guards);
    else for (const child of childrenOf(node)) this.visit(child, guards);
  }

  /** A condition that is written twice is one. */
  private add(node: Expression, guards: readonly Guard[]): Condition {
    const spelling = spell(node);
    const known = this.bySpelling.get(spelling);
    const condition = known ?? new Condition(node, guards);
    if (!known) this.conditions.push(condition);
    this.bySpelling.set(spelling, condition);
    this.byNode.set(node, condition);
    const [left, right] = childrenOf(node);
    if (isComparison(node)) {
      for (const side of [left, right]) this.valueOf(side);
      for (const side of [left, right]) this.visit(side, guards);
    } else if (!isLogical(node)) this.visit(node, guards);
    else if (node.kind !== "binary") condition.parts = [this.add(left, guards)];
    else {
      const first = this.add(left, guards);
      const shortCircuit: Guard[] = node.operator.length === 2 ? [[first, node.operator === "&&"]] : [];
      condition.parts = [first, this.add(right, [...guards, ...shortCircuit])];
    }
    return condition;
  }

  private valueOf(node: Expression): { value: number } {
    const cell = this.values.get(node) ?? { value: 0 };
    this.values.set(node, cell);
    return cell;
  }

  private instrument(node: Expression, plain: Reader): Reader {
    const [cell, condition] = [this.values.get(node), this.byNode.get(node)];
    const read = cell ? (): number => (cell.value = plain()) : plain;
    if (!condition) return read;
    const sides = isComparison(node) ? childrenOf(node).map((side) => this.valueOf(side)) : undefined;
    const isOrder = node.kind === "binary" && sides !== undefined && /[<>]/.test(node.operator);
    const ordinal = isOrder && !worksSigned(node) ? (word: number) => word >>> 0 : (word: number) => word;
    return () => {
      const value = read();
      const [left, right] = sides ? [sides[0].value, sides[1].value] : [value, 0];
      const apart = this.metric(left, right);
      this.compared.push([left, right]);
      condition.note(value !== 0, isOrder ? 1 + Math.abs(ordinal(left) - ordinal(right)) : apart, apart);
      return value;
    };
  }
}

const probes = new WeakMap<Instruction, ConditionProbe>();

export function probeOf(instruction: Instruction): ConditionProbe {
  const probe = probes.get(instruction) ?? new ConditionProbe(instruction);
  probes.set(instruction, probe);
  return probe;
}
