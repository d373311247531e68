/** Completion and hovers in the `# machine-options:` comment. */
import { CompletionItemKind as Kind, type CompletionItem, type Position, type Range } from "vscode-languageserver";
import type { Span } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";
import { fileName } from "../core/base/paths";
import { plainPunctuation, splitLines } from "../core/base/text";
import { isHeaderLine } from "../core/formats/machine-line";
import { findOptionsLines, type WrittenOption } from "../core/formats/options-line";
import type { MachineOption } from "../core/machine-file/machine-option";
import { findOption, OPTIONS } from "../core/machine-file/option-table";
import { describeValues, textOfValue } from "../core/machine-file/option-values";
import { addedOptionsText } from "../core/machine-file/options";
import type { Machine } from "../core/machine/machine";
import type { Analysis } from "./analysis";
import { code, paragraphs, plain } from "./markdown";
import { rangeIn, rangeOf } from "./positions";

/** Opens the next list: of keys after the colon, and of values after a key. */
const SUGGEST_AGAIN = { title: "", command: "editor.action.triggerSuggest" };

function touches(span: Span, { line, character }: Position): boolean {
  return span.line === line + 1 && span.column <= character + 1 && character < span.endColumn;
}

/** Items that replace `range`, and keep their order. */
function listed(items: readonly CompletionItem[], range: Range): CompletionItem[] {
  return items.map(({ insertText, ...item }, index) => ({
    ...item,
    sortText: `${index}`.padStart(3, "0"),
    textEdit: { range, newText: insertText ?? item.label },
  }));
}

function valueItems(option: MachineOption, machine: Machine): CompletionItem[] {
  const { values } = option;
  const own = option.get(machine);
  const others = values.kind === "choice" && option.isTakenBy(machine) ? values.choices : [];
  // An option is written to change something, so the machine's own value comes last.
  return [...others.filter((value) => value !== own), ...(own === undefined ? [] : [own])].map((value) => ({
    label: textOfValue(values, value),
    kind: Kind.EnumMember,
    labelDetails: { description: value === own ? t("the default") : undefined },
  }));
}

function keyItem({ name, values, description }: MachineOption, hasValue: boolean): CompletionItem {
  return {
    label: name,
    kind: Kind.Property,
    labelDetails: { description: describeValues(values) },
    detail: t(description),
    ...(!hasValue && { insertText: `${name}=`, command: SUGGEST_AGAIN }),
  };
}

/** The two comments themselves, after a comment mark and at least an `m` above the first statement. */
function commentItems({ text, machineLine }: Analysis, { line, character }: Position): CompletionItem[] | undefined {
  const header = splitLines(text, line + 1).map(plainPunctuation);
  const typed = /^\s*(?:#+|;+|\/\/+)\s*(m[a-z-]*)\s*$/.exec(header.at(line) ?? "")?.[1];
  if (!typed || !header.every(isHeaderLine) || !header[line].slice(0, character).endsWith(typed)) return undefined;
  const labels = [...(machineLine ? [] : ["machine:"]), "machine-options:"];
  const items = labels.map((label) => ({ label, kind: Kind.Keyword, insertText: `${label} `, command: SUGGEST_AGAIN }));
  return listed(items, rangeIn(line, character - typed.length, character));
}

/** Undefined outside such a comment. */
export function optionCompletion(analysis: Analysis, position: Position): CompletionItem[] | undefined {
  const { file, text, namedMachine } = analysis;
  const lines = findOptionsLines(file, text).filter(({ isLate }) => !isLate);
  if (!lines.some(({ listSpan }) => touches(listSpan, position))) return commentItems(analysis, position);
  const written = lines.flatMap(({ options }) => options);
  const here = written.find(({ span }) => touches(span, position));
  if (here?.text !== undefined && !touches(here.nameSpan, position)) {
    const option = findOption(here.name);
    const isAtValue = option && touches(here.valueSpan, position);
    return isAtValue ? listed(valueItems(option, namedMachine), rangeOf(here.valueSpan)) : [];
  }
  const isUsed = ({ name }: MachineOption): boolean => written.some((other) => other !== here && other.name === name);
  const items = OPTIONS.filter((option) => option.isTakenBy(namedMachine) && !isUsed(option)).map((option) =>
    keyItem(option, here?.text !== undefined),
  );
  return listed(items, here ? rangeOf(here.nameSpan) : rangeIn(position.line, position.character, position.character));
}

export function optionAt({ file, text }: Analysis, position: Position): WrittenOption | undefined {
  return findOptionsLines(file, text)
    .flatMap(({ options }) => options)
    .find(({ span }) => touches(span, position));
}

export function describeOption({ namedMachine }: Analysis, name: string): string | undefined {
  const option = findOption(name);
  if (!option) return undefined;
  const own = option.get(namedMachine);
  const values = option.isTakenBy(namedMachine) ? describeValues(option.values) : t("cannot be changed");
  const machineName = fileName(namedMachine.name);
  return paragraphs(
    `${code(name)} · ${plain(values)}`,
    plain(t(option.description)),
    own !== undefined && t("The default on {0} is {1}.", plain(machineName), code(textOfValue(option.values, own))),
  );
}

/** With every option in effect, since those of the setting show nowhere in the file. */
export function describeMachine(machine: Machine): string {
  const options = addedOptionsText(machine);
  return paragraphs(code(machine.name), plain(t(machine.description)), options && t("Options: {0}", code(options)));
}
