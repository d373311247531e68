import { msg } from "../core/base/l10n";
import { tsvWriter } from "../core/formats/trace";
import { vcdWriter } from "../core/formats/vcd-writer";
import { describeEnding } from "../core/sim/inspect/endings";
import { createCpu } from "../core/sim/models/registry";
import { Exit, type Call, type Command } from "./command";
import { stderr } from "./output";
import { openOutput } from "./output-files";
import { INTERRUPT_FLAG, load, MACHINE_FLAGS, OUTPUT_OPTION, reportAt, terminalHost } from "./program";
import { exitCodeOf } from "./run";

/** A row is some 300 bytes, so an endless loop must not be traced as far as it may run. */
const DEFAULT_LIMIT = 1_000_000;

const WRITERS = { tsv: tsvWriter, vcd: vcdWriter };

function traceProgram(call: Call): Exit {
  const cycles = call.count("cycles");
  const program = load(call, call.operands.slice(1));
  if (!program) return Exit.Failure;
  const output = openOutput(call.text("output") ?? "-", program.file);
  const cpu = createCpu(program, terminalHost(program, stderr));
  cpu.freeRunning = cycles !== undefined;
  const writer = WRITERS[(call.text("format") ?? "tsv") as keyof typeof WRITERS](cpu);

  output.write(writer.header());
  while (cpu.cycle <= (cycles ?? DEFAULT_LIMIT) && (cpu.freeRunning || !cpu.ending)) {
    output.write(writer.cycle());
    if (cpu.cycle === cycles) break;
    cpu.run(cpu.cycle + 1);
  }
  output.write(writer.footer());
  output.close();

  if (!cpu.freeRunning) return exitCodeOf(cpu, "cycles");
  if (cpu.ending?.stop === "fault") reportAt(program, cpu.ending.address, "warning", describeEnding(cpu.ending));
  return Exit.Success;
}

export const trace: Command = {
  name: "trace",
  help: msg("Print every signal in every cycle."),
  operands: ["FILE..."],
  takesProgramArguments: true,
  options: {
    cycles: { value: "N", help: msg("clock through cycle N, whatever the program does; else to the program's end") },
    format: { value: "FORMAT", choices: Object.keys(WRITERS), help: msg("the format; the first is the default") },
    output: OUTPUT_OPTION,
    ...INTERRUPT_FLAG,
    ...MACHINE_FLAGS,
  },
  run: traceProgram,
};
