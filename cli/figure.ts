import { InputError } from "../core/base/diagnostics";
import { msg, t } from "../core/base/l10n";
import { fileName } from "../core/base/paths";
import { COSIMULATION_LIMITS, openCosimulation } from "../core/cosim/open";
import { Timeline } from "../core/debug/timeline";
import { cyclesFigure, waveformFigure } from "../core/figures/cycles-figure";
import { datapathSvg } from "../core/figures/datapath/standalone";
import { resultsTable } from "../core/formats/export";
import { markdownText } from "../core/formats/table";
import type { Program } from "../core/machine/program";
import { describeEnding } from "../core/sim/inspect/endings";
import { createCpu } from "../core/sim/models/registry";
import { SILENT_HOST } from "../core/sim/system/host";
import { buildSnapshot } from "../core/view/build-snapshot";
import { checkRange, MOST_CYCLES, type CycleRange } from "../core/view/cycles";
import { journeyOf } from "../core/view/journey";
import { whoseCpu } from "../core/view/whose-cpu";
import { readWaveform } from "../host/compare";
import { nodePlatform } from "../host/node/platform";
import { Exit, type Call, type Command } from "./command";
import { report, stderr } from "./output";
import { writeOutput } from "./output-files";
import { INTERRUPT_FLAG, load, MACHINE_FLAGS, OUTPUT_OPTION, reportAt, terminalHost } from "./program";
import { cpuFolderOf, interruptibly, requireNamedCpu, VERILOG_FLAGS, verilogSettingsOf } from "./verilog";

const KINDS = ["timing", "waveform", "datapath", "buses", "results"] as const;
type Kind = (typeof KINDS)[number];

const isStill = (kind: Kind): kind is "datapath" | "buses" => kind === "datapath" || kind === "buses";

/** `N` is that cycle alone, and `N-M` or `N..M` a range. */
function rangeOf(text: string): CycleRange {
  const [, from, to = from] = /^(\d+)(?:(?:-|–|\.\.)(\d+))?$/.exec(text.replace(/[\s_,]/g, "")) ?? [];
  const [first, last] = [Number(from), Number(to)];
  if (first >= 1 && last >= first && Number.isSafeInteger(last)) return { first, last };
  throw new InputError(t("--cycles takes a cycle or a range, such as 7 or 1-20, not {0}.", text));
}

/** For the figures that show one cycle, which the run has just reached. */
function stillOf(timeline: Timeline, kind: "datapath" | "buses", cycle: number): string {
  const { cpu } = timeline;
  if (cpu.cycle < cycle || (cpu.ending && !timeline.hasFaulted))
    throw new InputError(t("The run has not reached cycle {0}.", cycle));
  if (kind === "datapath") return datapathSvg(buildSnapshot(timeline, timeline.hasFaulted ? "fault" : "stopped"));
  const stages = cpu.describe().stages();
  const { caption, rows } = journeyOf(timeline, (stages.find(({ status }) => status !== "idle") ?? stages[0]).stage);
  return markdownText(rows, caption);
}

function signalsOf(call: Call): string[] | undefined {
  return call.has("signal")
    ? call.all("signal").flatMap((list) => list.split(",").map((name) => name.trim()))
    : undefined;
}

const tooLong = (): InputError =>
  new InputError(t("The program runs for over {0} cycles. Choose some, as in --cycles 1-40.", MOST_CYCLES));

function warnOfEnd(call: Call, drawn: CycleRange, asked: CycleRange): void {
  if (call.has("cycles") && drawn.last < asked.last)
    report(`mips-lab: warning: ${t("The run ends in cycle {0}, and so does the figure.", drawn.last)}`);
}

async function drawVcd(call: Call, range: CycleRange): Promise<Exit> {
  const [file] = call.operands;
  if ((call.text("kind") ?? "waveform") !== "waveform" || call.has("cpu"))
    throw new InputError(
      t("A VCD gives only a waveform. For another figure, name the program, and your Verilog with --cpu."),
    );
  checkRange(range);
  const options = { ...range, signals: signalsOf(call), clock: call.text("clock"), reset: call.text("reset") };
  const { waveform, cycles } = await readWaveform(file, options);
  if (!call.has("cycles") && cycles > range.last) throw tooLong();
  warnOfEnd(call, waveform, range);
  writeOutput(call.text("output") ?? "-", waveformFigure(waveform, t("Waveform: {0}", fileName(file))), file);
  return Exit.Success;
}

function drawRun(call: Call, timeline: Timeline, kind: Kind, range: CycleRange): Exit {
  const { cpu } = timeline;
  const path = call.text("output") ?? "-";
  let text: string;
  if (kind === "results") text = resultsTable(cpu, whoseCpu(cpu), /\.csv$/i.test(path) ? "csv" : "table");
  else {
    // One cycle more than a figure holds is enough to refuse it, however long the program would go on.
    const until = Math.min(range.last, range.first + MOST_CYCLES);
    while (!cpu.ending && cpu.cycle < until) timeline.advance(until);
    if (isStill(kind)) text = stillOf(timeline, kind, range.first);
    else {
      if (!call.has("cycles") && !cpu.ending) throw tooLong();
      const drawn = cyclesFigure(timeline, { figure: kind, ...range, signals: signalsOf(call) });
      warnOfEnd(call, drawn, range);
      text = drawn.svg;
    }
  }
  writeOutput(path, text, cpu.program.file);
  if (cpu.ending?.stop === "fault") reportAt(cpu.program, cpu.ending.address, "warning", describeEnding(cpu.ending));
  return Exit.Success;
}

function drawOwnCpu(call: Call, path: string, program: Program, kind: Kind, range: CycleRange): Promise<Exit> {
  requireNamedCpu(call, program);
  if (kind === "datapath")
    throw new InputError(t("The datapath is a drawing of the model, so it cannot show your CPU."));
  if (call.has("iverilog") || (call.text("simulator") ?? "builtin") !== "builtin")
    throw new InputError(
      t(
        "With --cpu, figure uses the built-in simulator. For Icarus, draw the VCD of: mips-lab trace --cpu FOLDER --format vcd.",
      ),
    );
  return interruptibly(async (signal) => {
    const { cpu, comparison } = await openCosimulation(
      { ...verilogSettingsOf(call), path, signal },
      program,
      nodePlatform,
    );
    if (comparison.difference)
      report(`mips-lab: warning: ${t("Your CPU first differs in cycle {0}.", comparison.difference.cycle)}`);
    return drawRun(call, new Timeline(() => cpu, SILENT_HOST, COSIMULATION_LIMITS), kind, range);
  });
}

function drawFigure(call: Call): Exit | Promise<Exit> {
  const kind = (call.text("kind") ?? KINDS[0]) as Kind;
  if (/\.(png|jpe?g|pdf)$/i.test(call.text("output") ?? ""))
    throw new InputError(t("The command line writes SVG, so name a .svg file. The editor also saves PNG."));
  const given = call.text("cycles");
  const range = given === undefined ? { first: 1, last: isStill(kind) ? 1 : MOST_CYCLES } : rangeOf(given);
  if (isStill(kind) && range.last > range.first)
    throw new InputError(
      t("A figure of the kind {0} is for one cycle. Give one, as in --cycles {1}.", kind, range.first),
    );
  if (kind === "results" && given !== undefined)
    throw new InputError(t("The table of results is of the whole run, so it takes no --cycles."));
  const folder = cpuFolderOf(call);
  if (/\.vcd$/i.test(call.operands[0])) return drawVcd(call, range);
  const stray = ["clock", "reset"].find((flag) => call.has(flag));
  if (stray) throw new InputError(t("--{0} goes with a VCD.", stray));
  const program = load(call);
  if (!program) return Exit.Failure;
  if (folder !== undefined) return drawOwnCpu(call, folder, program, kind, range);
  return drawRun(call, new Timeline((host) => createCpu(program, host), terminalHost(program, stderr)), kind, range);
}

export const figure: Command = {
  name: "figure",
  help: msg("Draw a figure for a lab report, as SVG; or one instruction's buses, as Markdown."),
  operands: ["FILE"],
  options: {
    kind: { value: "KIND", choices: KINDS, help: msg("what to draw; the first is the default") },
    cycles: { value: "N-M", help: msg("a range of cycles, or one; else the whole run, or its first cycle") },
    signal: { value: "NAMES", help: msg("the waveform's signals, with commas between; may be repeated") },
    output: OUTPUT_OPTION,
    cpu: { value: "FOLDER", help: msg("draw your own Verilog, not the model") },
    ...VERILOG_FLAGS,
    clock: { value: "SIGNAL", help: msg("the clock of a VCD, if it is not found") },
    reset: { value: "SIGNAL", help: msg("the reset of a VCD, if it is not found") },
    ...INTERRUPT_FLAG,
    ...MACHINE_FLAGS,
  },
  run: drawFigure,
};
