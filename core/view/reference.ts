/** A machine's instruction reference, made from the tables that the assembler and the CPU use. All text is translated. */
import { syntaxOfForm } from "../assembler/checks/advice";
import { Vocabulary } from "../assembler/encode/forms";
import { usualForm } from "../assembler/encode/usual-form";
import { binary } from "../base/bits";
import { sentences, t } from "../base/l10n";
import { layoutOf, maskOfFields, readField, syntaxOf, widthOf, type Instruction } from "../isa/instruction";
import { OPTIONS } from "../machine-file/option-table";
import { describeValues, textOfValue } from "../machine-file/option-values";
import { hasSyscalls, type Machine } from "../machine/machine";
import { instructionProfile } from "../sim/models/profile";
import { SYSCALLS } from "../sim/system/syscalls/catalogue";

export interface ReferenceField {
  readonly name: string;
  readonly msb: number;
  readonly width: number;
  /** In binary. Absent where the field holds an operand. */
  readonly bits?: string;
}

export interface ReferenceInstruction {
  readonly syntax: string;
  /** From bit 31 down. */
  readonly fields: readonly ReferenceField[];
  readonly does?: string;
  readonly description: string;
  readonly timing: string;
}

/** The first cell of a row is code, and the others are prose. */
export interface ReferenceTable {
  readonly heading: string;
  readonly rows: readonly (readonly string[])[];
}

export interface MachineReference {
  readonly name: string;
  readonly description: string;
  readonly instructions: readonly ReferenceInstruction[];
  /** How to read the instructions. */
  readonly notes: readonly string[];
  /** Pseudo-instructions, syscalls and options, where the machine has any. */
  readonly tables: readonly ReferenceTable[];
}

/** $8 in rs, rt and rd. With all operands 0, sll would be a nop, and no instruction would write a register. */
const SAMPLE_OPERANDS = 0x01084000;

function entryOf(machine: Machine, instruction: Instruction): ReferenceInstruction {
  const { name, match, mask, does, description, overflows } = instruction;
  const traps = overflows === true && machine.traits.trapsOnOverflow;
  const fields = layoutOf(instruction).map((field) => {
    const width = widthOf(field);
    const isFixed = (maskOfFields([field]) & mask) !== 0;
    return {
      name: field.name,
      msb: field.msb,
      width,
      bits: isFixed ? binary(readField(match, field), width) : undefined,
    };
  });
  return {
    syntax: `${name} ${syntaxOf(instruction)}`.trim(),
    fields,
    does,
    description: sentences(t(description), ...(traps ? [t("Signed overflow raises an exception.")] : [])),
    timing: instructionProfile(machine, match | (SAMPLE_OPERANDS & ~mask)).cycles,
  };
}

function notesOf({ isa, delaySlot, branchBase }: Machine): string[] {
  const base = branchBase === 0 ? "pc" : "pc + 4";
  return [
    t("Values are unsigned unless they are inside signed(). sext() extends the sign."),
    t("pc is the instruction's own address. next is {0}.", delaySlot ? "pc + 8" : "pc + 4"),
    t("branch_target is {0}. jump_target is {1}.", `${base} + 4 * sext(offset)`, `(${base}) & 0xf0000000 | 4 * target`),
    ...(isa.all.length > isa.own.length ? [t("Other MIPS32 instructions assemble with a warning.")] : []),
  ];
}

function pseudoInstructionRows(machine: Machine): string[][] {
  const vocabulary = Vocabulary.of(machine);
  return vocabulary.names().flatMap((name) => {
    const mnemonic = vocabulary.find(name);
    const form = mnemonic && !mnemonic.instruction && usualForm(mnemonic, vocabulary);
    return form ? [[syntaxOfForm(name, form), t(mnemonic.description)]] : [];
  });
}

function syscallRows(machine: Machine): string[][] {
  return (hasSyscalls(machine) ? SYSCALLS : []).map(({ number, name, arguments: given, result }) => [
    `$v0 = ${number}`,
    t(name),
    [given && t("Takes {0}", t(given)), result && t("Gives {0}", t(result))].filter(Boolean).join(" · "),
  ]);
}

function optionRows(machine: Machine): string[][] {
  return OPTIONS.flatMap((option) => {
    const value = option.get(machine);
    const isTaken = option.isTakenBy(machine);
    if (value === undefined && !isTaken) return [];
    const setting = value === undefined ? option.name : `${option.name}=${textOfValue(option.values, value)}`;
    return [[setting, isTaken ? describeValues(option.values) : t("cannot be changed"), t(option.description)]];
  });
}

export function referenceOf(machine: Machine): MachineReference {
  const tables = [
    { heading: t("Pseudo-instructions"), rows: pseudoInstructionRows(machine) },
    { heading: t("Syscalls"), rows: syscallRows(machine) },
    { heading: t("Options"), rows: optionRows(machine) },
  ];
  return {
    name: machine.name,
    description: t(machine.description),
    instructions: machine.isa.own.map((instruction) => entryOf(machine, instruction)),
    notes: notesOf(machine),
    tables: tables.filter(({ rows }) => rows.length > 0),
  };
}
