/** The `instructions` of a machine file, applied to the machine that it extends. */
import type { Node } from "jsonc-parser";
import { hex32 } from "../base/bits";
import { sentences, t } from "../base/l10n";
import { nearest } from "../base/suggest";
import { FLOAT } from "../isa/float";
import type { Definition, Instruction } from "../isa/instruction";
import { InstructionSet, overlap } from "../isa/instruction-set";
import { MIPS32 } from "../isa/tables";
import type { Machine } from "../machine/machine";
import { runsOnEveryCpu } from "../sim/execute/routines/system";
import { modelOf } from "../sim/models/registry";
import { readEntry } from "./entry";
import type { JsonDocument, Property } from "./json-document";

export const MAX_ENTRIES = 1000;
/** alu_control must fit in one word. */
export const MAX_ALU_BITS = 32;

/** Why the CPU cannot run a MIPS32 instruction, if it cannot. `builtIn` is the machine that the file descends from. */
function missingHardware(name: string, builtIn: Machine): string | undefined {
  const isRunnable = MIPS32[name].does !== undefined || runsOnEveryCpu(name);
  if (isRunnable || builtIn.traits.runsAllOfMips32 || builtIn.isa.find(name)) return undefined;
  const facts = [builtIn.name, name];
  if (Object.hasOwn(FLOAT, name))
    return t("{0} has no floating-point unit, so it cannot run {1}. Remove this entry, or extend mips32.", ...facts);
  return t(
    "{0} has no CP0 and no exception handler, so it cannot run {1}. Remove this entry, or extend a machine that has them.",
    ...facts,
  );
}

/** `{}` for a name that the machine lacks: the MIPS32 instruction. Undefined after an error. */
function standardOf(document: JsonDocument, name: string, key: Node, builtIn: Machine): Definition | undefined {
  if (Object.hasOwn(MIPS32, name)) {
    const problem = missingHardware(name, builtIn);
    return problem ? document.error(key, problem) : MIPS32[name];
  }
  const guess = nearest(name, Object.keys(MIPS32));
  const problem = t("{0} is not a MIPS32 instruction, so it also needs: syntax, opcode, does.", name);
  return document.error(key, sentences(problem, guess ? t("Did you mean {0}?", guess) : ""));
}

/** Whether a word that the CPU took for `other` would now be `late`. Unused fields may hold anything. */
function takesWordsOf(late: Instruction, other: Instruction): boolean {
  return ((late.match ^ other.match) & late.selector & other.selector) === 0;
}

function isWholeEntry({ value }: Property): boolean {
  const keys = value.children?.map(({ children }) => children?.[0].value as unknown) ?? [];
  return ["syntax", "opcode", "does"].every((key) => keys.includes(key));
}

function removalError(name: string, machine: Machine): string {
  const guess = nearest(
    name,
    machine.isa.own.map((instruction) => instruction.name),
  );
  return guess
    ? t("There is nothing called {0}. Did you mean {1}?", name, guess)
    : t("{0} has no {1} to remove.", machine.name, name);
}

function checkClashes(document: JsonDocument, instructions: readonly Instruction[], places: Map<string, Node>): void {
  for (const [index, later] of instructions.entries()) {
    const earlier = instructions.slice(0, index).find((other) => overlap(other, later));
    const place = earlier && (places.get(later.name) ?? places.get(earlier.name));
    if (!earlier || !place) continue;
    const word = hex32(earlier.match | later.match);
    document.error(
      place,
      t(
        "{0} and {1} both match the word {2}. Give one of them another opcode or funct, or remove it with null.",
        later.name,
        earlier.name,
        word,
      ),
    );
  }
}

function checkAluBits(document: JsonDocument, machine: Machine, places: Map<string, Node>, whole: Node): void {
  const names = modelOf(machine).aluBitNames?.(machine);
  if (!names) return;
  if (names.length > MAX_ALU_BITS) {
    const message = t(
      "alu_control is over the limit of {0} bits. Let some instructions share a bit with alu.",
      MAX_ALU_BITS,
    );
    document.error(places.get(names[MAX_ALU_BITS]) ?? whole, message);
  }
  for (const { name, alu } of machine.isa.own) {
    if (alu === undefined || names.includes(alu)) continue;
    document.error(places.get(name) ?? whole, t("{0} must be one of: {1}.", "alu", names.join(", ")));
  }
}

/** `builtIn` is the machine that `base` is or descends from. */
export function applyInstructions(
  document: JsonDocument,
  node: Node | undefined,
  base: Machine,
  builtIn: Machine,
): Machine {
  if (!node) return base;
  const entries = [...document.properties(node)];
  if (entries.length > MAX_ENTRIES)
    return document.error(node, t("There are more instructions than the limit of {0}.", MAX_ENTRIES)) ?? base;
  const byName = new Map(base.isa.own.map((instruction) => [instruction.name, instruction]));
  const places = new Map<string, Node>();
  const isLate = (name: string): boolean => base.lateAdditions?.includes(name) === true;
  const read = (name: string, property: Property): Instruction | undefined => {
    const old = isLate(name) && isWholeEntry(property) ? undefined : byName.get(name);
    const isEmpty = property.value.type === "object" && property.value.children?.length === 0;
    if (old || !isEmpty) return readEntry(document, name, property, old, base);
    const standard = standardOf(document, name, property.key, builtIn);
    return standard && readEntry(document, name, property, standard, base);
  };
  for (const [written, property] of entries) {
    const name = written.toLowerCase();
    if (!/^[a-z_][a-z0-9_.]*$/.test(name)) {
      document.error(property.key, t("A mnemonic starts with a letter, and has only letters, digits, _ and dots."));
    } else if (name === "nop")
      document.error(property.key, t("nop is the zero word on every machine, and cannot be changed."));
    else if (places.has(name)) document.error(property.key, t("{0} is given twice. Remove one.", name));
    else if (property.value.type !== "null") {
      const instruction = read(name, property);
      if (instruction) byName.set(name, instruction);
      else byName.delete(name);
    } else if (!byName.delete(name) && !base.isa.find(name)) document.error(property.key, removalError(name, base));
    places.set(name, property.key);
  }

  const lateAdditions = base.lateAdditions?.filter((name) => !places.has(name));
  const written = [...byName.values()].filter(({ name }) => places.has(name));
  const givesWay = (one: Instruction): boolean =>
    lateAdditions?.includes(one.name) === true && written.some((other) => takesWordsOf(one, other));
  const instructions = [...byName.values()].filter((one) => !givesWay(one));
  const borrowable = base.isa.rules.borrowable?.filter(({ name }) => !places.has(name));
  const machine = { ...base, lateAdditions, isa: new InstructionSet(instructions, { ...base.isa.rules, borrowable }) };
  checkClashes(document, instructions, places);
  checkAluBits(document, machine, places, node);
  return machine;
}
