/** The engine for a folder of Verilog. */
import { copyFile } from "node:fs/promises";
import { statSync } from "node:fs";
import path from "node:path";
import { hex } from "../../core/base/bits";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import type { Engine, Observation, PreparedCpu, PrepareRequest, RunOptions } from "../../core/check/engine";
import { labOf } from "../../core/check/labs";
import type { Run } from "../../core/check/run";
import { BENCH_MODULE, benchOf } from "../../core/check/verilog/bench";
import {
  limitsOf,
  programsFileOf,
  readBenchOutput,
  romImageOf,
  USUAL_SLOTS,
  watchedWords,
} from "../../core/check/verilog/bench-io";
import { compilerErrors, copyOf, MAIN_FILE } from "../../core/check/verilog/copy";
import { readDesign, type Design } from "../../core/check/verilog/design";
import { findWiring, type Probed } from "../../core/check/verilog/probe";
import { Project, type Hierarchy } from "../../core/check/verilog/project";
import { romStandIn, standInFile, xilinxStandIns, type StandIn } from "../../core/check/verilog/stand-ins";
import { suspectsOf } from "../../core/check/verilog/suspects";
import type { Wiring, WordView } from "../../core/check/verilog/wiring";
import type { Machine } from "../../core/machine/machine";
import { COMMON_WORDS } from "../../core/testgen/draft";
import { cannotWrite, writeFileSafely } from "../write-file";
import { Icarus, LANGUAGES } from "./icarus";
import { readVerilogFolder } from "./verilog-folder";

const STAND_IN_FILE = "stand-ins.v";
/** Longer work is shared between simulators, and so between cores. */
const CYCLES_FOR_A_PROCESS = 5000;

/** A design that compiles, and its benches. */
class Simulator {
  private readonly benches = new Map<string, Promise<string>>();

  constructor(
    readonly icarus: Icarus,
    private readonly machine: Machine,
    private readonly top: string,
    readonly design: Design,
    private readonly language: readonly string[],
  ) {}

  benchFor(wiring: Wiring, runs: readonly Run[]): string {
    const slots = Math.max(USUAL_SLOTS, ...runs.map((run) => watchedWords(run, wiring).length));
    return benchOf(this.top, this.design, wiring, slots);
  }

  /** In one process, unless the CPU ends the simulation itself. */
  async simulate(
    wiring: Wiring,
    runs: readonly Run[],
    isPatient: boolean,
    waveform?: string,
  ): Promise<Required<Observation>[]> {
    const { icarus } = this;
    const bench = this.benchFor(wiring, runs);
    const compiled = this.benches.get(bench) ?? this.compile(bench);
    this.benches.set(bench, compiled);
    const name = await compiled;
    const programs = await icarus.write(icarus.newName("programs", "txt"), programsFileOf(runs, wiring, isPatient));
    const cycles = runs.reduce((sum, run) => sum + limitsOf(run, wiring, isPatient)[0], 0);
    const observed = readBenchOutput(await icarus.simulate(name, programs, cycles, waveform), this.machine);
    return observed.length < runs.length
      ? [...observed, ...(await this.simulate(wiring, runs.slice(observed.length), isPatient))]
      : observed;
  }

  private async compile(bench: string): Promise<string> {
    const { icarus } = this;
    const [source, output] = [await icarus.write(icarus.newName("bench", "v"), bench), icarus.newName("bench", "vvp")];
    const messages = await icarus.compile(this.language, BENCH_MODULE, [MAIN_FILE, STAND_IN_FILE, source], output);
    if (messages === undefined) return output;
    throw new InputError(
      t(
        "Icarus Verilog cannot join a test bench to {0}: {1}",
        this.top,
        messages.trim().split("\n").slice(-3).join(" "),
      ),
    );
  }
}

function batchesOf(runs: readonly Run[], mostCycles: number): Run[][] {
  const batches: Run[][] = [];
  let cycles = Infinity;
  for (const run of runs) {
    // The bench does not take a program's data out of the RAM again.
    const isApart = run.needsZeros || run.program.data.length > 0;
    if (isApart || cycles >= mostCycles) [cycles] = [0, batches.push([])];
    batches[batches.length - 1].push(run);
    cycles += isApart ? Infinity : run.cycles;
  }
  return batches;
}

function factsOf(
  { top }: Hierarchy,
  { clocks, resetPort, reset, harness, rom, ram, registers }: Wiring,
): [string, string][] {
  const memory = ({ name, words }: WordView): string =>
    harness ? t("in the test bench") : t("{0}, {1} words", name, words);
  const level = reset.isActiveLow ? t("{0}, active low", resetPort ?? "") : t("{0}, active high", resetPort ?? "");
  const rows: [string, string | undefined][] = [
    [t("Top module"), `${top.name} (${top.file.path})`],
    [t("Clock"), clocks.join(", ")],
    [t("Reset"), resetPort && level],
    ["ROM", memory(rom)],
    ["RAM", ram && memory(ram)],
    [t("Register file"), registers?.name],
  ];
  return rows.map(([name, value]) => [name, value ?? t("not found")]);
}

function logNotes(machine: Machine, { wiring, printsLog }: Probed): string[] {
  if (!wiring.registers)
    return [t("The registers or the RAM are not plain arrays, so only the log that your CPU prints was checked.")];
  if (printsLog || !labOf(machine).printsLog) return [];
  return [
    t(
      'Your CPU prints no lines such as "{0}", so its registers and RAM were watched. The course marks by those lines.',
      "@00003008: $ 1 <= 00003456",
    ),
  ];
}

async function compileDesign(
  icarus: Icarus,
  request: PrepareRequest,
  project: Project,
  hierarchy: Hierarchy,
  standIns: readonly StandIn[],
): Promise<Simulator> {
  const { top, modules } = hierarchy;
  const own = modules.filter(({ name }) => !standIns.some((standIn) => standIn.name === name));
  const copy = copyOf(project, own, request.defines ?? []);
  for (const [name, text] of [...copy.files, [STAND_IN_FILE, standInFile(standIns)]]) await icarus.write(name, text);
  const isSystemVerilog = own.some(({ file }) => /\.sv$/i.test(file.path));
  let firstMessages: string | undefined;
  for (const language of isSystemVerilog ? LANGUAGES.toReversed() : LANGUAGES) {
    const messages = await icarus.compile(language, top.name, [MAIN_FILE, STAND_IN_FILE], "design.vvp");
    if (messages === undefined)
      return new Simulator(
        icarus,
        request.machine,
        top.name,
        readDesign(await icarus.read("design.vvp"), top.name),
        language,
      );
    firstMessages ??= messages;
  }
  const errors = compilerErrors(copy, firstMessages ?? "");
  const [first] = errors;
  const cause = first
    ? `${first.span.file}:${first.span.line}: ${first.message}`
    : (firstMessages ?? "").trim().slice(0, 500);
  throw new InputError(t("Icarus Verilog cannot compile {0}: {1}", top.name, cause), errors);
}

async function prepareIn(icarus: Icarus, request: PrepareRequest): Promise<PreparedCpu> {
  const { machine } = request;
  // A file stands for its folder, and names the top module.
  const isFile = statSync(request.path, { throwIfNoEntry: false })?.isFile();
  if (isFile && !/\.s?v$/i.test(request.path))
    throw new InputError(t("{0} is not Verilog. Name the folder that holds your .v files.", request.path));
  const folder = readVerilogFolder(isFile ? path.dirname(request.path) : request.path);
  const project = new Project(folder.sources);
  const hierarchy = project.findTop(
    labOf(machine),
    request.path,
    request.top ?? (isFile ? path.normalize(request.path) : undefined),
  );
  const standIns = [
    ...xilinxStandIns(hierarchy, (name) => folder.ipFileOf(name)),
    ...hierarchy.modules.flatMap((module) => romStandIn(module, machine.memory.text.size / 4) ?? []),
  ];
  const simulator = await compileDesign(icarus, request, project, hierarchy, standIns);
  const probed = await findWiring(
    machine,
    hierarchy.top.name,
    simulator.design,
    async (wiring, run) => (await simulator.simulate(wiring, [run], true))[0],
  );
  const { wiring, printsLog } = probed;
  const doubles = hierarchy.modules.filter(({ name }) => project.definitionsOf(name).length > 1);
  return {
    facts: factsOf(hierarchy, wiring),
    notes: [
      ...doubles.map(({ name, file }) =>
        t("More than one file has a module {0}. The one in {1} was used.", name, file.path),
      ),
      ...standIns.map(({ note }) => note),
      ...logNotes(machine, probed),
    ],
    suspects: suspectsOf(hierarchy.modules),
    sizes: { romWords: wiring.rom.words, ramWords: wiring.ram?.words ?? COMMON_WORDS },
    async run(runs, { isPatient = false, isIsolated }: RunOptions = {}) {
      const batches = batchesOf(runs, isIsolated || !wiring.resetPort ? 0 : CYCLES_FOR_A_PROCESS);
      const observed = await Promise.all(batches.map((batch) => simulator.simulate(wiring, batch, isPatient)));
      return observed
        .flat()
        .map(({ printed, ...state }) => ({ ...(printsLog && { printed }), ...(wiring.registers && state) }));
    },
    async keep(run, stem) {
      const waveform = icarus.newName("waveform", "vcd");
      await simulator.simulate(wiring, [run], false, waveform);
      await copyFile(path.join(icarus.folder, waveform), `${stem}.vcd`).catch((error: unknown) => {
        throw cannotWrite(`${stem}.vcd`, error);
      });
      writeFileSafely(
        `${stem}.hex`,
        romImageOf(run.program)
          .map((word) => `${hex(word)}\n`)
          .join(""),
      );
      writeFileSafely(`${stem}.bench.txt`, programsFileOf([run], wiring, true));
      writeFileSafely(
        `${stem}.bench.v`,
        simulator.benchFor(wiring, [run]) + (standIns.length > 0 ? standInFile(standIns) : ""),
      );
    },
    dispose: () => icarus.close(),
  };
}

/** `iverilog` is the path of that program or of its folder. Without it, the PATH is searched. */
export function verilogEngine(iverilog?: string): Engine {
  return {
    async prepare(request) {
      const icarus = await Icarus.open(iverilog, request.signal);
      try {
        return await prepareIn(icarus, request);
      } catch (error) {
        await icarus.close();
        throw error;
      }
    },
  };
}
