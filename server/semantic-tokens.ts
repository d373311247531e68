import { SemanticTokensBuilder, type Range, type SemanticTokens } from "vscode-languageserver";
import type { Assembly } from "../core/assembler/assemble";
import { Vocabulary } from "../core/assembler/encode/forms";
import type { Token } from "../core/assembler/syntax/tokens";
import { isMark } from "../core/assembler/syntax/tokens";
import { statementsOf, type Analysis } from "./analysis";
import { definitionOf, headOf } from "./names";

const TYPES = [
  "instruction",
  "pseudoInstruction",
  "macro",
  "function",
  "variable",
  "enumMember",
  "parameter",
  "number",
  "comment",
] as const;

export const LEGEND = { tokenTypes: [...TYPES], tokenModifiers: [] };

function followsHash({ line, start }: Token): boolean {
  return /#[-+(]*$/.test(line.text.slice(Math.max(0, start - 3), start));
}

function typeOf(analysis: Analysis, assembly: Assembly, token: Token): (typeof TYPES)[number] | undefined {
  // A grammar cannot tell `#20` the operand from `#20` the comment.
  if (token.kind === "integer") return followsHash(token) ? "number" : undefined;
  if (token.kind !== "name" && token.kind !== "parameter") return undefined;
  const definition = definitionOf(assembly, token);
  if (definition?.kind === "label")
    return analysis.program.labels.get(token.text)?.segment === "data" ? "variable" : "function";
  if (definition)
    return definition.kind === "macro" || definition.kind === "parameter" ? definition.kind : "enumMember";
  const mnemonic = token === headOf(token.line) ? Vocabulary.of(analysis.machine).find(token.text) : undefined;
  if (!mnemonic) return undefined;
  const [statement] = statementsOf(analysis, token.line);
  const isExpanded = statement?.kind === "instruction" && (statement.size > 4 || statement.form?.steps !== undefined);
  return mnemonic.instruction && !isExpanded ? "instruction" : "pseudoInstruction";
}

function plainTypeOf({ machine }: Analysis, { kind, text }: Token): (typeof TYPES)[number] | undefined {
  if (kind === "name") return Vocabulary.of(machine).find(text) && "instruction";
  return kind === "integer" || kind === "real" ? "number" : kind.endsWith("register") ? "parameter" : undefined;
}

/** Colours that need the machine or the whole program. `lw` with a label is a pseudo-instruction where it expands. */
export function semanticTokens(analysis: Analysis, range?: Range): SemanticTokens {
  const builder = new SemanticTokensBuilder();
  const { assembly, lines } = analysis;
  for (const { number, tokens, text, commentStart } of range
    ? lines.slice(range.start.line, range.end.line + 1)
    : lines) {
    // The grammar takes all after a ; for a comment, which in some dialects it is not.
    const semicolon = tokens.find((token) => isMark(token, ";"))?.start ?? Infinity;
    for (const token of tokens) {
      const type =
        (assembly && typeOf(analysis, assembly, token)) ??
        (token.start > semicolon ? plainTypeOf(analysis, token) : undefined);
      if (type) builder.push(number - 1, token.start, token.end - token.start, TYPES.indexOf(type), 0);
    }
    if (commentStart < text.length && /^#[-+(]*\d/.test(text.slice(commentStart, commentStart + 4))) {
      builder.push(number - 1, commentStart, text.length - commentStart, TYPES.indexOf("comment"), 0);
    }
  }
  return { data: builder.build().data };
}
