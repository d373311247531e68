/** A folder of Verilog in a simulator. */
import { InputError } from "../../base/diagnostics";
import { sentences, t } from "../../base/l10n";
import type { Platform } from "../../base/platform";
import { Netlist } from "../../verilog/elaborate/netlist";
import type { Finding } from "../../verilog/lint/finding";
import { lint } from "../../verilog/lint/lint";
import { OVER_LIMIT } from "../../verilog/syntax/problems";
import type { PrepareRequest } from "../engine";
import { GENERATED_PATH, type CpuSources } from "../project/sources";
import type { Bench, OpenSimulator, Simulator } from "./bench/bench";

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
  sources: CpuSources,
  request: PrepareRequest,
  platform: Platform,
  simulators: readonly Simulator[],
): Promise<VerilogCpu> {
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
