import { formatDiagnostic } from "../core/base/diagnostics";
import { msg } from "../core/base/l10n";
import { traceCpu } from "../core/check/trace";
import { tsvWriter } from "../core/formats/trace";
import { vcdWriter } from "../core/formats/vcd-writer";
import type { Program } from "../core/machine/program";
import { describeEnding } from "../core/sim/inspect/endings";
import { createCpu } from "../core/sim/models/registry";
import { nodePlatform } from "../host/node/platform";
import { Exit, type Call, type Command } from "./command";
import { report, stderr, type Output } from "./output";
import { openOutput } from "./output-files";
import { INTERRUPT_FLAG, load, MACHINE_FLAGS, OUTPUT_OPTION, reportAt, terminalHost } from "./program";
import { exitCodeOf } from "./run";
import { cpuFolderOf, interruptibly, requireNamedCpu, VERILOG_FLAGS, verilogSettingsOf } from "./verilog";

/** A row is some 300 bytes, so an endless loop must not be traced as far as it may run. */
const DEFAULT_LIMIT = 1_000_000;

const WRITERS = { tsv: tsvWriter, vcd: vcdWriter };

function traceOwnCpu(call: Call, path: string, program: Program): Promise<Exit> {
  const { machine } = program;
  requireNamedCpu(call, program);
  const format = call.text("format") === "vcd" ? "vcd" : "tsv";
  // It is opened only once the Verilog has been read, so that it cannot replace one of those files.
  let output: Output | undefined;
  const write = (text: string): void => (output ??= openOutput(call.text("output") ?? "-", program.file)).write(text);
  return interruptibly(async (signal) => {
    const request = {
      ...verilogSettingsOf(call),
      path,
      machine,
      program,
      format,
      cycles: call.count("cycles"),
      signal,
      write,
    } as const;
    const halt = await traceCpu(request, nodePlatform);
    output?.close();
    if (halt) report(formatDiagnostic({ ...halt, severity: "warning" }));
    return Exit.Success;
  });
}

function traceProgram(call: Call): Exit | Promise<Exit> {
  const [cycles, folder] = [call.count("cycles"), cpuFolderOf(call)];
  const program = load(call, call.operands.slice(1));
  if (!program) return Exit.Failure;
  if (folder !== undefined) return traceOwnCpu(call, folder, program);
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
    cpu: { value: "FOLDER", help: msg("print the signals of your own Verilog, not the model's") },
    ...VERILOG_FLAGS,
    ...INTERRUPT_FLAG,
    ...MACHINE_FLAGS,
  },
  run: traceProgram,
};
