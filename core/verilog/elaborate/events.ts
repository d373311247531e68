/** What an `@` waits for. */
import type { EventSyntax } from "../syntax/tree";
import { arrayOf } from "./arrays";
import type { Signal, Statement, Trigger } from "./design";
import { bindSettled } from "./expressions";
import { isInRoutine } from "./paths";
import type { Scope } from "./scope";
import { vectorType, wholeOf } from "./sizing";
import { Accesses, loopCountersOf } from "./walk";

export const changesOf = (signals: Iterable<Signal>): Trigger[] =>
  Array.from(signals, (signal) => ({ edge: "change", signal }));

export function bindEvent({ edge, expression: syntax }: EventSyntax, scope: Scope): Trigger {
  const array = arrayOf(syntax, scope);
  if (array) return { edge: "change", signal: array.signal };
  const expression = bindSettled(syntax, scope);
  if (expression.kind === "read" && expression.entry.length === 0) return { edge, signal: expression.signal };
  const signal = scope.addHidden(syntax, vectorType(expression.width), "wire");
  scope.design.drivers.push({ kind: "assign", at: syntax, target: wholeOf(signal), value: expression });
  return { edge, signal, expression };
}

/**
 * The list of `@*`, or with `isAlwaysComb` of `always_comb`, which also looks into functions.
 *
 * Counters of loops are left out. A block sets its counter before it reads it, so a change from outside cannot alter its
 * result; but two blocks that share an `integer i` would wake each other for ever.
 */
export function implicitTriggers(body: Statement, isAlwaysComb: boolean): Trigger[] {
  const accesses = new Accesses(isAlwaysComb).addStatement(body);
  const own = isAlwaysComb ? accesses.written : loopCountersOf(body);
  return changesOf(
    [...accesses.reads].filter(
      (signal) => !own.has(signal) && signal.origin !== "hidden" && !isInRoutine(signal.place),
    ),
  );
}
