import { t } from "../l10n";
import { brief, type Report } from "./report";
import { isMark, moved, skipLabels, type Call, type Line, type Token } from "./tokens";

export interface Macro {
  readonly name: Token;
  readonly parameters: readonly Token[];
  /** Each line with its `.eqv` names replaced. */
  readonly body: Token[][];
  /** The labels and constants that the body defines. Each expansion has its own. */
  readonly locals: Map<string, Token>;
  /** The line of `.end_macro`. */
  end?: Line;
}

/** `m(a, b)` and `m a, b` mean the same. */
function withoutBrackets(tokens: readonly Token[]): readonly Token[] {
  return isMark(tokens[0], "(") && isMark(tokens.at(-1), ")") ? tokens.slice(1, -1) : tokens;
}

/** Starts a macro from the tokens after `.macro`. */
export function declareMacro(directive: Token, [name, ...rest]: readonly Token[], report: Report): Macro {
  if (name?.kind !== "name") {
    report.error("macro", t("A macro needs a name, as in .macro print(%value)."), name ?? directive);
    return { name: directive, parameters: [], body: [], locals: new Map() };
  }
  const parameters = rest.filter((token) => !isMark(token, "(") && !isMark(token, ")"));
  for (const parameter of parameters) {
    if (parameter.kind === "parameter" || (parameter.kind === "name" && parameter.text[0] === "$")) continue;
    report.error(
      "macro",
      t("A macro's parameter starts with %, as in %value; {0} does not.", brief(parameter.text)),
      parameter,
    );
  }
  return { name, parameters, body: [], locals: new Map() };
}

export function addToBody(macro: Macro, tokens: Token[]): void {
  if (tokens.length === 0) return;
  macro.body.push(tokens);
  const head = skipLabels(tokens);
  const defined = tokens.slice(0, isMark(tokens[head + 1], "=") ? head + 1 : head);
  for (const token of defined) {
    const isParameter = macro.parameters.some(({ text }) => text === token.text);
    if (token.kind === "name" && !isParameter && !macro.locals.has(token.text)) macro.locals.set(token.text, token);
  }
}

/** A call's arguments. Each is one token, as in MARS, or an expression or address such as `N+1` or `4($sp)`. */
export function splitArguments(afterName: readonly Token[]): Token[][] {
  const tokens = withoutBrackets(afterName);
  const groups: Token[][] = [];
  let depth = 0;
  tokens.forEach((token, index) => {
    const previous = tokens[index - 1];
    const isSign =
      (token.text === "-" || token.text === "+") && token.gap !== "none" && tokens[index + 1]?.gap === "none";
    const continues = token.kind === "punctuation" ? !isSign && (token.text !== "(" || token.gap === "none") : false;
    const isAwaited = previous?.kind === "punctuation" && previous.text !== ")";
    if (previous && (depth > 0 || isAwaited || (continues && token.gap !== "comma")))
      groups[groups.length - 1].push(token);
    else groups.push([token]);
    if (token.kind === "punctuation") depth += Number(token.text === "(") - Number(token.text === ")");
  });
  return groups;
}

export interface Expansion {
  readonly macro: Macro;
  readonly call: Call;
  readonly values: readonly (readonly Token[])[];
  /** Makes this expansion's labels its own. */
  readonly suffix: string;
}

/** The tokens that stand for one token of the body in an expansion. */
export function substitute(token: Token, { macro, call, values, suffix }: Expansion): Token[] {
  const index = token.kind === "string" ? -1 : macro.parameters.findIndex(({ text }) => text === token.text);
  if (index >= 0) return values[index].map((part, at) => moved(part, token, at === 0 ? token.gap : part.gap, call));
  const isLocal = token.kind === "name" && macro.locals.has(token.text);
  return [moved(token, token, token.gap, call, isLocal ? token.text + suffix : token.text)];
}
