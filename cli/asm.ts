import { msg } from "../core/base/l10n";
import { disassembleProgram } from "../core/formats/disassembly";
import { EXPORT_FORMATS, exportProgram, NothingToExport, type ExportFormat } from "../core/formats/export";
import type { Program } from "../core/machine/program";
import { Exit, type Call, type Command } from "./command";
import { report, stdout } from "./output";
import { isStdout, writeOutput } from "./output-files";
import { load, MACHINE_FLAGS, OUTPUT_OPTION } from "./program";

/** No words are a fair answer on stdout; only a file must not be replaced by nothing. */
function print(toText: () => string): void {
  try {
    stdout.write(toText());
  } catch (error) {
    if (!(error instanceof NothingToExport)) throw error;
    report(`mips-lab: warning: ${error.message}`);
  }
}

function convert(call: Call, toText: (program: Program) => string): Exit {
  const program = load(call, call.operands.slice(1));
  if (!program) return Exit.Failure;
  const path = call.text("output") ?? "-";
  if (isStdout(path)) print(() => toText(program));
  else writeOutput(path, toText(program), program.file);
  return Exit.Success;
}

export const asm: Command = {
  name: "asm",
  help: msg("Assemble a program, or convert a memory image."),
  operands: ["FILE..."],
  options: {
    format: { value: "FORMAT", choices: EXPORT_FORMATS, help: msg("the format; the first is the default") },
    segment: {
      value: "SEGMENT",
      choices: ["text", "data"],
      help: msg("the memory to export; the first is the default"),
    },
    results: { help: msg("run the program, and add each instruction's result and cycles to the table") },
    output: OUTPUT_OPTION,
    ...MACHINE_FLAGS,
  },
  run: (call) =>
    convert(call, (program) =>
      exportProgram(
        program,
        (call.text("format") ?? "table") as ExportFormat,
        call.text("segment") === "data" ? "data" : "text",
        call.has("results"),
      ),
    ),
};

export const disasm: Command = {
  name: "disasm",
  help: msg("Print a memory image as assembly that assembles back to the same words."),
  operands: ["FILE"],
  options: { output: OUTPUT_OPTION, ...MACHINE_FLAGS },
  run: (call) => convert(call, disassembleProgram),
};
