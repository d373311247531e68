/** The `instructions` of a machine file, applied to the machine that it extends. */
import type { Node } from "jsonc-parser";
import { hex32 } from "../base/bits";
import { t } from "../base/l10n";
import { nearest } from "../base/suggest";
import type { Definition, Instruction } from "../isa/instruction";
import { InstructionSet, overlap } from "../isa/instruction-set";
import { MIPS32 } from "../isa/tables";
import type { Machine } from "../machine/machine";
import { modelOf } from "../sim/models/registry";
import { readEntry } from "./entry";
import type { JsonDocument, Property } from "./json-document";

export const MAX_ENTRIES = 1000;
/** alu_control must fit in one word. */
export const MAX_ALU_BITS = 32;

/** An empty entry brings in the MIPS32 instruction of that name, if the hardware can run it. */
function standardOf(name: string, { value }: Property, machine: Machine): Definition | undefined {
  const standard = value.children?.length === 0 && Object.hasOwn(MIPS32, name) ? MIPS32[name] : undefined;
  return standard?.does !== undefined || machine.traits.runsAllOfMips32 ? standard : undefined;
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

export function applyInstructions(document: JsonDocument, node: Node | undefined, base: Machine): Machine {
  if (!node) return base;
  const entries = [...document.properties(node)];
  if (entries.length > MAX_ENTRIES)
    return document.error(node, t("There are more instructions than the limit of {0}.", MAX_ENTRIES)) ?? base;
  const byName = new Map(base.isa.own.map((instruction) => [instruction.name, instruction]));
  const places = new Map<string, Node>();
  for (const [written, property] of entries) {
    const name = written.toLowerCase();
    if (!/^[a-z_][a-z0-9_.]*$/.test(name)) {
      document.error(property.key, t("A mnemonic starts with a letter, and has only letters, digits, _ and dots."));
    } else if (name === "nop")
      document.error(property.key, t("nop is the zero word on every machine, and cannot be changed."));
    else if (places.has(name)) document.error(property.key, t("{0} is given twice. Remove one.", name));
    else if (property.value.type !== "null") {
      const instruction = readEntry(
        document,
        name,
        property,
        byName.get(name) ?? standardOf(name, property, base),
        base,
      );
      if (instruction) byName.set(name, instruction);
      else byName.delete(name);
    } else if (!byName.delete(name) && !base.isa.find(name)) document.error(property.key, removalError(name, base));
    places.set(name, property.key);
  }

  const instructions = [...byName.values()];
  const borrowable = base.isa.rules.borrowable?.filter(({ name }) => !places.has(name));
  const machine = { ...base, isa: new InstructionSet(instructions, { ...base.isa.rules, borrowable }) };
  checkClashes(document, instructions, places);
  checkAluBits(document, machine, places, node);
  return machine;
}
