import type { Assembly } from "../core/assembler/assemble";
import { directiveName, DIRECTIVES } from "../core/assembler/syntax/directives";
import { splitArguments, type Macro } from "../core/assembler/syntax/macros";
import { isMark, skipLabels, type Line, type Token } from "../core/assembler/syntax/tokens";
import { perAssembly } from "./analysis";

/** Something that the program names. `token` is its name where it is defined. */
export interface Definition {
  readonly kind: "label" | "constant" | "alias" | "macro" | "parameter";
  readonly token: Token;
  /** The macro itself, or the one that this name is local to. */
  readonly macro?: Macro;
}

const macroLines = perAssembly(({ macros }) => {
  const owners = new Map<Line, Macro>();
  for (const macro of [...macros.values()].flat()) {
    const { line } = macro.name;
    const last = macro.end ?? macro.body.at(-1)?.[0].line ?? line;
    for (const inside of line.source.lines.slice(line.number - 1, last.number)) owners.set(inside, macro);
  }
  return owners;
});

export function macroAround(assembly: Assembly, line: Line): Macro | undefined {
  return macroLines(assembly).get(line);
}

/** The mnemonic, directive or macro name of a line, or the name that it gives to a constant. */
export function headOf({ tokens }: Line): Token | undefined {
  return tokens[skipLabels(tokens)];
}

function macroDefinition(macro: Macro | undefined): Definition | undefined {
  return macro && { kind: "macro", token: macro.name, macro };
}

/** What a name in the source means. It goes by the text alone, so it works in a macro that is never called. */
export function definitionOf(assembly: Assembly, token: Token): Definition | undefined {
  if (token.kind !== "name" && token.kind !== "parameter") return undefined;
  const { text, line } = token;
  const macro = macroAround(assembly, line);
  // Most names are mnemonics, and colouring asks about every one.
  if (!macro && !assembly.symbols.has(text) && !assembly.aliases.has(text) && !assembly.macros.has(text))
    return undefined;
  if (macro?.name === token) return macroDefinition(macro);
  const parameter = macro?.parameters.find((other) => other.text === text);
  if (parameter) return { kind: "parameter", token: parameter, macro };
  const alias = assembly.aliases.get(text);
  if (alias && !isBefore(token, alias.name)) return { kind: "alias", token: alias.name };

  const at = skipLabels(line.tokens);
  const overloads = assembly.macros.get(text);
  if (line.tokens[at] === token && !isMark(line.tokens[at + 1], "=")) {
    const count = overloads && splitArguments(line.tokens.slice(at + 1)).length;
    const fitting = overloads?.filter(({ parameters }) => parameters.length === count) ?? [];
    const called = fitting.findLast(({ name }) => macro || !isBefore(token, name)) ?? fitting[0];
    if (called) return macroDefinition(called);
    // In .data, a line may continue a list of labels.
    if (DIRECTIVES.has(directiveName(text)) || !continuations(assembly).has(line)) return undefined;
  }
  const local = macro?.locals.get(text);
  if (local) return { kind: headOf(local.line)?.start === local.start ? "constant" : "label", token: local, macro };
  const symbol = assembly.symbols.get(text);
  if (symbol) return { kind: symbol.kind, token: symbol.name.written ?? symbol.name };
  return alias ? { kind: "alias", token: alias.name } : macroDefinition(overloads?.[0]);
}

function isBefore(a: Token, b: Token): boolean {
  return a.line.source === b.line.source && a.line.number < b.line.number;
}

const continuations = perAssembly(
  ({ statements }) =>
    new Set(statements.flatMap((statement) => (statement.kind === "data" ? statement.first.line : []))),
);

/** Equal for one definition, however many times its file is included. */
export function identityOf({ token }: Pick<Definition, "token">): string {
  return `${token.line.source.file}:${token.line.number}:${token.start}`;
}

/** Everything that can be named on a line. */
export function definitionsInScope(assembly: Assembly, line?: Line): Definition[] {
  const macro = line && macroAround(assembly, line);
  const globals = [...assembly.symbols.values()].filter(({ name }) => !name.call || name.written);
  return [
    ...(macro?.parameters ?? []).map((token) => ({ kind: "parameter" as const, token, macro })),
    ...[...(macro?.locals.values() ?? [])].map((token) => ({ kind: "label" as const, token, macro })),
    ...globals.map(({ kind, name }) => ({ kind, token: name.written ?? name })),
    ...[...assembly.aliases.values()].map(({ name }) => ({ kind: "alias" as const, token: name })),
    ...[...assembly.macros.values()].flat().map((each) => ({ kind: "macro" as const, token: each.name, macro: each })),
  ];
}

/** A line's code from a token on, without its comment. */
export function codeFrom({ line, start }: Token): string {
  return line.text.slice(start, line.commentStart).trim();
}
