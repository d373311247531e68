import { binary } from "../core/base/bits";
import { msg, t } from "../core/base/l10n";
import { layoutOf, readField, syntaxOf, widthOf, maskOfFields, type Instruction } from "../core/isa/instruction";
import { BUILT_INS } from "../core/machine-file/built-ins";
import { OPTIONS } from "../core/machine-file/option-table";
import { describeValues, textOfValue } from "../core/machine-file/option-values";
import { resolveMachine } from "../core/machine-file/resolve";
import type { Machine } from "../core/machine/machine";
import { diskFiles } from "../host/files";
import { columns } from "./arguments";
import { Exit, type Command } from "./command";
import { stdout } from "./output";

/** From bit 31 down: fixed bits in binary, and operands by name, each as wide as its field. */
function encodingOf(instruction: Instruction): string {
  const fields = layoutOf(instruction).map((field) => {
    const isFixed = (maskOfFields([field]) & instruction.mask) !== 0;
    const width = widthOf(field);
    return isFixed ? binary(readField(instruction.match, field), width) : field.name.padEnd(width, ".");
  });
  return fields.join(" ");
}

function describeMachine(machine: Machine): string {
  const { own, all } = machine.isa;
  const instructions = own.map((instruction) => [
    `${instruction.name} ${syntaxOf(instruction)}`,
    encodingOf(instruction),
    instruction.does ?? t(instruction.description),
  ]);
  const options = OPTIONS.flatMap((option) => {
    const value = option.get(machine);
    const isTaken = option.isTakenBy(machine);
    if (value === undefined && !isTaken) return [];
    const setting = value === undefined ? option.name : `${option.name}=${textOfValue(option.values, value)}`;
    return [[setting, isTaken ? describeValues(option.values) : t("cannot be changed"), t(option.description)]];
  });
  return [
    `${machine.name}: ${t(machine.description)}\n`,
    `${t("Instructions ({0}):", own.length)}\n${columns(instructions, "  ")}`,
    ...(all.length > own.length ? [`${t("Other MIPS32 instructions assemble with a warning, and run.")}\n`] : []),
    `${t("Options:")}\n${columns(options, "  ")}`,
  ].join("\n");
}

function listMachines(): string {
  return columns(Object.entries(BUILT_INS).map(([name, { description }]) => [name, t(description)]));
}

export const machines: Command = {
  name: "machines",
  help: msg("List the built-in machines, or one machine's instructions, encodings and options."),
  operands: ["[NAME]"],
  options: {},
  run({ operands }) {
    const name = operands.at(0);
    stdout.write(name === undefined ? listMachines() : describeMachine(resolveMachine(name, ".", diskFiles())));
    return Exit.Success;
  },
};
