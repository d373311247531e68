import { binary, hex } from "../../base/bits";
import { compile, type Scope } from "../../expression/compile";
import { parseExpression } from "../../expression/parse";
import type { Expression } from "../../expression/tree";
import type { Snapshot, ValueView } from "../../view/snapshot";
import type { Formula, Readout } from "./drawing";

/** All that a drawing learns of a cycle's values. */
export interface Reading {
  evaluate(formula: Formula): number;
  text(readout: Readout): string;
  signal(name: string): ValueView | undefined;
}

function signalsOf({ groups, latches }: Snapshot): Map<string, ValueView> {
  const named = [
    ...groups.flatMap(({ signals }) => signals),
    ...latches.map(({ name, signal }) => ({ ...signal, name })),
  ];
  return new Map(
    named.flatMap((signal) => [
      [signal.name, signal] as const,
      ...(signal.fields ?? []).map((field) => [`${signal.name}.${field.name}`, field] as const),
    ]),
  );
}

/** The snapshot's values, and: `ID.active`, `ID.busy` (not idle), `ADR.live`, `ALUOp.open` (a don't-care). */
function namesOf({ values, stages, latches }: Snapshot, signals: Map<string, ValueView>): Map<string, number> {
  const names = new Map(Object.entries(values));
  for (const { stage, status } of stages) {
    names.set(`${stage}.active`, +(status === "active")).set(`${stage}.busy`, +(status !== "idle"));
  }
  for (const { name, live } of latches) names.set(`${name}.live`, +live);
  for (const [name, { dontCare = false }] of signals) names.set(`${name}.open`, +dontCare);
  return names;
}

/** A drawing's formulas are fixed, and hundreds are worked out at each step. */
const parsed = new Map<Formula, Expression>();

function treeOf(formula: Formula): Expression {
  const tree = parsed.get(formula) ?? parseExpression(formula);
  parsed.set(formula, tree);
  return tree;
}

export function readingOf(snapshot: Snapshot): Reading {
  const signals = signalsOf(snapshot);
  const names = namesOf(snapshot, signals);
  const scope: Scope = {
    name(name) {
      const value = names.get(name);
      return value === undefined ? undefined : () => value;
    },
    names: () => names.keys(),
    memory: () => 0,
  };
  const evaluate = (formula: Formula): number => compile(treeOf(formula), scope)();

  function text({ value, as = "word" }: Readout): string {
    if (as === "word" || as === "half") return hex(evaluate(value), as === "word" ? 8 : 4);
    if (as === "register" || as === "number") return `${as === "register" ? "$" : ""}${evaluate(value)}`;
    if (as === "code") return binary(evaluate(value), 2);
    const signal = signals.get(value);
    if (!signal) return `${evaluate(value)}`;
    if (as === "meaning") return signal.dontCare ? "" : (signal.meaning ?? "");
    return signal.dontCare ? "x".repeat(signal.value.length) : signal.value;
  }

  return { evaluate, text, signal: (name) => signals.get(name) };
}
