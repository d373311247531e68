/** A machine file for what was found in a CPU. The check runs on what this very text gives, so a saved file is the same machine. */
import { binary, hex32 } from "../../base/bits";
import { spellJson } from "../../base/json";
import type { Instruction } from "../../isa/instruction";
import { MIPS32 } from "../../isa/tables";
import { MACHINE_FILE_VERSION, machineOfText } from "../../machine-file/resolve";
import type { Machine, OptionValue } from "../../machine/machine";

export const FOUND_MACHINE_FILE = "cpu.machine.json";

export interface Differences {
  readonly instructions: readonly Instruction[];
  /** The built-in's other instructions stay in the machine, as a course asks for them. */
  readonly keepsOthers?: boolean;
  readonly options: Readonly<Record<string, OptionValue>>;
  readonly lab?: Readonly<Record<string, boolean>>;
}

export interface FoundMachine {
  readonly machine: Machine;
  readonly text: string;
  /** Its instructions, in the order of the differences. */
  readonly instructions: readonly Instruction[];
}

const ADDRESSES = ["textBase", "dataBase", "resetPc"];

export const hasSameCode = ({ fixed: a }: Instruction, { fixed: b }: Pick<Instruction, "fixed">): boolean =>
  a.opcode === b.opcode && a.funct === b.funct && (a.opcode !== 1 || (a.rt ?? 0) === (b.rt ?? 0));

/** Undefined if the built-in has it as it is. */
function entryOf(instruction: Instruction, base: Machine): object | undefined {
  const { name, syntax, does, fixed } = instruction;
  const [old, standard] = [base.isa.find(name), MIPS32[name] as Instruction | undefined];
  // A course may have its own form of a standard instruction, such as a jalr that links only to $31.
  const isAsKnown = does === old?.does || does === standard?.does;
  if (old && isAsKnown && hasSameCode(instruction, old)) return undefined;
  if (!old && standard && isAsKnown && hasSameCode(instruction, standard)) return {};
  const bits = (field: "funct" | "rt", width: number): object => {
    const value = fixed[field];
    return value === undefined
      ? old?.fixed[field] === undefined
        ? {}
        : { [field]: null }
      : { [field]: binary(value, width) };
  };
  const code = { opcode: binary(fixed.opcode ?? 0, 6), ...bits("funct", 6), ...bits("rt", 5) };
  return old && isAsKnown ? code : { syntax: syntax.replace("?", ""), ...code, does };
}

/** Throws an InputError if the built-in cannot differ in these ways. `file` names the machine where no built-in's name will do. */
export function machineWith(
  base: Machine,
  { instructions, keepsOthers, options, lab }: Differences,
  file: string,
): FoundMachine {
  const entries = instructions.flatMap((one) => {
    const entry = entryOf(one, base);
    return entry ? [[one.name, entry] as const] : [];
  });
  const kept = instructions.filter(({ name }) => base.isa.find(name)).map(({ name }) => name);
  const spelt = Object.entries(options).map(
    ([name, value]) => [name, ADDRESSES.includes(name) ? hex32(Number(value)) : value] as const,
  );
  const text = spellJson({
    version: MACHINE_FILE_VERSION,
    extends: base.builtIn,
    ...(!keepsOthers && { only: kept.join(" ") }),
    ...(entries.length > 0 && { instructions: Object.fromEntries(entries) }),
    ...(spelt.length > 0 && { options: Object.fromEntries(spelt) }),
    ...(lab && { lab }),
  });
  const read = machineOfText(file, text);
  // Its programs can then say in two comments what they run on.
  const machine = entries.length > 0 ? read : { ...read, name: base.builtIn, fileOptions: {}, addedOptions: options };
  return { machine, text, instructions: instructions.flatMap(({ name }) => machine.isa.find(name) ?? []) };
}
