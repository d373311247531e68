import { msg, t } from "../core/base/l10n";
import { BUILT_INS, builtInsByCourse } from "../core/machine-file/built-ins";
import { resolveMachine } from "../core/machine-file/resolve";
import { referenceOf, type MachineReference, type ReferenceInstruction } from "../core/view/reference";
import { diskFiles } from "../host/node/files";
import { columns } from "./arguments";
import { Exit, type Command } from "./command";
import { stdout } from "./output";

/** Fixed bits in binary, and operands by name, each as wide as its field. */
function encodingOf({ fields }: ReferenceInstruction): string {
  return fields.map(({ name, width, bits }) => bits ?? name.padEnd(width, ".")).join(" ");
}

/** The formula is beside each encoding, and the words are on a line under it. */
function instructionLines(instructions: readonly ReferenceInstruction[]): string {
  const rows = instructions.map((instruction) => [instruction.syntax, encodingOf(instruction), instruction.does ?? ""]);
  const lines = columns(rows, "  ").split("\n");
  return instructions
    .map(({ description, timing }, at) => `${lines[at].trimEnd()}\n      ${description} [${timing}]\n`)
    .join("");
}

function referenceText({ name, description, instructions, notes, tables }: MachineReference): string {
  return [
    `${name}: ${description}\n`,
    `${t("Instructions ({0})", instructions.length)}\n${instructionLines(instructions)}`,
    notes.map((note) => `${note}\n`).join(""),
    ...tables.map(({ heading, rows }) => `${heading}\n${columns(rows, "  ")}`),
  ].join("\n");
}

function listMachines(): string {
  const names = builtInsByCourse().flatMap((course) => course.names);
  return columns(names.map((name) => [name, t(BUILT_INS[name].description)]));
}

export const machines: Command = {
  name: "machines",
  help: msg("List the built-in machines, or one machine's instructions, encodings and options."),
  operands: ["[NAME]"],
  options: {},
  run({ operands }) {
    const name = operands.at(0);
    if (name === undefined) stdout.write(listMachines());
    else stdout.write(referenceText(referenceOf(resolveMachine(name, ".", diskFiles()))));
    return Exit.Success;
  },
};
