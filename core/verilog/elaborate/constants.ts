/** Values that must be known before the simulation starts. */
import { t } from "../../base/l10n";
import { errorAt } from "../syntax/problems";
import { quote } from "../syntax/source";
import { toNumber, type Logic } from "../values/logic";
import type { Expression } from "./design";
import { Interpreter } from "./interpreter";
import type { Scope } from "./scope";
import { settle } from "./sizing";

/** The expression must have its final width. */
export function valueOf(expression: Expression, scope: Scope): Logic {
  return expression.kind === "constant" ? expression.value : evaluate(expression, scope);
}

function evaluate(expression: Expression, scope: Scope): Logic {
  const refuse = ({ at }: Expression): never => {
    throw errorAt(
      at,
      "verilog-constant",
      t(
        "A constant is needed here, but {0} changes as the CPU runs. Use a parameter, or for a moving range [start +: width].",
        quote(at),
      ),
    );
  };
  return new Interpreter(refuse, scope.design.constantSteps).evaluate(expression);
}

/** NaN if it holds x or z. */
export function numberOf(expression: Expression, scope: Scope): number {
  return toNumber(valueOf(settle(expression), scope), expression.isSigned);
}

export function knownNumberOf(expression: Expression, scope: Scope): number {
  const value = numberOf(expression, scope);
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  throw errorAt(
    expression.at,
    "verilog-constant",
    t("A number is needed here, but {0} is x, z or too large.", quote(expression.at)),
  );
}
