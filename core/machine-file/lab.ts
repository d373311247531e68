/** The `lab` of a machine file: what its course asks of a student's CPU. */
import type { Node } from "jsonc-parser";
import { msg, sentences, t } from "../base/l10n";
import { nearest } from "../base/suggest";
import type { Place } from "../expression/tree";
import { MIPS32 } from "../isa/tables";
import { REVEALS, type CourseSet, type Lab, type Reveal } from "../machine/lab";
import type { Machine, OptionValue } from "../machine/machine";
import type { JsonDocument, Property } from "./json-document";
import { badValueMessage, readValue, type Values } from "./option-values";

export const LAB_KEYS = [
  "topModules",
  "reset",
  "printsLog",
  "clearsOnReset",
  "reveal",
  "instructionSets",
  "optionalInstructions",
  "bench",
];
export const RESET_KEYS = ["port", "active", "cycles"];
export const MAX_RESET_CYCLES = 100;
export const MAX_INSTRUCTION_SETS = 32;

const VERILOG_NAME = /^[a-z_][\w$]*$/i;

interface Name {
  readonly text: string;
  readonly place: Place;
}

/** Undefined if it is absent, or after an error. */
export function readSetting(
  document: JsonDocument,
  property: Property | undefined,
  values: Values,
): OptionValue | undefined {
  if (!property) return undefined;
  const { key, value } = property;
  return readValue(values, value.value) ?? document.error(value, badValueMessage(key.value as string, values));
}

function readFlag(document: JsonDocument, property: Property | undefined): boolean | undefined {
  return readSetting(document, property, { kind: "choice", choices: [true, false] }) as boolean | undefined;
}

/** A text or a list of texts. Each may hold several names, so that a list can be pasted from a handout. */
function readNames(document: JsonDocument, node: Node): Name[] {
  if (node.type === "null") return [];
  return (node.type === "array" ? (node.children ?? []) : [node]).flatMap((item) => {
    if (item.type !== "string")
      return document.error(item, t("Write the names in double quotes, with spaces or commas between them.")) ?? [];
    return [...(item.value as string).matchAll(/[^\s,，、]+/g)].map(({ 0: text, index }) => ({
      text,
      place: document.within(item, { offset: index, length: text.length }),
    }));
  });
}

function checkVerilogName(document: JsonDocument, { text, place }: Name): string {
  if (!VERILOG_NAME.test(text))
    document.error(place, t("A name in Verilog starts with a letter or _, and has only letters, digits, _ and $."));
  return text;
}

export function checkInstruction(document: JsonDocument, { text, place }: Name, { isa }: Machine): string {
  const name = text.toLowerCase();
  const known = isa.all.filter((one) => !isa.isReserved(one)).map((one) => one.name);
  if (known.includes(name)) return name;
  const guess = Object.hasOwn(MIPS32, name) ? undefined : nearest(name, known);
  const problem = t('This machine has no instruction called {0}. Add it under "instructions".', text);
  document.error(place, sentences(problem, guess ? t("Did you mean {0}?", guess) : ""));
  return name;
}

/** Every machine has `nop`, though no instruction set lists it. */
export function readInstructions(document: JsonDocument, node: Node): Name[] {
  return readNames(document, node).filter(({ text }) => text.toLowerCase() !== "nop");
}

function readReset(document: JsonDocument, node: Node | undefined, base: Lab): Pick<Lab, "reset" | "resetPort"> {
  const given = document.properties(node, RESET_KEYS);
  const port = given.get("port");
  const text = document.string(port);
  const level = readSetting(document, given.get("active"), { kind: "choice", choices: ["high", "low"] });
  const cycles = readSetting(document, given.get("cycles"), { kind: "count", least: 1, most: MAX_RESET_CYCLES });
  return {
    resetPort: port && text !== undefined ? checkVerilogName(document, { text, place: port.value }) : base.resetPort,
    reset: {
      ...base.reset,
      isActiveLow: level === undefined ? base.reset.isActiveLow : level === "low",
      cycles: Number(cycles ?? base.reset.cycles),
    },
  };
}

function readSets(document: JsonDocument, node: Node, machine: Machine): CourseSet[] {
  const sets = node.type === "null" ? [] : [...document.properties(node)];
  if (sets.length > MAX_INSTRUCTION_SETS)
    return (
      document.error(node, t("There are more instruction sets than the limit of {0}.", MAX_INSTRUCTION_SETS)) ?? []
    );
  return sets.map(([name, { key, value }]) => {
    const errors = document.diagnostics.length;
    const names = readInstructions(document, value).map((one) => checkInstruction(document, one, machine));
    if (names.length === 0 && document.diagnostics.length === errors)
      document.error(value, t("Name at least one instruction, as in {0}.", '"ori lw sw beq"'));
    if (!/^\P{Cc}+$/u.test(name)) document.error(key, t('Give the set a name of one line, such as "Lab 2".'));
    return { name, instructions: names.join(" ") };
  });
}

function readOptional(document: JsonDocument, property: Property, machine: Machine, hasSets: boolean): string[] {
  const names = readInstructions(document, property.value);
  if (hasSets && names.length > 0) {
    const message = t(
      'This machine has instruction sets, and they say which instructions a CPU may lack. Change "instructionSets", or set it to null.',
    );
    document.error(property.key, message);
  }
  return names.map((one) => {
    const name = checkInstruction(document, one, machine);
    const instruction = machine.isa.own.find((own) => own.name === name);
    if (instruction && instruction.does === undefined)
      document.error(
        one.place,
        t("{0} cannot be optional, because no short program shows whether a CPU has it.", name),
      );
    return name;
  });
}

/** A bench is made for the memory map and the devices of one course, so only those of the built-in can be chosen. */
function readBench(document: JsonDocument, { key, value }: Property, builtIn: Machine): Partial<Lab> | undefined {
  const { harnesses, lacksHarness } = builtIn.lab;
  if (harnesses.length === 0)
    return document.error(key, t("{0} has no bench to choose: its memories are inside the CPU.", builtIn.name));
  const choices = lacksHarness ? harnesses : [...harnesses, "none"];
  const chosen = readSetting(document, { key, value }, { kind: "choice", choices });
  const harness = harnesses.find((name) => name === chosen);
  if (!harness) return { harnesses: [], lacksHarness: undefined };
  return {
    harnesses: [harness],
    lacksHarness: msg(
      "{0} lacks these ports of the test bench that the machine file asks for: {1}. Add them, or change the file's bench.",
    ),
  };
}

/** `machine` already has the file's instructions, and is or descends from `builtIn`. */
export function readLab(document: JsonDocument, node: Node | undefined, machine: Machine, builtIn: Machine): Lab {
  const base = machine.lab;
  const given = document.properties(node, LAB_KEYS);
  const [tops, sets, optional, bench] = ["topModules", "instructionSets", "optionalInstructions", "bench"].map((key) =>
    given.get(key),
  );
  const courseSets = sets ? readSets(document, sets.value, machine) : base.sets;
  return {
    ...base,
    ...readReset(document, given.get("reset")?.value, base),
    ...(bench && readBench(document, bench, builtIn)),
    topModules: tops ? readNames(document, tops.value).map((one) => checkVerilogName(document, one)) : base.topModules,
    printsLog: readFlag(document, given.get("printsLog")) ?? base.printsLog,
    clearsOnReset: readFlag(document, given.get("clearsOnReset")) ?? base.clearsOnReset,
    reveal:
      (readSetting(document, given.get("reveal"), { kind: "choice", choices: REVEALS }) as Reveal | undefined) ??
      base.reveal,
    sets: courseSets,
    optional: optional ? readOptional(document, optional, machine, courseSets.length > 0) : base.optional,
  };
}
