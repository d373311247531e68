import {
  InsertTextFormat,
  CompletionItemKind as Kind,
  MarkupKind,
  type CompletionItem,
  type Position,
  type Range,
} from "vscode-languageserver";
import { slotName } from "../core/assembler/checks/advice";
import { dialectOf } from "../core/assembler/dialects/dialects";
import { Vocabulary, type Slot } from "../core/assembler/encode/forms";
import { usualForm } from "../core/assembler/encode/usual-form";
import { directiveName, DIRECTIVES, VALUE_SIZES } from "../core/assembler/syntax/directives";
import { hex32 } from "../core/base/bits";
import { t } from "../core/base/l10n";
import { Reg, REGISTER_NAMES } from "../core/isa/registers";
import { BUILT_INS } from "../core/machine-file/built-ins";
import { hasSyscalls } from "../core/machine/machine";
import { SYSCALLS } from "../core/sim/system/syscalls/catalogue";
import type { Analysis } from "./analysis";
import { couldFill, cursorAt, type Cursor } from "./cursor";
import { describeSyscall, registerRole } from "./describe-names";
import { optionCompletion } from "./machine-options";
import { codeFrom, definitionsInScope, type Definition } from "./names";
import { rangeIn } from "./positions";

/** `snippet` is used where the editor takes snippets and the rest of the line is empty. */
type Offer = CompletionItem & { snippet?: string };

const DIRECTIVE_SNIPPETS = new Map([
  [".macro", ".macro ${1:name}(${2:%value})\n\t$0\n.end_macro"],
  [".asciiz", '.asciiz "$1"'],
  [".ascii", '.ascii "$1"'],
  [".include", '.include "$1"'],
  [".eqv", ".eqv ${1:NAME} ${2:value}"],
]);

const ordered = (group: number, index: number): string => `${group}${String(index).padStart(3, "0")}`;
const escapeSnippet = (text: string): string => text.replace(/[$}\\]/g, "\\$&");

function placeholders(names: readonly string[]): string {
  let stop = 0;
  return names.map((name) => name.replace(/[^()]+/g, (part) => `\${${++stop}:${escapeSnippet(part)}}`)).join(", ");
}

function instructions({ machine }: Analysis): Offer[] {
  const vocabulary = Vocabulary.of(machine);
  return vocabulary.names().flatMap((name) => {
    const mnemonic = vocabulary.find(name);
    const form = mnemonic && usualForm(mnemonic, vocabulary);
    if (!mnemonic || !form) return [];
    const operands = form.slots.map((slot) => slotName(slot, form));
    return {
      label: name,
      labelDetails: { detail: ` ${operands.join(", ")}`, description: mnemonic.instruction ? undefined : t("pseudo") },
      kind: mnemonic.instruction ? Kind.Keyword : Kind.Function,
      detail: t(mnemonic.description),
      sortText: `${mnemonic.instruction && machine.traits.isLabCpu ? 0 : 1}${name}`,
      snippet: `${name} ${placeholders(operands)}`.trimEnd(),
    };
  });
}

function directives({ machine }: Analysis): Offer[] {
  const { directives: own } = dialectOf(machine);
  return [...new Map([...DIRECTIVES, ...own])].map(([label, { syntax, description }]) => ({
    label,
    labelDetails: { detail: ` ${syntax}` },
    kind: Kind.Module,
    detail: t(description),
    sortText: `~${label}`,
    snippet: own.has(label) ? undefined : DIRECTIVE_SNIPPETS.get(label),
  }));
}

function named({ program }: Analysis, { kind, token, macro }: Definition): Offer {
  const label = token.text;
  if (kind === "macro") {
    const parameters = macro?.parameters.map(({ text }) => text) ?? [];
    const list = (inside: string): string => (inside ? `(${inside})` : "");
    const snippet = escapeSnippet(label) + list(placeholders(parameters));
    return {
      label,
      kind: Kind.Snippet,
      labelDetails: { detail: list(parameters.join(", ")), description: t("macro") },
      snippet,
    };
  }
  if (kind !== "label")
    return {
      label,
      kind: kind === "parameter" ? Kind.Variable : Kind.Constant,
      detail: codeFrom(token.line.tokens[0]),
    };
  const placed = macro ? undefined : program.labels.get(label);
  return {
    label,
    kind: placed?.segment === "data" ? Kind.Variable : Kind.Reference,
    labelDetails: { description: placed && hex32(placed.address) },
  };
}

/** By name, and by number for courses that write them so. */
function registers({ machine }: Analysis): Offer[] {
  const numbersFirst = machine.traits.isHandEncoded;
  return REGISTER_NAMES.flatMap((name, number) => {
    const common = { kind: Kind.Variable, detail: registerRole(number) };
    return [
      {
        ...common,
        label: `$${name}`,
        labelDetails: { description: `$${number}` },
        sortText: ordered(numbersFirst ? 2 : 1, number),
      },
      {
        ...common,
        label: `$${number}`,
        labelDetails: { description: `$${name}` },
        sortText: ordered(numbersFirst ? 1 : 2, number),
      },
    ];
  });
}

function floatRegisters(): Offer[] {
  return REGISTER_NAMES.map((_, number) => ({
    label: `$f${number}`,
    kind: Kind.Variable,
    sortText: ordered(1, number),
  }));
}

function syscalls(): Offer[] {
  return SYSCALLS.map((syscall) => ({
    label: `${syscall.number}`,
    labelDetails: { detail: `  ${t(syscall.name)}` },
    kind: Kind.EnumMember,
    filterText: `${syscall.number} ${t(syscall.name)}`,
    sortText: ordered(0, syscall.number),
    documentation: { kind: MarkupKind.Markdown, value: describeSyscall(syscall) },
  }));
}

function operands(analysis: Analysis, { head, before, inBrackets }: Cursor, names: readonly Definition[]): Offer[] {
  const name = directiveName(head?.text ?? "");
  const mnemonic = Vocabulary.of(analysis.machine).find(name);
  const offer = (test: (definition: Definition) => boolean): Offer[] =>
    names.filter((each) => each.kind !== "macro" && test(each)).map((each) => named(analysis, each));
  if (!mnemonic) {
    const takesNames = VALUE_SIZES.has(name) || [".space", ".globl", ".eqv", ".align"].includes(name);
    return name[0] !== "." ? [...registers(analysis), ...offer(() => true)] : takesNames ? offer(() => true) : [];
  }
  const slots = mnemonic.forms
    .filter((form) =>
      before.every((operand, index) => form.slots[index] && couldFill(form.slots[index].accepts, operand)),
    )
    .flatMap((form): Slot | [] => form.slots[before.length] ?? []);
  if (slots.length === 0) return [];
  const takes = (kind: Slot["accepts"][number]): boolean => slots.some(({ accepts }) => accepts.includes(kind));
  const takesValue = takes("value") && !inBrackets;
  const isTarget = slots.every(({ role }) => role === "target");
  const isSelector =
    name === "li" && before.length === 1 && before[0][0].value === Reg.V0 && hasSyscalls(analysis.machine);
  const fits = ({ kind, token }: Definition): boolean => {
    if (kind !== "label") return takesValue || kind !== "constant";
    return takesValue && !isSelector && !(isTarget && analysis.program.labels.get(token.text)?.segment === "data");
  };
  return [
    ...(isSelector ? syscalls() : []),
    ...(takes("register") || inBrackets ? registers(analysis) : []),
    ...(takes("float-register") ? floatRegisters() : []),
    ...offer(fits),
  ];
}

function finish(offers: readonly Offer[], range: Range, useSnippets: boolean): CompletionItem[] {
  return offers.map(({ snippet, ...item }) =>
    useSnippets && snippet
      ? { ...item, insertTextFormat: InsertTextFormat.Snippet, textEdit: { range, newText: snippet } }
      : { ...item, textEdit: { range, newText: item.label } },
  );
}

export interface CompletionOptions {
  readonly snippets: boolean;
  /** The character that opened the list unasked, if one did. */
  readonly trigger?: string;
}

export function completion(
  analysis: Analysis,
  position: Position,
  { snippets, trigger }: CompletionOptions,
): CompletionItem[] {
  const { assembly, machineLine } = analysis;
  const { line, character } = position;
  if (machineLine?.span.line === line + 1 && character >= machineLine.span.column - 1) {
    const machines = Object.entries(BUILT_INS).map(([label, { description }], index) => ({
      label,
      kind: Kind.Enum,
      labelDetails: { description: t(description) },
      sortText: ordered(0, index),
    }));
    return finish(
      machines,
      rangeIn(line, machineLine.span.column - 1, Math.max(character, machineLine.span.endColumn - 1)),
      false,
    );
  }
  const inOptions = optionCompletion(analysis, position);
  if (inOptions || trigger === "=") return inOptions ?? [];
  const cursor = cursorAt(analysis, position);
  if (!cursor || !assembly) return [];
  const { word, head } = cursor;
  const names = definitionsInScope(assembly, cursor.line);
  const range = rangeIn(line, word?.start ?? character, word?.end ?? character);
  if (!head) {
    const macros = names.filter(({ kind }) => kind === "macro").map((macro) => named(analysis, macro));
    const isAlone = cursor.line.tokens.every(({ start }) => start < character);
    return trigger && trigger !== "."
      ? []
      : finish([...instructions(analysis), ...macros, ...directives(analysis)], range, snippets && isAlone);
  }
  const offers = operands(analysis, cursor, names);
  // A list that opens by itself takes the arrow keys, so only the one that is hard to recall does so after a space or a digit.
  const isQuiet = trigger === " " || word?.kind === "integer";
  return finish(
    isQuiet ? offers.filter(({ kind }) => kind === Kind.EnumMember && trigger === " ") : offers,
    range,
    false,
  );
}
