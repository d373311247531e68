/** One entry of a machine file's `instructions`. */
import type { Node } from "jsonc-parser";
import { msg, t } from "../base/l10n";
import { plainPunctuation } from "../base/text";
import { ExpressionError } from "../expression/tree";
import {
  defineInstruction,
  FIELDS,
  fieldsOfOperand,
  maskOfFields,
  widthOf,
  type Definition,
  type FieldName,
  type Instruction,
} from "../isa/instruction";
import { MIPS32 } from "../isa/tables";
import type { Machine } from "../machine/machine";
import { controlNames } from "../sim/models/profile";
import { modelOf } from "../sim/models/registry";
import { checkDoes } from "./does-checks";
import type { JsonDocument, Properties, Property } from "./json-document";

const FIXED_FIELDS: readonly FieldName[] = ["opcode", "funct", "rs", "rt", "rd", "sa"];
const OPERAND_NAMES = ["rd", "rs", "rt", "sa", "imm", "imm(rs)", "offset", "target"];

export const ENTRY_KEYS = ["syntax", ...FIXED_FIELDS, "does", "description", "alu", "controls"];

/** Infinity for what is no value. */
function parseField(name: FieldName, node: Node): number {
  const width = widthOf(FIELDS[name]);
  const text = `${node.value}`.replace(/[_\s]/g, "").replace(new RegExp(`^(${width}'b|0b)`, "i"), "");
  const isBinary = node.type === "string" && /^[01]+$/.test(text) && text.length === width;
  const isOther = node.type === "number" ? /^\d+$/.test(text) : /^0x[0-9a-f]+$/i.test(text);
  return isBinary ? parseInt(text, 2) : isOther ? Number(text) : Infinity;
}

function fieldValue(document: JsonDocument, name: FieldName, node: Node): number | undefined {
  const [width, value] = [widthOf(FIELDS[name]), parseField(name, node)];
  if (value < 2 ** width) return value;
  return document.error(
    node,
    t('{0} must be {1} binary digits in quotes, such as "{2}".', name, width, "1".padStart(width, "0")),
  );
}

function fixedOf(document: JsonDocument, entry: Properties, old: Definition["fixed"] = {}): Definition["fixed"] {
  const fixed = new Map(Object.entries(old));
  for (const name of FIXED_FIELDS) {
    const node = entry.get(name)?.value;
    if (node?.type === "null" && name !== "opcode") fixed.delete(name);
    else if (node) fixed.set(name, fieldValue(document, name, node) ?? 0);
  }
  return Object.fromEntries(fixed);
}

/**
 * A whole entry with another opcode starts afresh. Under opcode 1 the rt field tells branches apart, so one with a
 * standard name gets the standard rt.
 */
function inheritedBits(
  name: string,
  entry: Properties,
  old: Definition | undefined,
  machine: Machine,
): Definition["fixed"] {
  const opcodeNode = entry.get("opcode")?.value;
  if (!opcodeNode || !entry.has("syntax") || !entry.has("does")) return old?.fixed ?? {};
  const opcode = parseField("opcode", opcodeNode);
  if (old?.fixed.opcode === opcode) return old?.fixed ?? {};
  const standard = Object.hasOwn(MIPS32, name) && machine.traits.hasMipsEncodings ? MIPS32[name].fixed : {};
  return opcode === 1 && standard.opcode === 1 ? standard : {};
}

function syntaxOf(document: JsonDocument, property: Property | undefined): string | undefined {
  const written = document.string(property);
  const text =
    written &&
    plainPunctuation(written)
      .toLowerCase()
      .replace(/\s*\(\s*rs\s*\)/g, "(rs)");
  const names = text?.match(/[^\s,]+/g)?.map((name) => (name === "offset(rs)" ? "imm(rs)" : name)) ?? [];
  const unknown = names.find((name) => !OPERAND_NAMES.includes(name));
  if (!property || !unknown) return text === undefined ? undefined : names.join(", ");
  return document.error(
    property.value,
    t("{0} is not an operand. The choices are: {1}.", unknown, OPERAND_NAMES.join(", ")),
  );
}

function controlsOf(document: JsonDocument, property: Property, machine: Machine): Definition["controls"] {
  if (modelOf(machine).aluBitNames) return document.error(property.key, t("A Loongson CPU takes alu, not controls."));
  const controls: Record<string, string> = {};
  for (const [name, { value }] of document.properties(property.value, controlNames(machine))) {
    if (value.type === "string" && /^[01]{1,16}$/.test(value.value as string)) controls[name] = value.value as string;
    else document.error(value, t('A control signal takes binary digits in quotes, such as "01".'));
  }
  return controls;
}

/** Every bit belongs to one field at most. */
function checkLayout(document: JsonDocument, place: Node, { fixed, operands }: Instruction): void {
  const fields = [...Object.keys(fixed).map((name) => FIELDS[name as FieldName]), ...operands.flatMap(fieldsOfOperand)];
  for (const [index, field] of fields.entries()) {
    const other = fields.slice(0, index).find((earlier) => maskOfFields([earlier]) & maskOfFields([field]));
    if (other)
      return document.error(
        place,
        t("{0} and {1} need the same bits of the word. Remove one.", other.name, field.name),
      );
  }
}

/** `old` is the instruction that the entry changes, if there is one. Undefined after an error. */
export function readEntry(
  document: JsonDocument,
  name: string,
  { key, value }: Property,
  old: Definition | undefined,
  machine: Machine,
): Instruction | undefined {
  const errorsBefore = document.diagnostics.length;
  const hasFailed = (): boolean => document.diagnostics.length > errorsBefore;
  const entry = document.properties(value, ENTRY_KEYS);
  const required = !old ? ["syntax", "opcode", "does"] : old.does === undefined && entry.has("syntax") ? ["does"] : [];
  const missing = required.filter((needed) => !entry.has(needed));
  if (missing.length > 0 && !hasFailed()) document.error(key, t("{0} also needs: {1}.", name, missing.join(", ")));

  const does = document.string(entry.get("does"));
  const [alu, controls] = [entry.get("alu"), entry.get("controls")];
  if (alu && !modelOf(machine).aluBitNames) document.error(alu.key, t("Only a Loongson CPU takes alu. Use controls."));
  // What was said of the old behaviour does not hold for a new one.
  const inherited = does === undefined ? old : undefined;
  const definition: Definition = {
    syntax: syntaxOf(document, entry.get("syntax")) ?? old?.syntax ?? "",
    fixed: fixedOf(document, entry, inheritedBits(name, entry, old, machine)),
    does: does ?? old?.does,
    overflows: inherited?.overflows,
    description:
      document.remark(entry.get("description")) ?? inherited?.description ?? msg("Defined in a machine file."),
    alu: document.string(alu) ?? inherited?.alu,
    controls: { ...inherited?.controls, ...(controls && controlsOf(document, controls, machine)) },
  };
  if (hasFailed()) return undefined;

  const instruction = defineInstruction(name, definition);
  checkLayout(document, entry.get("syntax")?.value ?? key, instruction);
  try {
    // An entry that only moves an instruction's fixed bits leaves nothing new to check.
    if (definition.does !== undefined && (does !== undefined || entry.has("syntax"))) checkDoes(instruction, machine);
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    const text = entry.get("does")?.value;
    document.error(text ? document.within(text, error) : key, error.message);
  }
  return hasFailed() ? undefined : instruction;
}
