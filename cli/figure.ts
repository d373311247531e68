import { InputError } from "../core/base/diagnostics";
import { msg, t } from "../core/base/l10n";
import { Timeline } from "../core/debug/timeline";
import { cyclesFigure } from "../core/figures/cycles-figure";
import { datapathSvg } from "../core/figures/datapath/standalone";
import { markdownText } from "../core/formats/table";
import { describeEnding } from "../core/sim/inspect/endings";
import { createCpu } from "../core/sim/models/registry";
import { buildSnapshot } from "../core/view/build-snapshot";
import { MOST_CYCLES, type CycleRange } from "../core/view/cycles";
import { journeyOf } from "../core/view/journey";
import { Exit, type Call, type Command } from "./command";
import { report, stderr } from "./output";
import { writeOutput } from "./output-files";
import { INTERRUPT_FLAG, load, MACHINE_FLAGS, OUTPUT_OPTION, reportAt, terminalHost } from "./program";

const KINDS = ["timing", "waveform", "datapath", "buses"] as const;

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

function drawFigure(call: Call): Exit {
  const kind = (call.text("kind") ?? KINDS[0]) as (typeof KINDS)[number];
  const path = call.text("output") ?? "-";
  if (/\.(png|jpe?g|pdf)$/i.test(path))
    throw new InputError(t("The command line writes SVG, so name a .svg file. The editor also saves PNG."));
  const isStill = kind === "datapath" || kind === "buses";
  const given = call.text("cycles");
  const range = given === undefined ? { first: 1, last: isStill ? 1 : MOST_CYCLES } : rangeOf(given);
  if (isStill && range.last > range.first)
    throw new InputError(
      t("A figure of the kind {0} is for one cycle. Give one, as in --cycles {1}.", kind, range.first),
    );
  const program = load(call);
  if (!program) return Exit.Failure;

  const timeline = new Timeline((host) => createCpu(program, host), terminalHost(program, stderr));
  const { cpu } = timeline;
  // One cycle more than a figure holds is enough to refuse it, however long the program would go on.
  const until = Math.min(range.last, range.first + MOST_CYCLES);
  while (!cpu.ending && cpu.cycle < until) timeline.advance(until);
  if (given === undefined && !isStill && !cpu.ending)
    throw new InputError(t("The program runs for over {0} cycles. Choose some, as in --cycles 1-40.", MOST_CYCLES));
  let text: string;
  if (isStill) text = stillOf(timeline, kind, range.first);
  else {
    const signals = call.has("signal")
      ? call.all("signal").flatMap((list) => list.split(",").map((name) => name.trim()))
      : undefined;
    const drawn = cyclesFigure(timeline, { figure: kind, ...range, signals });
    if (given !== undefined && drawn.last < range.last)
      report(`mips-lab: warning: ${t("The run ends in cycle {0}, and so does the figure.", drawn.last)}`);
    text = drawn.svg;
  }
  writeOutput(path, text, program.file);
  if (cpu.ending?.stop === "fault") reportAt(program, cpu.ending.address, "warning", describeEnding(cpu.ending));
  return Exit.Success;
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
    ...INTERRUPT_FLAG,
    ...MACHINE_FLAGS,
  },
  run: drawFigure,
};
