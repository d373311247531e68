/** The `buses` of a machine file: each changed bus's fields, in the order of the Verilog's concatenation. */
import type { Node } from "jsonc-parser";
import { sentences, t } from "../base/l10n";
import { nearest } from "../base/suggest";
import { compile } from "../expression/compile";
import { parseExpression } from "../expression/parse";
import { ExpressionError, nodesOf, type Expression, type Place } from "../expression/tree";
import type { LaidField, Machine } from "../machine/machine";
import type { BusNames } from "../sim/models/cpu-model";
import { modelOf } from "../sim/models/registry";
import type { JsonDocument, Property } from "./json-document";

export const OWN_FIELD_KEYS = ["name", "width", "value"];
export const MAX_BUS_FIELDS = 200;

/** The bus that is being read. */
interface Target extends BusNames {
  readonly name: string;
}

interface Placed {
  readonly field: LaidField;
  readonly place: Place;
}

function example(name: string, value: string): string {
  return `{ "name": "${name}", "width": 1, "value": "${value}" }`;
}

/** One text may name several, so that a run of the concatenation can be pasted. */
function kitFieldsIn(document: JsonDocument, node: Node, bus: Target): Placed[] {
  const words = [...(node.value as string).matchAll(/[^\s,，{}]+/g)];
  if (words.length === 0) document.error(node, notAField());
  return words.flatMap(({ 0: name, index }) => {
    const place = document.within(node, { offset: index, length: name.length });
    const field = bus.fields.get(name);
    if (field) return { field, place };
    const isValue = bus.values.includes(name);
    const guess = isValue ? undefined : nearest(name, bus.fields.keys());
    const facts = [name, bus.name, example(name, isValue ? name : "not modelled")];
    const problem = t("The kit has no field {0} on or before {1}. For a field of your own, write {2}.", ...facts);
    return document.error(place, sentences(problem, guess ? t("Did you mean {0}?", guess) : "")) ?? [];
  });
}

function notAField(): string {
  return t("A field is a name in double quotes, or an object with name, width and value.");
}

/** Throws an ExpressionError. */
function checkedExpression(text: string, { values }: Target): Expression {
  const expression = parseExpression(text);
  const load = nodesOf(expression).find(({ kind }) => kind === "memory");
  if (load)
    throw new ExpressionError(
      t('A field\'s value cannot come from memory. Use mem_result, or write "not modelled".'),
      load,
    );
  compile(expression, {
    name: (name) => (values.includes(name) ? () => 0 : undefined),
    names: () => values,
    widthOf: (name) => (name === "imm" ? 16 : undefined),
    memory: () => 0,
  });
  return expression;
}

function valueOf(document: JsonDocument, property: Property, bus: Target): Expression | undefined {
  const text = document.string(property);
  if (text === undefined || /^\s*not modell?ed\s*$/i.test(text)) return undefined;
  try {
    return checkedExpression(text, bus);
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    return document.error(document.within(property.value, error), error.message);
  }
}

function ownFieldIn(document: JsonDocument, node: Node, bus: Target): Placed | undefined {
  const entry = document.properties(node, OWN_FIELD_KEYS);
  const [nameEntry, widthEntry, valueEntry] = OWN_FIELD_KEYS.map((key) => entry.get(key));
  if (!nameEntry || !widthEntry || !valueEntry) {
    const missing = OWN_FIELD_KEYS.filter((key) => !entry.has(key));
    return document.error(node, t("A field of your own also needs: {0}.", missing.join(", ")));
  }
  const name = document.string(nameEntry);
  if (name !== undefined && !/^[a-z_]\w{0,63}$/i.test(name))
    document.error(
      nameEntry.value,
      t("A field's name starts with a letter or _, and has at most 64 letters, digits and _."),
    );
  const width = widthEntry.value.value as number;
  if (!Number.isInteger(width) || width < 1 || width > 32)
    document.error(
      widthEntry.value,
      t("width is a number of bits from 1 to 32, with no quotes. Write a wider field as several."),
    );
  const value = valueOf(document, valueEntry, bus);
  return name === undefined ? undefined : { field: { name, width, value }, place: nameEntry.value };
}

function layoutIn(document: JsonDocument, node: Node, bus: Target): LaidField[] {
  const items = (node.type === "array" && node.children) || [];
  if (items.length === 0 || items.length > MAX_BUS_FIELDS)
    return (
      document.error(
        node,
        t("A bus is a list of 1 to {0} fields in square brackets, most significant first.", MAX_BUS_FIELDS),
      ) ?? []
    );
  const fields = items.flatMap((item) => {
    if (item.type === "string") return kitFieldsIn(document, item, bus);
    return (item.type === "object" ? ownFieldIn(document, item, bus) : document.error(item, notAField())) ?? [];
  });
  const seen = new Set<string>();
  for (const { field, place } of fields) {
    const name = typeof field === "string" ? field : field.name;
    if (seen.has(name))
      document.error(
        place,
        t("{0} is on this bus twice. Give the second a name of its own, as in {1}.", name, example(`${name}2`, name)),
      );
    seen.add(name);
  }
  return fields.map(({ field }) => field);
}

/** `machine` already has the file's instructions, whose flags an expression may read. */
export function applyBuses(document: JsonDocument, property: Property | undefined, machine: Machine): Machine {
  if (!property) return machine;
  const known = modelOf(machine).busNames?.(machine);
  if (!known) {
    const message = t(
      "{0} has no buses to lay out. Only Loongson's multi-cycle and pipeline CPUs have them.",
      machine.builtIn,
    );
    return document.error(property.key, message) ?? machine;
  }
  const buses = new Map(machine.buses);
  const given = document.properties(property.value, [...known.keys()]);
  for (const [name, names] of known) {
    const node = given.get(name)?.value;
    if (node?.type === "null") buses.delete(name);
    else if (node) buses.set(name, layoutIn(document, node, { name, ...names }));
  }
  return { ...machine, buses };
}
