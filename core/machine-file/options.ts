/** Sets options on a machine, wherever they were written. */
import type { Node } from "jsonc-parser";
import { t } from "../base/l10n";
import { nearest } from "../base/suggest";
import type { Machine, OptionValue } from "../machine/machine";
import type { JsonDocument } from "./json-document";
import { findOption, OPTIONS, optionsUnder } from "./option-table";
import { badValueMessage, readValue, textOfValue } from "./option-values";

/** One option as someone wrote it. Each source adds what it needs to point at the place. */
export interface Assignment {
  readonly name: string;
  /** A JSON value, not yet checked. */
  readonly value: unknown;
}

export interface Problem<Given extends Assignment> {
  readonly given: Given;
  /** `hardware` is a good value that this CPU cannot have; `conflict` breaks a rule across keys. */
  readonly kind: "name" | "value" | "hardware" | "conflict";
  readonly message: string;
  /** What a wrong name may be a misspelling of. */
  readonly guess?: string;
}

export interface Applied<Given extends Assignment> {
  /** Not fit to run if there are problems. */
  readonly machine: Machine;
  readonly values: Readonly<Record<string, OptionValue>>;
  readonly problems: readonly Problem<Given>[];
}

function unknownName<Given extends Assignment>(given: Given, machine: Machine): Problem<Given> {
  const { name } = given;
  const members = optionsUnder(name);
  const allNames = OPTIONS.map((option) => option.name);
  const guess = members.length > 0 ? undefined : nearest(name, allNames);
  const choices = members.length > 0 ? members : OPTIONS.filter((option) => option.isTakenBy(machine));
  const message = guess
    ? t("There is no option called {0}. Did you mean {1}?", name, guess)
    : t("There is no option called {0}. The choices are: {1}.", name, choices.map((option) => option.name).join(", "));
  return { given, kind: "name", message, guess };
}

export function applyOptions<Given extends Assignment>(
  base: Machine,
  assignments: readonly Given[],
  isMachineFile = false,
): Applied<Given> {
  const problems: Problem<Given>[] = [];
  const byName = new Map<string, Given>();
  for (const given of assignments) {
    const { name } = given;
    if (!findOption(name)) problems.push(unknownName(given, base));
    else if (!byName.has(name)) byName.set(name, given);
    else problems.push({ given, kind: "name", message: t("{0} is given twice. Remove one.", name) });
  }

  let machine = base;
  const values: Record<string, OptionValue> = {};
  for (const option of OPTIONS) {
    const { name } = option;
    const given = byName.get(name);
    if (!given) continue;
    const value = readValue(option.values, given.value);
    if (value === undefined) problems.push({ given, kind: "value", message: badValueMessage(name, option.values) });
    else if (option.isTakenBy(base)) machine = option.set(machine, (values[name] = value));
    else if (value !== option.get(base)) {
      const message = t("The hardware of {0} cannot have another {1}.", base.builtIn, name);
      problems.push({ given, kind: "hardware", message });
    }
  }

  for (const { check } of OPTIONS) {
    if (!check || (isMachineFile && check.skipsMachineFiles)) continue;
    // With one of its keys unread, a rule would judge a machine that nobody asked for.
    if (check.keys.some((key) => byName.has(key) && !(key in values))) continue;
    const given = check.keys.flatMap((key) => byName.get(key) ?? []).at(0);
    const message = given && check.problem(machine);
    if (given && message) problems.push({ given, kind: "conflict", message });
  }
  return { machine, values, problems };
}

function assignmentsIn(document: JsonDocument, node: Node, prefix: string): (Assignment & { key: Node; node: Node })[] {
  return [...document.properties(node)].flatMap(([written, { key, value }]) => {
    const name = prefix + written;
    const isGroup = value.type === "object" && optionsUnder(name).length > 0;
    return isGroup
      ? assignmentsIn(document, value, `${name}.`)
      : { name, value: value.value as unknown, key, node: value };
  });
}

/** The `options` of a machine file. */
export function applyFileOptions(document: JsonDocument, node: Node | undefined, base: Machine): Machine {
  if (!node) return base;
  const { machine, values, problems } = applyOptions(base, assignmentsIn(document, node, ""), true);
  for (const { given, kind, message } of problems) document.error(kind === "name" ? given.key : given.node, message);
  return { ...machine, fileOptions: { ...base.fileOptions, ...values } };
}

/** Each option that was set on top of the machine's name, as `KEY=VALUE`. */
export function addedOptionsText({ addedOptions }: Machine): string {
  return Object.entries(addedOptions)
    .map(([name, value]) => `${name}=${textOfValue(findOption(name)?.values, value)}`)
    .join(" ");
}
