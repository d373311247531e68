/** `--instructions` as the name of a course's set, such as `p5-from-2022`. */
import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import type { Instruction } from "../isa/instruction";
import type { Machine } from "../machine/machine";
import { instructionsNamed } from "../testgen/target";
import { courseSets } from "./instruction-set";

const wordsOf = (name: string): string[] => name.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];

export interface KeyedSet {
  /** Its name as one word for a command line, which is the same in every language. */
  readonly key: string;
  readonly name: string;
  readonly instructions: readonly Instruction[];
}

export function keyedSets(machine: Machine): KeyedSet[] {
  return courseSets(machine).map((set, at) => ({ ...set, key: wordsOf(machine.lab.sets[at].name).join("-") }));
}

/** A list of instructions, or enough words of one set's name. Throws an InputError. */
export function instructionsOrSet(machine: Machine, text: string): readonly Instruction[] {
  const [sets, words] = [keyedSets(machine), wordsOf(text)];
  if (sets.length === 0 || words.every((word) => machine.isa.find(word))) return instructionsNamed(machine, text);
  const spellingsOf = ({ key, name }: KeyedSet): string[][] => [wordsOf(key), wordsOf(name)];
  const exact = sets.filter((set) => spellingsOf(set).some((own) => own.join() === words.join()));
  const partly = sets.filter((set) => spellingsOf(set).some((own) => words.every((word) => own.includes(word))));
  const fitting = exact.length > 0 ? exact : partly;
  if (fitting.length === 1) return fitting[0].instructions;
  const isMeantAsSet = /\d/.test(text) && !words.some((word) => machine.isa.find(word));
  if (fitting.length === 0 && !isMeantAsSet) return instructionsNamed(machine, text);
  const keys = (fitting.length > 0 ? fitting : sets).map(({ key }) => key);
  throw new InputError(
    t("{0} does not name one instruction set of {1}. Choose from: {2}.", text, machine.name, keys.join(", ")),
  );
}
