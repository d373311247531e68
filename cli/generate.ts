import path from "node:path";
import { msg } from "../core/base/l10n";
import { instructionsOrSet } from "../core/check/named-set";
import { withOptions } from "../core/load/program-options";
import { DEFAULT_MACHINE } from "../core/machine-file/built-ins";
import { resolveMachine } from "../core/machine-file/resolve";
import type { Machine } from "../core/machine/machine";
import { generateProgram } from "../core/testgen/generate";
import { withMachineFrom } from "../host/check/check-cpu";
import { diskFiles } from "../host/node/files";
import { writeFileSafely } from "../host/node/write-file";
import { Exit, type Call, type Command, type Option } from "./command";
import { stdout } from "./output";
import { isStdout } from "./output-files";
import { givenOptions, MACHINE_FLAGS, OUTPUT_OPTION } from "./program";

export const GENERATOR_FLAGS: Readonly<Record<string, Option>> = {
  seed: { value: "S", help: msg("a whole number that chooses the programs; 1 by default") },
  instructions: {
    value: "LIST",
    help: msg("the instructions to use, separated by commas, or a course's set such as p5-from-2022"),
  },
};

/** For a command with no program to name the machine. */
export function machineOfFlags(call: Call, otherwise = DEFAULT_MACHINE): Machine {
  return withOptions(resolveMachine(call.text("machine") ?? otherwise, ".", diskFiles()), givenOptions(call));
}

function generateSource(call: Call): Exit {
  const machine = machineOfFlags(call);
  const list = call.text("instructions");
  const length = call.count("length");
  const source = generateProgram(machine, {
    seed: call.count("seed"),
    length,
    test: call.text("test"),
    instructions: list === undefined ? undefined : instructionsOrSet(machine, list),
  });
  const file = call.text("output") ?? "-";
  if (isStdout(file)) stdout.write(source);
  else writeFileSafely(file, withMachineFrom(path.dirname(file), machine, source));
  return Exit.Success;
}

export const generate: Command = {
  name: "generate",
  help: msg("Print a test program that has only defined behaviour."),
  operands: [],
  options: {
    ...GENERATOR_FLAGS,
    length: { value: "N", help: msg("the number of instructions; 300 by default, or what the ROM holds") },
    test: { value: "NAME", help: msg("a directed test in place of a random one, such as sra or load-branch") },
    output: OUTPUT_OPTION,
    ...MACHINE_FLAGS,
  },
  run: generateSource,
};
