/** A folder of Verilog as a PreparedCpu, in whichever simulator runs it. */
import { hex } from "../../base/bits";
import { t } from "../../base/l10n";
import type { Platform } from "../../base/platform";
import type { Machine } from "../../machine/machine";
import { COMMON_WORDS } from "../../testgen/draft";
import type { Observation, PreparedCpu, PrepareRequest } from "../engine";
import { describeYear } from "../exception-tests";
import { labOf } from "../labs";
import type { Probed } from "../probe/probe";
import { arraysOf, usedWordsOf, type Wiring, type WordView } from "../probe/wiring";
import { fileOf } from "../project/project";
import { standInFile } from "../project/stand-ins";
import type { Simulator } from "./bench/bench";
import { driverOf, programsFileOf } from "./bench/driver";
import { benchOf } from "./bench/frame";
import { harnessNamed } from "./bench/harnesses";
import { stimulusOf } from "./bench/stimulus";
import { patchesOf } from "./patches";
import { openVerilog, probe, type VerilogCpu } from "./verilog-cpu";

function factsOf(
  { sources, title }: VerilogCpu,
  { clocks, resetPort, reset, harness, rom, ram, registers }: Wiring,
): [string, string][] {
  const memory = (view: WordView): string =>
    view.isInBench ? t("in the test bench") : t("{0}, {1} words", arraysOf(view).join(", "), view.words);
  const level = reset.isActiveLow ? t("{0}, active low", resetPort ?? "") : t("{0}, active high", resetPort ?? "");
  const rows: [string, string | undefined][] = [
    [t("Top module"), `${sources.outline.top} (${fileOf(sources.hierarchy.top).path})`],
    [t("Clock input"), clocks.join(", ")],
    [t("Reset"), resetPort && level],
    ["ROM", memory(rom)],
    ["RAM", ram && memory(ram)],
    [t("Register file"), registers?.lanes[0].array],
  ];
  const answerer = harnessNamed(harness)?.answerer;
  if (answerer) rows.push([t("External interrupt"), describeYear(answerer)]);
  rows.push([t("Simulator"), title]);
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

async function prepareIn(cpu: VerilogCpu, request: PrepareRequest, { disk }: Platform): Promise<PreparedCpu> {
  const { sources, simulator, bench, findings } = cpu;
  const { project, hierarchy, standIns, outline } = sources;
  const probed = await probe(cpu, request);
  const { wiring, printsLog } = probed;
  const trusted = ({ printed, changes, initial, halt, reordered }: Observation): Observation => ({
    ...(printsLog && { printed }),
    ...(wiring.registers && { changes, initial }),
    halt,
    reordered: reordered && trusted(reordered),
  });
  return {
    facts: factsOf(cpu, wiring),
    notes: [
      ...cpu.notes,
      ...project.folder.notes,
      ...hierarchy.notes,
      ...standIns.map(({ note }) => note),
      ...logNotes(request.machine, probed),
    ],
    suspects: findings.map(({ warning }) => warning),
    patches: patchesOf(sources, findings, async (changed) => {
      const variant = await simulator.elaborate(changed);
      return async (run) => trusted((await variant.run(wiring, [stimulusOf(run, wiring, true)], true))[0]);
    }),
    // A ROM in our own bench has no index of the kind that is misread.
    misreadsLargeRom: bench.misreadsLargeRom && !wiring.harness,
    answerer: harnessNamed(wiring.harness)?.answerer,
    sizes: { romWords: usedWordsOf(wiring.rom), ramWords: wiring.ram ? usedWordsOf(wiring.ram) : COMMON_WORDS },
    async run(runs, { longTimeouts = false, isIsolated = false } = {}) {
      const stimuli = runs.map((run) => stimulusOf(run, wiring, longTimeouts));
      return (await bench.run(wiring, stimuli, isIsolated)).map(trusted);
    },
    traceUnknown: (run, wrong) => bench.traceUnknown?.(wiring, stimulusOf(run, wiring, false), wrong),
    async keep(run, stem, isReordered) {
      const stimulus = stimulusOf(run, wiring, true);
      disk.writeText(`${stem}.vcd`, await bench.waveform(wiring, stimulusOf(run, wiring, false), isReordered));
      disk.writeText(`${stem}.hex`, stimulus.rom.map((word) => `${hex(word)}\n`).join(""));
      disk.writeText(`${stem}.bench.txt`, programsFileOf([stimulus], wiring));
      disk.writeText(
        `${stem}.bench.v`,
        benchOf(outline, wiring, driverOf(wiring, [stimulus])) + (standIns.length > 0 ? standInFile(standIns) : ""),
      );
    },
    dispose: () => simulator.close(),
  };
}

export async function prepareVerilog(
  request: PrepareRequest,
  platform: Platform,
  simulators: readonly Simulator[],
): Promise<PreparedCpu> {
  const cpu = await openVerilog(request, platform, simulators);
  return prepareIn(cpu, request, platform).catch(async (error: unknown) => {
    await cpu.simulator.close();
    throw error;
  });
}
