import { t } from "../../base/l10n";
import { LIMITS } from "../../base/limits";
import type { Spelling } from "../dialects/spelling";
import { brief, type Report } from "../report";
import type { Lex } from "./lexer";
import {
  appendMoved,
  isMark,
  madeToken,
  moved,
  skipLabels,
  weightOf,
  type Call,
  type Line,
  type Token,
} from "./tokens";

export interface Macro {
  readonly name: Token;
  readonly parameters: readonly Token[];
  /** The position of each parameter, by its name. */
  readonly positions: ReadonlyMap<string, number>;
  /** For a macro of GNU as, whose arguments may be left out, and whose labels are not local: what each then is. */
  readonly defaults?: readonly (readonly Token[])[];
  /** Each line with its `.eqv` names replaced. */
  readonly body: Token[][];
  /** The labels and constants that the body defines. Each expansion has its own. */
  readonly locals: Map<string, Token>;
  /** The line of `.end_macro`. */
  end?: Line;
}

/** `m(a, b)` and `m a, b` mean the same. */
function withoutBrackets(tokens: readonly Token[]): readonly Token[] {
  let depth = 0;
  const closing = tokens.findIndex((token) => (depth += Number(isMark(token, "(")) - Number(isMark(token, ")"))) === 0);
  return closing > 0 && closing === tokens.length - 1 ? tokens.slice(1, -1) : tokens;
}

/** Starts a macro from the tokens after `.macro`. */
export function declareMacro(
  directive: Token,
  [name, ...rest]: readonly Token[],
  { parameterMark }: Spelling,
  report: Report,
): Macro {
  if (name?.kind !== "name") {
    report.error("macro", t("A macro needs a name, as in .macro print(%value)."), name ?? directive);
    return { name: directive, parameters: [], positions: new Map(), body: [], locals: new Map() };
  }
  if (parameterMark === "\\") return declareWithDefaults(name, rest);
  const parameters = rest.filter((token) => !isMark(token, "(") && !isMark(token, ")"));
  for (const parameter of parameters) {
    if (parameter.kind === "parameter" || (parameter.kind === "name" && parameter.text[0] === "$")) continue;
    report.error(
      "macro",
      t("A macro's parameter starts with %, as in %value; {0} does not.", brief(parameter.text)),
      parameter,
    );
  }
  const positions = new Map(parameters.map(({ text }, index) => [text, index]));
  return { name, parameters, positions, body: [], locals: new Map() };
}

/** `.macro name a, b=1, c:req` */
function declareWithDefaults(name: Token, rest: readonly Token[]): Macro {
  const groups: Token[][] = [];
  for (const [index, token] of rest.entries()) {
    const isNew = token.kind === "name" && (token.gap === "comma" || rest[index - 1]?.kind !== "punctuation");
    if (isNew) groups.push([]);
    groups.at(-1)?.push(token);
  }
  const parameters = groups.map(([parameter]) => parameter);
  const positions = new Map(parameters.map(({ text }, index) => [`\\${text}`, index]));
  const defaults = groups.map((group) => (isMark(group[1], "=") ? group.slice(2) : []));
  return { name, parameters, positions, defaults, body: [], locals: new Map() };
}

export function addToBody(macro: Macro, tokens: Token[]): void {
  if (tokens.length === 0) return;
  macro.body.push(tokens);
  if (macro.defaults) return;
  const head = skipLabels(tokens);
  const defined = tokens.slice(0, isMark(tokens[head + 1], "=") ? head + 1 : head);
  for (const token of defined) {
    const isParameter = macro.positions.has(token.text);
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

export interface MacroCall {
  /** The index of the macro's name among the line's tokens. */
  readonly at: number;
  readonly macro: Macro;
  readonly values: Token[][];
}

/** The latest macro that has a line's name and number of arguments. */
export function matchCall(
  tokens: readonly Token[],
  macros: ReadonlyMap<string, readonly Macro[]>,
): MacroCall | undefined {
  const at = skipLabels(tokens);
  const overloads = at < tokens.length ? macros.get(tokens[at].text) : undefined;
  if (!overloads || isMark(tokens[at + 1], "=")) return undefined;
  const values = splitArguments(tokens.slice(at + 1));
  const macro = overloads.findLast(
    ({ parameters, defaults }) =>
      parameters.length === values.length || (defaults && parameters.length > values.length),
  );
  return macro && { at, macro, values };
}

/** The lines that a call would expand to at least, so that a macro that doubles is refused before any work is done. */
export function leastLines(
  macro: Macro,
  macros: ReadonlyMap<string, readonly Macro[]>,
  known: Map<Macro, number>,
  depth = 0,
): number {
  if (known.has(macro) || depth > LIMITS.macroDepth) return known.get(macro) ?? 0;
  known.set(macro, 0);
  let lines = macro.body.length;
  for (const tokens of macro.body) {
    const inner = matchCall(tokens, macros)?.macro;
    if (inner) lines += leastLines(inner, macros, known, depth + 1);
  }
  known.set(macro, lines);
  return lines;
}

export interface Expansion {
  readonly macro: Macro;
  readonly call: Call;
  readonly values: readonly (readonly Token[])[];
  /** Counts the calls. It is added to the labels that the body defines, so that each call has its own. */
  readonly number: number;
}

/** Appends the tokens that stand for one token of the body in an expansion, and gives their total `weightOf`. */
export function substitute(token: Token, { macro, call, values, number }: Expansion, to: Token[]): number {
  const index = macro.positions.get(token.text);
  if (index !== undefined) return appendMoved(to, values.at(index) ?? macro.defaults?.[index] ?? [], token, call);
  if (token.text === "\\@") return appendMoved(to, [madeToken(number, token)], token, call);
  const isLocal = token.kind === "name" && macro.locals.has(token.text);
  to.push(moved(token, token, token.gap, call, isLocal ? `${token.text}_M${number}` : token.text));
  return weightOf(token);
}

/** GNU as replaces text, not tokens: `$\n` and `loop\@` each become one word. */
export function joinWords(tokens: readonly Token[], { call }: Expansion, lex: Lex): Token[] {
  const isWord = (token: Token | undefined): boolean => token !== undefined && /^[\w$.]+$/.test(token.text);
  const joined: Token[] = [];
  for (const token of tokens.filter(({ text }) => text !== "\\()")) {
    const last = joined.at(-1);
    if (!last || token.gap !== "none" || !isWord(last) || !isWord(token)) joined.push(token);
    else {
      const [word] = lex({ ...last.line, text: last.text + token.text });
      joined[joined.length - 1] = { ...word, line: last.line, start: last.start, end: token.end, gap: last.gap, call };
    }
  }
  return joined;
}
