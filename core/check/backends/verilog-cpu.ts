/** A folder of Verilog in a simulator, with its wiring found. `check` and `trace` both start from this. */
import { InputError, type Diagnostic } from "../../base/diagnostics";
import { sentences, t } from "../../base/l10n";
import type { Platform } from "../../base/platform";
import { Netlist } from "../../verilog/elaborate/netlist";
import type { Finding } from "../../verilog/lint/finding";
import { lint } from "../../verilog/lint/lint";
import { OVER_LIMIT } from "../../verilog/syntax/problems";
import type { PrepareRequest } from "../engine";
import { DoesNotStart, findWiring, type Probed } from "../probe/probe";
import { GENERATED_PATH, readCpu, type CpuSources } from "../project/sources";
import type { Bench, OpenSimulator, Simulator } from "./bench/bench";
import { stimulusOf } from "./bench/stimulus";

export interface VerilogCpu {
  readonly sources: CpuSources;
  readonly simulator: OpenSimulator;
  /** The simulator's title, translated. */
  readonly title: string;
  readonly bench: Bench;
  readonly findings: readonly Finding[];
  /** Why the first simulator did not run it, if another does. */
  readonly notes: readonly string[];
}

export function findingsOf({ errors, design }: CpuSources): Finding[] {
  return errors.length > 0
    ? []
    : lint(new Netlist(design)).filter(({ warning }) => warning.span.file !== GENERATED_PATH);
}

/** Each simulator after the first is tried only if it is installed. The error is that of the first. */
export async function openVerilog(
  request: PrepareRequest,
  platform: Platform,
  simulators: readonly Simulator[],
): Promise<VerilogCpu> {
  const sources = readCpu(platform.disk, request);
  const [{ errors }, findings] = [sources, findingsOf(sources)];
  let refusal: InputError | undefined;
  for (const candidate of simulators) {
    if (refusal && (errors.some(({ code }) => code === OVER_LIMIT) || !candidate.isInstalled(request, platform)))
      continue;
    let simulator: OpenSimulator | undefined;
    try {
      simulator = await candidate.open(request, platform);
      const title = t(candidate.title);
      const notes = refusal
        ? [
            sentences(
              `${errors[0].span.file}:${errors[0].span.line}: ${errors[0].message}`,
              t("So your CPU was run in {0}.", title),
            ),
          ]
        : [];
      return { sources, simulator, title, bench: await simulator.elaborate(sources), findings, notes };
    } catch (error) {
      await simulator?.close();
      if (!(error instanceof InputError)) throw error;
      refusal ??= error;
    }
  }
  throw refusal as InputError;
}

function placed({ span, message }: Diagnostic): string {
  return `${span.file}:${span.line}: ${message}`;
}

/** Warnings that are likely to be why nothing runs. */
export const BROKEN_WIRES = ["undeclared-wire", "undriven-wire"];

/** Whether the program's first words all appear on some wire. Then the clock, the reset and the PC work. */
async function fetchesProgram(bench: Bench, { wiring, run }: DoesNotStart): Promise<boolean> {
  const stimulus = stimulusOf(run, wiring, false);
  const waveform = await bench.waveform(wiring, stimulus);
  return stimulus.rom.slice(0, 3).every((word) => new RegExp(`^b0*${(word >>> 0).toString(2)} `, "m").test(waveform));
}

async function explainFailureToStart(
  { sources, bench, findings }: VerilogCpu,
  failure: DoesNotStart,
  cause: Diagnostic | undefined,
): Promise<string> {
  const [{ top }, { name }] = [sources.outline, failure.run.program.machine];
  const opening = t("{0} does not run a short program.", top);
  if (cause) return sentences(opening, placed(cause));
  const broken = findings.find(({ warning }) => BROKEN_WIRES.includes(warning.code))?.warning;
  if (broken)
    return sentences(opening, placed(broken), t("If that is harmless, see that {0} is the right machine.", name));
  if (!(await fetchesProgram(bench, failure))) return failure.message;
  return t(
    "{0} fetches the instructions of a short program for {1}, but writes no register. Check the register file's write enable, and that the machine is the right one. For other opcodes, write a machine file.",
    top,
    name,
  );
}

/** Throws an InputError that has the warnings about the CPU's lines. If it is a DoesNotStart, its `cause` is one. */
export async function probe(cpu: VerilogCpu, { machine }: PrepareRequest): Promise<Probed> {
  const { sources, bench, findings } = cpu;
  try {
    return await findWiring(
      machine,
      sources.outline,
      async (wiring, run) => (await bench.run(wiring, [stimulusOf(run, wiring, false)], true))[0],
    );
  } catch (error) {
    if (!(error instanceof InputError) || error.diagnostics.length > 0) throw error;
    const warnings = findings.map(({ warning }) => warning);
    if (!(error instanceof DoesNotStart)) throw new InputError(error.message, warnings);
    const { wiring, run, observation } = error;
    const wrong = observation.changes.find(({ value }) => /[xz]/.test(value));
    const cause = observation.halt?.diagnostic ?? bench.traceUnknown?.(wiring, stimulusOf(run, wiring, false), wrong);
    const message = await explainFailureToStart(cpu, error, cause);
    throw Object.assign(new InputError(message, cause ? [{ ...cause, severity: "warning" }, ...warnings] : warnings), {
      cause: error,
    });
  }
}
