import {
  DocumentHighlightKind,
  LSPErrorCodes,
  ResponseError,
  type DocumentHighlight,
  type Location,
  type Position,
  type Range,
  type WorkspaceEdit,
} from "vscode-languageserver";
import { DIALECTS } from "../core/assembler/dialects/dialects";
import { Vocabulary } from "../core/assembler/encode/forms";
import { directiveName, DIRECTIVES } from "../core/assembler/syntax/directives";
import { createLexer } from "../core/assembler/syntax/lexer";
import { spanOf, type Token } from "../core/assembler/syntax/tokens";
import { t } from "../core/base/l10n";
import type { Analysis } from "./analysis";
import { workspaceEdit } from "./code-actions";
import { definitionOf, definitionsInScope, identityOf, type Definition } from "./names";
import { locationOf, rangeIn, rangeOf, tokenAt } from "./positions";

/** The programs that include a file, each seen from that file. */
export type Includers = (file: string) => readonly Analysis[];

function definitionAt(analysis: Analysis, position: Position): Definition | undefined {
  const token = tokenAt(analysis, position);
  return token && analysis.assembly && definitionOf(analysis.assembly, token);
}

export function definition(analysis: Analysis, position: Position): Location | undefined {
  const token = tokenAt(analysis, position);
  const included = token && analysis.assembly?.includes.get(token);
  if (included) return { uri: analysis.uriOf(included), range: rangeIn(0, 0, 0) };
  const found = definitionAt(analysis, position);
  return found && locationOf(analysis, spanOf(found.token));
}

function usesOf({ assembly }: Analysis, wanted: Definition): Token[] {
  const identity = identityOf(wanted);
  const isUse = (token: Token): boolean => {
    const found = token.text === wanted.token.text && assembly ? definitionOf(assembly, token) : undefined;
    return found !== undefined && identityOf(found) === identity;
  };
  return assembly?.sources.flatMap(({ lines }) => lines.flatMap(({ tokens }) => tokens.filter(isUse))) ?? [];
}

/** Every use of the name at a position, in every program that has its definition. */
function allUses(
  analysis: Analysis,
  position: Position,
  includers: Includers,
): { uses: Token[]; programs: Analysis[] } {
  const wanted = definitionAt(analysis, position);
  if (!wanted) return { uses: [], programs: [] };
  const isLocal = wanted.macro && wanted.kind !== "macro";
  const programs = [analysis, ...(isLocal ? [] : includers(wanted.token.line.source.file))];
  const byPlace = new Map(
    programs.flatMap((program) => usesOf(program, wanted)).map((token) => [identityOf({ token }), token]),
  );
  return { uses: [...byPlace.values()], programs };
}

export function references(
  analysis: Analysis,
  position: Position,
  withDefinition: boolean,
  includers: Includers,
): Location[] {
  const wanted = definitionAt(analysis, position);
  return allUses(analysis, position, includers)
    .uses.filter((token) => withDefinition || !wanted || identityOf({ token }) !== identityOf(wanted))
    .map((token) => locationOf(analysis, spanOf(token)));
}

/** The uses of a name, or of a register under either of its spellings, in this file. */
export function highlights(analysis: Analysis, position: Position): DocumentHighlight[] {
  const token = tokenAt(analysis, position);
  const wanted = definitionAt(analysis, position);
  const isRegister = token?.kind === "register" || token?.kind === "float-register";
  const uses = isRegister
    ? analysis.lines.flatMap(({ tokens }) =>
        tokens.filter(({ kind, value }) => kind === token.kind && value === token.value),
      )
    : wanted
      ? usesOf(analysis, wanted).filter(({ line }) => line.source.lines === analysis.lines)
      : [];
  return uses.map((use) => ({ range: rangeOf(use), kind: DocumentHighlightKind.Text }));
}

function refusal(message: string): ResponseError {
  return new ResponseError(LSPErrorCodes.RequestFailed, message);
}

export function prepareRename(analysis: Analysis, position: Position): Range {
  const token = tokenAt(analysis, position);
  if (token && definitionAt(analysis, position)) return rangeOf(token);
  throw refusal(t("Only a label, a constant, a macro or a macro's parameter can be renamed."));
}

function checkName(
  name: string,
  { kind, token, macro }: Definition,
  uses: readonly Token[],
  programs: readonly Analysis[],
): void {
  const [first] = createLexer(DIALECTS.mars.spelling)({ ...token.line, text: name });
  const isWellFormed =
    first?.text === name &&
    (kind === "parameter"
      ? first.kind === "parameter" || (name[0] === "$" && first.kind === "name")
      : first.kind === "name");
  if (!isWellFormed) {
    throw refusal(
      kind === "parameter"
        ? t("A parameter's name is % and then letters, digits or _.")
        : t("{0} cannot be a name. Use letters, digits and _, and do not start with a digit.", name),
    );
  }
  const replacesHeads = kind === "macro" || kind === "alias";
  const isReserved =
    DIRECTIVES.has(directiveName(name)) || (replacesHeads && Vocabulary.of(programs[0].machine).find(name));
  // A use inside a macro would be captured by that macro's own label of the same name.
  const isTaken = programs.some(({ assembly }) => {
    if (!assembly) return false;
    const locals = [...assembly.macros.values()]
      .flat()
      .filter(
        (other) => other === macro || other.body.some(([{ line: inside }]) => uses.some((use) => use.line === inside)),
      );
    return (
      definitionsInScope(assembly, token.line).some((other) => other.token.text === name) ||
      locals.some((other) => other.locals.has(name))
    );
  });
  if (name !== token.text && (isReserved || isTaken)) throw refusal(t("The name {0} is taken.", name));
}

export function rename(analysis: Analysis, position: Position, name: string, includers: Includers): WorkspaceEdit {
  prepareRename(analysis, position);
  const { uses, programs } = allUses(analysis, position, includers);
  const wanted = definitionAt(analysis, position);
  if (wanted) checkName(name, wanted, uses, programs);
  return workspaceEdit(
    analysis,
    uses.map((token) => ({ span: spanOf(token), text: name })),
  );
}
