import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { journeyHtml } from "../../client/webview/panel/copy-buses";
import { Timeline } from "../../core/debug/timeline";
import { cyclesFigure } from "../../core/figures/cycles-figure";
import { markdownText } from "../../core/formats/table";
import { tsvWriter } from "../../core/formats/trace";
import { createCpu } from "../../core/sim/models/registry";
import { SILENT_HOST } from "../../core/sim/system/host";
import { timingOf } from "../../core/view/cycles";
import { journeyOf } from "../../core/view/journey";
import { waveformOf, type Span, type Waveform } from "../../core/view/waveform";
import { assembleText } from "../support/assemble";
import { folderWith, MACHINES, outputOf, start } from "./support";

function runOf(source: string, machine: string, until = 100_000) {
  const program = assembleText(source.replaceAll(";", "\n"), machine);
  const timeline = new Timeline((host) => createCpu(program, host), SILENT_HOST);
  while (!timeline.cpu.ending && timeline.now < until) timeline.advance(until);
  return timeline;
}

const exampleOf = (machine: string) =>
  readFileSync(`examples/${machine}.asm`, "utf8").replace(/(#|\.asciiz).*|syscall/g, "");
const byCycle = (spans: readonly Span[]) =>
  spans.flatMap(({ first, last, value }) => Array(last - first + 1).fill(value));
const count = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].length;

/** Every attribute has a value, and every element is closed: what an XML reader insists on. */
function isWellFormed(svg: string) {
  const open: string[] = [];
  for (const [, end, name, rest] of svg.matchAll(/<(\/?)(\w+)([^>]*)>/g)) {
    if (!/^( [\w:-]+="[^"<]*")*\/?$/.test(rest) || (end && open.pop() !== name)) return false;
    if (!end && !rest.endsWith("/")) open.push(name);
  }
  return open.length === 0;
}

describe.each(MACHINES)("on %s", (machine) => {
  test("the waveform starts with signals that exist, and has the trace's values", () => {
    const timeline = runOf(exampleOf(machine), machine, 12);
    const { now } = timeline;
    const { traces, unknown, last } = waveformOf(timeline, { first: 1, last: 99 });
    expect([unknown, timeline.now, traces.length > 8]).toEqual([[], now, true]);

    const { cpu } = runOf(exampleOf(machine), machine, 1);
    const writer = tsvWriter(cpu);
    const names = writer.header().trim().split("\t");
    const rows = Array.from({ length: last }, (_, index) => (cpu.run(index + 1), writer.cycle().trim().split("\t")));
    const wires = traces.filter(({ name }) => names.includes(name));
    expect(wires.map(({ spans }) => byCycle(spans))).toEqual(
      wires.map(({ name }) => rows.map((row) => row[names.indexOf(name)])),
    );
    for (const figure of ["timing", "waveform"] as const) {
      const { svg } = cyclesFigure(timeline, { figure, first: 1, last: 99 });
      expect([isWellFormed(svg), /var\(|undefined|NaN/.test(svg)]).toEqual([true, false]);
    }
  });

  test("an instruction's table is the same before its later stages have run as after", () => {
    const early = runOf(exampleOf(machine), machine, 1);
    const { stage } = early.cpu.describe().stages()[0];
    const foreseen = journeyOf(early, stage);
    expect(early.frontier).toBe(1);
    const late = runOf(exampleOf(machine), machine, 30);
    const tables = [];
    for (let cycle = 1; cycle < 12; cycle++) {
      late.jump(cycle);
      const here = late.cpu
        .describe()
        .stages()
        .find(({ fetched, status }) => status !== "idle" && fetched?.serial === early.cpu.current().serial);
      if (here) tables.push(journeyOf(late, here.stage));
    }
    expect(tables.at(-1)).toEqual(foreseen);
  });
});

test("a figure holds every cycle of its range, in bands, and says where the run ends", () => {
  const timeline = runOf("li $1, 50; x: addiu $1, $1, -1; bgtz $1, x", "mips32");
  const { svg, first, last } = cyclesFigure(timeline, { figure: "timing", first: 3, last: 1e9 });
  expect([first, last]).toEqual([3, timeline.cpu.cycle - 1]);
  expect(count(svg, /class="number"/g)).toBe(last - 2);
  expect(count(svg, /From cycle/g)).toBe(Math.ceil((last - 2) / 40));
  expect(count(svg, /class="cell stage5 active/g)).toBe(101);
  expect(() => cyclesFigure(timeline, { figure: "timing", first: 999, last: 1000 })).toThrow("not reached cycle 999");
});

test("the saved timing diagram has each stall, flush and forward", () => {
  const timeline = runOf("lw $1, 0($sp); addu $2, $1, $1; j on; nop; on: nop", "mips32");
  const { svg } = cyclesFigure(timeline, { figure: "timing", first: 1, last: 99 });
  // The load holds up ID and IF for one cycle; the jump flushes one fetch.
  expect([count(svg, /class="cell stage\d stalled/g), count(svg, /class="cell stage\d flushed/g)]).toEqual([2, 1]);
  expect(svg).toMatch(/<title>\$\w+ is forwarded from lw/);
});

test("looking at other cycles leaves a fault as it was", () => {
  const timeline = runOf("nop; lw $1, 1($0)", "mips32");
  const { now } = timeline;
  expect(timingOf(timeline, { first: 1, last: 99 }).lastCycle).toBe(timeline.cpu.cycle);
  expect([timeline.now, timeline.hasFaulted]).toEqual([now, true]);
});

test("a waveform takes registers, fields and expressions, and a label does not hide a signal", () => {
  const timeline = runOf("stall: lui $8, 0x1001; sw $8, 0($8); nop", "mips32");
  const signals = ["$8", "stall", "EXE_MEM.alu_result", "mem32[$8] < 0", "mem32[$8]", "nothing"];
  const { traces, unknown } = waveformOf(timeline, { first: 1, last: 99, signals });
  expect(traces.map(({ spans }) => spans.map(({ value }) => value).join(" ")).slice(0, 3)).toEqual([
    "00000000 10010000",
    "0",
    "00000000 10010000 00000000",
  ]);
  expect(traces[4].spans.map(({ value }) => value)).toEqual(["xxxxxxxx", "00000000", "10010000"]);
  expect(unknown).toMatchObject([{ name: "nothing" }]);
  expect(
    isWellFormed(cyclesFigure(timeline, { figure: "waveform", first: 1, last: 9, signals: signals.slice(3, 4) }).svg),
  ).toBe(true);
});

test("a table's text stays text, in Word and in Markdown", () => {
  const journey = { caption: "<b>$1 *x*", rows: [["a|b"], ["[x](y) _z_ rf_wen"]] };
  expect(journeyHtml(journey)).toMatch(/^<p>&lt;b>\$1 \*x\*<\/p><table/);
  expect(markdownText(journey.rows, journey.caption)).toBe(
    "\\<b>\\$1 \\*x\\*\n\n| a\\|b |\n| --- |\n| [x\\](y) \\_z\\_ rf_wen |\n",
  );
});

describe("through the debugger", () => {
  test("a table that looks ahead prints nothing, and moves nothing", async () => {
    const client = await start({ source: "li $a0, 7\nli $v0, 1\nsyscall\nnop", stopOnEntry: true });
    await client.move("mips-lab/goToCycle", { cycle: 3 });
    expect((await client.request("mips-lab/journey", { stage: "IF" })).caption).toBe("0x00400008: syscall");
    expect([outputOf(client, "stdout"), await client.request("mips-lab/reach")]).toEqual(["", { first: 1, last: 3 }]);
    await client.move("continue");
    expect(outputOf(client, "stdout")).toBe("7");
  });

  test("the user's own signals stand under ours, with the first difference marked", async () => {
    const source = "# machine: loongson-multi\naddiu $1, $0, 5\naddiu $2, $1, 1\n";
    const folder = folderWith({ "theirs.asm": source.replace("$1, 1", "$1, 2") });
    const vcd = execFileSync(process.execPath, ["dist/cli.js", "trace", `${folder}/theirs.asm`, "--format", "vcd"], {
      encoding: "utf8",
    });
    const client = await start({ source, files: { "mine.vcd": vcd }, compareWith: "mine.vcd" });
    const { cycle } = client.snapshot;
    const { traces }: Waveform = await client.request("mips-lab/waveform", { first: 1, last: 99 });
    const [{ name, spans, observed, differsIn }, ...others] = traces;
    expect([name, differsIn, spans.at(-1)?.value, observed?.at(-1)?.value]).toEqual([
      "IF_inst",
      cycle,
      "24220001",
      "24220002",
    ]);
    expect(others.map((trace) => byCycle(trace.observed ?? []))).toEqual(others.map((trace) => byCycle(trace.spans)));
  });

  test("a log's first wrong write gets a trace of its own", async () => {
    const files = { "mine.log": "@00003000: $ 1 <= 00000006\n" };
    const client = await start({ source: "ori $1, $0, 5", machine: "buaa-single", files, compareWith: "mine.log" });
    const [trace] = (await client.request("mips-lab/waveform", { first: 1, last: 9 })).traces;
    expect(trace).toMatchObject({ differsIn: 1, spans: [{ value: "00000005" }], observed: [{ value: "00000006" }] });
  });
});

test.each(["timing", "waveform"])(
  "a %s that is too tall for a picture is refused with the cycles that fit",
  async (figure) => {
    const client = await start({ source: "l: addiu $1, $1, 1\nj l", machine: "loongson-multi", stopOnEntry: true });
    await client.move("mips-lab/goToCycle", { cycle: 1000 });
    const draw = (last: number) => client.request("mips-lab/figure", { figure, first: 1, last, maxHeight: 2000 });
    const refusal = await draw(1000).catch(({ message }) => message);
    const fitting = Number(/^A picture holds only about (\d+) of these cycles/.exec(refusal)![1]);
    const height = Number(/ height="(\d+)"/.exec((await draw(fitting)).svg)![1]);
    expect([height > 1500, height <= 2000]).toEqual([true, true]);
  },
);
