/** The engine for a folder of Verilog. */
import { copyFile } from "node:fs/promises";
import { statSync } from "node:fs";
import path from "node:path";
import { hex } from "../../core/base/bits";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import type { Engine, Observation, PreparedCpu, PrepareRequest, RunOptions } from "../../core/check/engine";
import { describeYear } from "../../core/check/exception-tests";
import { labOf } from "../../core/check/labs";
import type { Run } from "../../core/check/run";
import { programsFileOf, romImageOf } from "../../core/check/verilog/bench-io";
import { findWiring, type Probed } from "../../core/check/verilog/probe";
import { Project, type Hierarchy } from "../../core/check/verilog/project";
import { repairsOf, type Sources } from "../../core/check/verilog/repairs";
import { romStandIn, standInFile, xilinxStandIns } from "../../core/check/verilog/stand-ins";
import { suspectsOf } from "../../core/check/verilog/suspects";
import type { Wiring, WordView } from "../../core/check/verilog/wiring";
import type { Machine } from "../../core/machine/machine";
import { COMMON_WORDS } from "../../core/testgen/draft";
import { cannotWrite, writeFileSafely } from "../write-file";
import { Icarus } from "./icarus";
import { Simulator } from "./simulator";
import { readVerilogFolder } from "./verilog-folder";

/** Longer work is shared between simulators, and so between cores. */
const CYCLES_FOR_A_PROCESS = 5000;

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
    [t("Clock input"), clocks.join(", ")],
    [t("Reset"), resetPort && level],
    ["ROM", memory(rom)],
    ["RAM", ram && memory(ram)],
    [t("Register file"), registers?.name],
  ];
  if (harness?.answerer) rows.push([t("External interrupt"), describeYear(harness.answerer)]);
  return rows.map(([name, value]) => [name, value ?? t("not found")]);
}

function logNotes(machine: Machine, { wiring, printsLog }: Probed): string[] {
  if (!wiring.registers)
    return [t("The registers or the RAM are not plain arrays, so only the log that your CPU prints was checked.")];
  if (printsLog || !labOf(machine).printsLog) return [];
  return [
    t(
      'Your CPU prints no lines such as "{0}", so its registers and RAM were watched. The course grades your CPU by those lines.',
      "@00003008: $ 1 <= 00003456",
    ),
  ];
}

function sourcesOf({ path: given, machine, top }: PrepareRequest): Sources {
  // A file stands for its folder, and names the top module.
  const isFile = statSync(given, { throwIfNoEntry: false })?.isFile();
  if (isFile && !/\.s?v$/i.test(given))
    throw new InputError(t("{0} is not Verilog. Name the folder that holds your .v files.", given));
  const folder = readVerilogFolder(isFile ? path.dirname(given) : given);
  const project = new Project(folder.sources);
  const hierarchy = project.findTop(labOf(machine), given, top ?? (isFile ? path.normalize(given) : undefined));
  const standIns = [
    ...xilinxStandIns(hierarchy, (name) => folder.ipFileOf(name)),
    ...hierarchy.modules.flatMap((module) => romStandIn(module, machine.memory.text.size / 4) ?? []),
  ];
  return { project, hierarchy, standIns };
}

async function prepareIn(icarus: Icarus, request: PrepareRequest): Promise<PreparedCpu> {
  const { machine } = request;
  const sources = sourcesOf(request);
  const { project, hierarchy, standIns } = sources;
  const simulator = await Simulator.compile(icarus, sources, request);
  const suspects = suspectsOf(hierarchy.modules);
  const warnings = suspects.map(({ severity, code, message, span }) => ({ severity, code, message, span }));
  const attempt = async (wiring: Wiring, run: Run): Promise<Required<Observation>> =>
    (await simulator.simulate(wiring, [run], false))[0];
  const probed = await findWiring(machine, hierarchy.top.name, simulator.design, attempt).catch((error: unknown) => {
    throw error instanceof InputError ? new InputError(error.message, warnings) : error;
  });
  const { wiring, printsLog } = probed;
  const trusted = ({ printed, ...state }: Required<Observation>): Observation => ({
    ...(printsLog && { printed }),
    ...(wiring.registers && state),
  });
  const repairs = repairsOf(sources, suspects, async (changed) => {
    const variant = await Simulator.compile(icarus, changed, request);
    return async (run) => trusted((await variant.simulate(wiring, [run], true))[0]);
  });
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
    suspects: warnings,
    repairs,
    answerer: wiring.harness?.answerer,
    sizes: { romWords: wiring.rom.words, ramWords: wiring.ram?.words ?? COMMON_WORDS },
    async run(runs, { isPatient = false, isIsolated }: RunOptions = {}) {
      const batches = batchesOf(runs, isIsolated || !wiring.resetPort ? 0 : CYCLES_FOR_A_PROCESS);
      const observed = await Promise.all(batches.map((batch) => simulator.simulate(wiring, batch, isPatient)));
      return observed.flat().map(trusted);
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
