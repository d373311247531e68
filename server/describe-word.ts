import { describeUnknownWord } from "../core/assembler/checks/comment-words";
import { binary, hex32, signExtend } from "../core/base/bits";
import { t } from "../core/base/l10n";
import { fileName } from "../core/base/paths";
import { binaryBytes } from "../core/formats/table";
import { FIELDS, layoutOf, readField, widthOf, type Field, type Instruction } from "../core/isa/instruction";
import { registerName } from "../core/isa/registers";
import { disassemble, targetOf } from "../core/machine/disassemble";
import { fetchedAddress } from "../core/machine/machine";
import { usesRegisterNames } from "../core/machine/names";
import { originAt, type Program } from "../core/machine/program";
import { instructionProfile } from "../core/sim/models/profile";
import { code, codeBlock, paragraphs, plain, table } from "./markdown";

export function labelAt({ labels }: Program, address: number): string | undefined {
  for (const label of labels.values()) if (label.address === address && label.segment === "text") return label.name;
  return undefined;
}

/** As the line at that address spells its registers; for any other word, as the program mostly does. */
function namesRegisters(program: Program, address: number | undefined): boolean {
  const written = program.isImage || address === undefined ? "" : (originAt(program, address)?.text ?? "");
  return /\$[a-z]/i.test(written) || (!/\$[1-9]/.test(written) && usesRegisterNames(program));
}

/** In the program's own terms: its labels, and its spelling of registers. */
export function disassembleIn(program: Program, word: number, address: number): string {
  const namedRegisters = namesRegisters(program, address);
  return disassemble(program.machine, word, address, { labelAt: (target) => labelAt(program, target), namedRegisters });
}

function meaningOf(field: Field, word: number, instruction: Instruction, named: boolean): string {
  const value = readField(word, field);
  const isBase = field === FIELDS.rs && instruction.operands.some(({ kind }) => kind === "address");
  const kind = isBase ? "register" : instruction.operands.find((operand) => operand.field === field)?.kind;
  if (kind === "register") return `${registerName(value, named)} (${registerName(value, !named).slice(1)})`;
  if (kind === "float" || kind === "double") return `$f${value}`;
  if (kind === "jump") return `${hex32(4 * value)} ÷ 4`;
  if (kind === undefined) return field.name in instruction.fixed ? `0x${value.toString(16).padStart(2, "0")}` : "–";
  const isSigned = kind === "branch" || ((kind === "immediate" || kind === "address") && instruction.signExtends);
  return String(isSigned ? signExtend(value, 16) : value);
}

function fieldTable(word: number, instruction: Instruction, named: boolean): string {
  const fields = layoutOf(instruction);
  // The editor's tables have no padding of their own.
  const spaced = (cell: string): string => `&nbsp;${cell}&nbsp;`;
  return table([
    fields.map(({ name, msb, lsb }) => spaced(`${name}&nbsp;${msb === lsb ? msb : `${msb}:${lsb}`}`)),
    fields.map((field) => code(binary(readField(word, field), widthOf(field)))),
    fields.map((field) => spaced(plain(meaningOf(field, word, instruction, named)))),
  ]);
}

/** Where a branch or jump goes, and what is there. */
export function describeTarget(program: Program, word: number, address: number): string | undefined {
  const target = targetOf(program.machine, word, address);
  if (target === undefined) return undefined;
  const label = labelAt(program, target);
  const place = code(hex32(target)) + (label ? ` (${code(label)})` : "");
  const origin = originAt(program, fetchedAddress(program.machine, target));
  if (!origin) return t("Goes to {0}, where the program has no instruction.", place);
  const call = origin.calls.at(-1);
  return call
    ? t("Goes to {0}, in the macro call on line {1}.", place, call.line)
    : t("Goes to {0}, line {1}: {2}", place, origin.span.line, code(origin.text));
}

function describeTiming({ machine }: Program, word: number): string {
  const { cycles, controls } = instructionProfile(machine, word);
  const signals = controls.map(
    ({ name, value, meaning }) => `${plain(name)}&nbsp;${code(value)}${meaning ? `&nbsp;${plain(meaning)}` : ""}`,
  );
  return paragraphs(`**${plain(fileName(machine.name))}** · ${plain(cycles)}`, signals.join("&nbsp;· "));
}

export function describeMeaning({ description, does }: Pick<Instruction, "description" | "does">): string {
  return plain(t(description)) + (does ? ` ${code(does)}` : "");
}

/** A word in hex and binary, its fields, its target and its timing. `address` is absent for a word out of place. */
export function describeEncoding(program: Program, word: number, address?: number): string {
  const instruction = program.machine.isa.decode(word);
  const heading = `**${hex32(word)}** = ${code(binaryBytes(word))}`;
  return paragraphs(
    address === undefined ? heading : t("{0} at {1}", heading, code(hex32(address))),
    instruction && word !== 0 && fieldTable(word, instruction, namesRegisters(program, address)),
    address !== undefined && describeTarget(program, word, address),
    (instruction || word === 0) && paragraphs("---", describeTiming(program, word)),
  );
}

/** A bare word, in a comment or an image, as the instruction that it is. */
export function describeWord(program: Program, word: number, address?: number): string {
  const { machine } = program;
  const instruction = word === 0 ? undefined : machine.isa.decode(word);
  const text =
    address === undefined
      ? disassemble(machine, word, machine.memory.text.base, { namedRegisters: usesRegisterNames(program) })
      : disassembleIn(program, word, address);
  return paragraphs(
    codeBlock([text]),
    instruction ? describeMeaning(instruction) : word !== 0 && plain(describeUnknownWord(machine, word)),
    instruction &&
      !machine.isa.decodeExactly(word) &&
      t("The CPU takes it for {0}, ignoring bits that should be 0.", code(instruction.name)),
    describeEncoding(program, word, address),
  );
}
