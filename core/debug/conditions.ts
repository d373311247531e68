import { hex32 } from "../base/bits";
import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import { UnknownValue } from "../sim/inspect/design";
import type { WatchScope } from "./scope";

/** What a user may attach to any breakpoint, as typed. */
export interface ConditionTexts {
  readonly condition?: string;
  readonly hitCondition?: string;
  readonly logMessage?: string;
}

export interface Conditions {
  readonly holds?: () => number;
  /** Whether the hit with this number, counted from 1 at the start of the run, is wanted. */
  readonly wantsHit?: (count: number) => boolean;
  readonly message?: () => string;
}

const HIT_TESTS = new Map<string, (count: number, wanted: number) => boolean>([
  ["", (count, wanted) => count === wanted],
  ["=", (count, wanted) => count === wanted],
  ["==", (count, wanted) => count === wanted],
  ["!=", (count, wanted) => count !== wanted],
  [">", (count, wanted) => count > wanted],
  [">=", (count, wanted) => count >= wanted],
  ["<", (count, wanted) => count < wanted],
  ["<=", (count, wanted) => count <= wanted],
  ["%", (count, wanted) => count % wanted === 0],
]);

/** Throws an InputError or an ExpressionError that says what is wrong with a text. */
export function compileConditions(scope: WatchScope, texts: ConditionTexts): Conditions {
  const { condition, hitCondition, logMessage } = texts;
  return {
    holds: condition?.trim() ? orIfUnknown(scope.compile(condition), 0) : undefined,
    wantsHit: hitCondition?.trim() ? compileHitCondition(hitCondition) : undefined,
    message: logMessage ? compileMessage(scope, logMessage) : undefined,
  };
}

/** As in Verilog, a condition that meets an x does not hold. */
function orIfUnknown<Value>(read: () => Value, otherwise: Value): () => Value {
  return () => {
    try {
      return read();
    } catch (error) {
      if (error instanceof UnknownValue) return otherwise;
      throw error;
    }
  };
}

function compileHitCondition(text: string): (count: number) => boolean {
  const [, operator, digits] = /^([=!<>%]*)(\d+|0x[\da-f]+)$/i.exec(text.replace(/\s/g, "")) ?? [];
  const [test, wanted] = [HIT_TESTS.get(operator), Number(digits)];
  if (!test || (wanted === 0 && /^[=%]*$/.test(operator))) {
    throw new InputError(
      t('"{0}" is no hit count. Write 5 for the fifth hit, >= 5 from then on, or % 5 for every fifth.', text),
    );
  }
  return (count) => test(count, wanted);
}

/** `{$t0}` is a value in signed decimal; `{$t0,x}` is in hex. */
function compileMessage(scope: WatchScope, text: string): () => string {
  const parts = text.split(/\{([^{}]+)\}/).map((part, index) => {
    if (index % 2 === 0) return () => part;
    const expression = part.replace(/,\s*x\s*$/, "");
    const read = scope.compile(expression);
    return orIfUnknown(expression === part ? () => String(read() | 0) : () => hex32(read()), "x");
  });
  return () => parts.map((part) => part()).join("");
}
