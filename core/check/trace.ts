/** One program on a student's CPU, for `trace --cpu`. Nothing is judged, so a CPU that is wrong is traced all the same. */
import { InputError, type Diagnostic } from "../base/diagnostics";
import { t } from "../base/l10n";
import type { Platform } from "../base/platform";
import type { Program } from "../machine/program";
import { isVisible, namesOf, pathOf } from "../verilog/elaborate/paths";
import { stimulusOf, type Stimulus } from "./backends/bench/stimulus";
import { simulatorsFor } from "./backends/registry";
import { openVerilog, probe, type VerilogCpu } from "./backends/verilog-cpu";
import type { PrepareRequest } from "./engine";
import { isCircuit, labOf } from "./labs";
import { DoesNotStart } from "./probe/probe";
import { usedWordsOf, type Wiring } from "./probe/wiring";
import { MOST_CYCLES, runOnModel } from "./run";

export interface TraceRequest extends PrepareRequest {
  readonly program: Program;
  readonly format: "tsv" | "vcd";
  /** Without it, to the CPU's last write, or the model's last cycle if that is later. */
  readonly cycles?: number;
  write(text: string): void;
}

async function stimulusFor(
  { bench }: VerilogCpu,
  wiring: Wiring,
  { program, cycles }: TraceRequest,
): Promise<Stimulus> {
  const whole = stimulusOf(runOnModel(program, !labOf(program.machine).clearsOnReset, true), wiring, true);
  if (whole.rom.length > usedWordsOf(wiring.rom))
    throw new InputError(
      t("{0} has {1} words, but the ROM of this CPU holds {2}.", program.file, whole.rom.length, wiring.rom.words),
    );
  const lastChange = async (): Promise<number> => {
    const [{ changes }] = await bench.run(wiring, [whole], true);
    return Math.ceil((changes.findLast(({ time }) => time < Infinity)?.time ?? 0) / 2 - 0.5);
  };
  const count = cycles ?? Math.min(MOST_CYCLES, Math.max(whole.cycles - 1, await lastChange()));
  return { ...whole, maxCycles: count, maxPause: count + 1 };
}

async function writeTrace(cpu: VerilogCpu, request: TraceRequest): Promise<Diagnostic | undefined> {
  const { bench, sources } = cpu;
  const wiring = await probe(cpu, request).then(
    (probed) => probed.wiring,
    (error: unknown) => {
      if (error instanceof InputError && error.cause instanceof DoesNotStart) return error.cause.wiring;
      throw error;
    },
  );
  const stimulus = await stimulusFor(cpu, wiring, request);
  if (request.format === "vcd") return void request.write(await bench.waveform(wiring, stimulus));
  // Simulators do not agree on the names of `generate` blocks that have none.
  const signals = sources.design.signals.filter(
    (signal) =>
      isVisible(signal) &&
      signal.dimensions.length === 0 &&
      !namesOf(signal.place).some((name) => /^genblk\d/.test(name)),
  );
  const paths = signals.map(pathOf);
  let cycle = 0;
  request.write(`${["cycle", ...paths].join("\t")}\n`);
  return (await bench.sample(wiring, stimulus, paths, (values) => request.write(`${++cycle}\t${values.join("\t")}\n`)))
    ?.diagnostic;
}

/** Gives why the simulation ended early, if it did. Throws an InputError if the CPU cannot be run. */
export async function traceCpu(request: TraceRequest, platform: Platform): Promise<Diagnostic | undefined> {
  if (isCircuit(request.path))
    throw new InputError(t("{0} is not Verilog. Name the folder that holds your .v files.", request.path));
  if ((request.cycles ?? 0) > MOST_CYCLES)
    throw new InputError(t("With --cpu, --cycles is over the limit of {0}.", MOST_CYCLES));
  const cpu = await openVerilog(request, platform, simulatorsFor(request));
  try {
    return await writeTrace(cpu, request);
  } finally {
    await cpu.simulator.close();
  }
}
