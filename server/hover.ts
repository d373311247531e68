import { MarkupKind, type Hover, type Position, type Range } from "vscode-languageserver";
import type { Assembly } from "../core/assembler/assemble";
import { syntaxOfForm } from "../core/assembler/checks/advice";
import { wordsInComment } from "../core/assembler/checks/comment-words";
import { dialectOf } from "../core/assembler/dialects/dialects";
import { Vocabulary } from "../core/assembler/encode/forms";
import { directiveName, DIRECTIVES } from "../core/assembler/syntax/directives";
import type { InstructionStatement } from "../core/assembler/syntax/statements";
import { isMark, type Line, type Token } from "../core/assembler/syntax/tokens";
import { hex, hex32 } from "../core/base/bits";
import { t } from "../core/base/l10n";
import { padToWidth, splitLines } from "../core/base/text";
import { Reg } from "../core/isa/registers";
import { wordAt } from "../core/machine/program";
import { hasSyscalls } from "../core/machine/machine";
import { SYSCALLS, type Syscall } from "../core/sim/system/syscalls/catalogue";
import { statementsOf, type Analysis } from "./analysis";
import {
  describeAddress,
  describeCp0Register,
  describeDefinition,
  describeFloatRegister,
  describeNumber,
  describeRegister,
  describeSyscall,
} from "./describe-names";
import { describeEncoding, describeMeaning, describeTarget, describeWord, disassembleIn } from "./describe-word";
import { describeMachine, describeOption, optionAt } from "./machine-options";
import { codeBlock, paragraphs, plain } from "./markdown";
import { definitionOf, headOf } from "./names";
import { lineAt, rangeIn, rangeOf, tokenAt } from "./positions";

const MOST_EXPANSION_LINES = 40;
/** How far above a syscall to look for the line that sets $v0. */
const SYSCALL_REACH = 12;

function instructionsOf(analysis: Analysis, line: Line): InstructionStatement[] {
  return statementsOf(analysis, line).filter((statement) => statement.kind === "instruction");
}

function describeExpansion({ program }: Analysis, statements: readonly InstructionStatement[]): string | undefined {
  const placed = statements.flatMap(({ address, words }) =>
    words.map((word, index) => ({ word, at: address + 4 * index })),
  );
  if (placed.length === 0 || statements.some(({ words }) => words.length === 0)) return undefined;
  const shown = placed
    .slice(0, MOST_EXPANSION_LINES)
    .map((each) => ({ ...each, text: disassembleIn(program, each.word, each.at) }));
  const width = Math.max(...shown.map(({ text }) => text.length));
  const lines = shown.map(({ text, word, at }) => `${padToWidth(text, width)}  # ${hex32(at)}: ${hex(word)}`);
  return paragraphs(t("Expands to:"), codeBlock(placed.length > shown.length ? [...lines, "# …"] : lines));
}

/** The service that a statement such as `li $v0, 4` selects. */
function selectedSyscall({ mnemonic, operands = [], words }: InstructionStatement): Syscall | undefined {
  const sources = operands.slice(1, -1);
  const isLoad = /^(?:li|addiu?|ori)$/.test(mnemonic?.name ?? "") && sources.every(({ register }) => register === 0);
  const selects = words.length > 0 && isLoad && operands[0].register === Reg.V0;
  return selects ? SYSCALLS.find(({ number }) => number === operands.at(-1)?.value) : undefined;
}

/** The nearest statement above a syscall that names $v0 first, unless a label or a call leaves room for doubt. */
function selectorOf({ statements }: Assembly, syscall: InstructionStatement): InstructionStatement | undefined {
  const at = statements.indexOf(syscall);
  for (const above of statements.slice(Math.max(0, at - SYSCALL_REACH), at).reverse()) {
    if (above.kind !== "instruction" || /^(?:jal|syscall)/.test(above.mnemonic?.name ?? "")) return undefined;
    if (above.operands?.[0]?.kind === "register" && above.operands[0].register === Reg.V0) return above;
  }
  return undefined;
}

function describeService(analysis: Analysis, assembly: Assembly, statement: InstructionStatement): string | undefined {
  if (!hasSyscalls(analysis.machine)) return undefined;
  const at = assembly.statements.indexOf(statement);
  const syscall = assembly.statements
    .slice(at, at + SYSCALL_REACH)
    .find((other) => other.kind === "instruction" && other.mnemonic?.name === "syscall") as
    InstructionStatement | undefined;
  const selector = syscall && selectorOf(assembly, syscall);
  const service = selector && (statement === syscall || statement === selector) ? selectedSyscall(selector) : undefined;
  return service && describeSyscall(service);
}

function describeInstruction(analysis: Analysis, assembly: Assembly, token: Token): string | undefined {
  const mnemonic = Vocabulary.of(analysis.machine).find(token.text);
  if (!mnemonic || analysis.machineError !== undefined) return undefined;
  const [statement] = instructionsOf(analysis, token.line);
  const form = statement?.form ?? mnemonic.forms[0];
  const words = statement?.words ?? [];
  const isExpanded = !form.instruction || words.length > 1;
  const meaning = describeMeaning({ description: mnemonic.description, does: form.instruction?.does });
  return paragraphs(
    codeBlock([syntaxOfForm(mnemonic.name, form)]),
    isExpanded ? `*${t("Pseudo-instruction.")}* ${meaning}` : meaning,
    statement && describeService(analysis, assembly, statement),
    isExpanded && statement && describeExpansion(analysis, [statement]),
    words.length === 1
      ? describeEncoding(analysis.program, words[0], statement.address)
      : targetLine(analysis, statement),
  );
}

function targetLine({ program }: Analysis, statement: InstructionStatement | undefined): string | undefined {
  const last = (statement?.words.length ?? 0) - 1;
  return statement && last >= 0
    ? describeTarget(program, statement.words[last], statement.address + 4 * last)
    : undefined;
}

function describeInteger(analysis: Analysis, assembly: Assembly, token: Token): string {
  const { tokens } = token.line;
  const at = tokens.indexOf(token);
  const isNegated =
    isMark(tokens[at - 1], "-") && (tokens[at - 1].gap !== "none" || tokens[at - 2]?.kind === "punctuation");
  const [statement] = statementsOf(analysis, token.line);
  const number = token.value < 2 ** 32 && describeNumber(isNegated ? -token.value : token.value);
  if (statement?.kind === "data" && statement.inText && statement.directive === ".word") {
    return paragraphs(number, number && describeWord(analysis.program, isNegated ? -token.value : token.value));
  }
  if (statement?.kind !== "instruction" || statement.first.call) return paragraphs(number);
  const isTarget = token.start >= (statement.operands?.at(-1)?.first.start ?? Infinity);
  return paragraphs(
    number,
    isTarget && targetLine(analysis, statement),
    !isNegated && describeAddress(analysis.machine, token.value),
    describeService(analysis, assembly, statement),
  );
}

function describeToken(analysis: Analysis, assembly: Assembly, token: Token): string | undefined {
  if (token.kind === "integer") return describeInteger(analysis, assembly, token);
  if (token.kind === "float-register") return describeFloatRegister(token.value);
  if (token.kind === "register") {
    const isCp0 =
      /^m[ft]c0$/i.test(headOf(token.line)?.text ?? "") &&
      token === token.line.tokens.findLast(({ kind }) => kind === "register");
    return isCp0 ? describeCp0Register(analysis.machine, token.value) : describeRegister(token.value);
  }
  const isHead = token === headOf(token.line);
  const definition = definitionOf(assembly, token);
  if (definition) {
    const expansion = isHead && describeExpansion(analysis, instructionsOf(analysis, token.line));
    return paragraphs(describeDefinition(analysis, definition), expansion);
  }
  if (!isHead) return undefined;
  const name = directiveName(token.text);
  const directive = dialectOf(analysis.machine).directives.get(name) ?? DIRECTIVES.get(name);
  if (!directive) return describeInstruction(analysis, assembly, token);
  return paragraphs(codeBlock([`${name} ${directive.syntax}`]), plain(t(directive.description)));
}

function markdown(value: string | undefined, range: Range): Hover | undefined {
  return value ? { contents: { kind: MarkupKind.Markdown, value }, range } : undefined;
}

function hoverInImage({ program }: Analysis, { line, character }: Position): Hover | undefined {
  for (const { address, origins } of program.text) {
    const index = origins.findIndex(
      ({ span }) => span.line === line + 1 && span.column <= character + 1 && character < span.endColumn,
    );
    const word = wordAt(program, address + 4 * index);
    if (index >= 0 && word !== undefined)
      return markdown(describeWord(program, word, address + 4 * index), rangeOf(origins[index].span));
  }
  return undefined;
}

function hoverInText(analysis: Analysis, text: string, from: number, { line, character }: Position): Hover | undefined {
  const found = wordsInComment(text, from).find(({ start, end }) => start <= character && character <= end);
  if (!found || analysis.machineError !== undefined) return undefined;
  const written = analysis.lines[line];
  const address = written && instructionsOf(analysis, written)[0]?.address;
  return markdown(describeWord(analysis.program, found.word, address), rangeIn(line, found.start, found.end));
}

export function hover(analysis: Analysis, position: Position): Hover | undefined {
  const { assembly, machine, machineLine, machineError } = analysis;
  if (machineLine?.span.line === position.line + 1 && machineError === undefined) {
    return markdown(describeMachine(machine), rangeOf(machineLine.span));
  }
  const option = optionAt(analysis, position);
  if (option) return markdown(describeOption(analysis, option.name), rangeOf(option.span));
  if (!assembly) {
    return (
      hoverInImage(analysis, position) ??
      hoverInText(analysis, splitLines(analysis.text)[position.line] ?? "", 0, position)
    );
  }
  const line = lineAt(analysis, position);
  if (line && position.character > line.commentStart)
    return hoverInText(analysis, line.text, line.commentStart, position);
  const token = tokenAt(analysis, position);
  return token && markdown(describeToken(analysis, assembly, token), rangeOf(token));
}
