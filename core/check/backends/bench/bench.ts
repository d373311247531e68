/** What `check` and `trace` need of a simulator of Verilog. */
import type { Diagnostic } from "../../../base/diagnostics";
import { t } from "../../../base/l10n";
import type { Platform } from "../../../base/platform";
import { diagnosticAt } from "../../../verilog/syntax/problems";
import type { Extent } from "../../../verilog/syntax/source";
import type { Change, Halt, Observation, PrepareRequest } from "../../engine";
import type { Wiring } from "../../probe/wiring";
import type { CpuSources } from "../../project/sources";
import type { Stimulus } from "./stimulus";

/** A bench sees everything. Which parts of it can be trusted is for the probe to say. */
export type FullObservation = Observation & Required<Pick<Observation, "printed" | "changes" | "initial">>;

/** One design, ready to run. Its methods throw an InputError at a limit. */
export interface Bench {
  /** As in a PreparedCpu. */
  readonly misreadsLargeRom?: boolean;
  /** One observation for each stimulus. Without `isIsolated`, a run may start from what the one before has left. */
  run(wiring: Wiring, stimuli: readonly Stimulus[], isIsolated: boolean): Promise<FullObservation[]>;
  /** A value change dump of the CPU. `isReordered` asks for the run that an observation calls so. */
  waveform(wiring: Wiring, stimulus: Stimulus, isReordered?: boolean): Promise<string>;
  /** Gives the values at these paths in hex, just before each rising edge after the reset. */
  sample(
    wiring: Wiring,
    stimulus: Stimulus,
    paths: readonly string[],
    onRow: (values: readonly string[]) => void,
  ): Promise<Halt | undefined>;
  traceUnknown?(wiring: Wiring, stimulus: Stimulus, wrong: Change | undefined): Diagnostic | undefined;
}

export interface OpenSimulator {
  /** Throws an InputError, with diagnostics, for sources that it cannot run. */
  elaborate(sources: CpuSources): Promise<Bench>;
  /** Leaves no process and no temporary file. */
  close(): Promise<void>;
}

export interface Simulator {
  /** For the report. Pass it through `t`. */
  readonly title: string;
  isInstalled(request: PrepareRequest, platform: Platform): boolean;
  open(request: PrepareRequest, platform: Platform): Promise<OpenSimulator>;
}

export function finishedEarly(at: Extent, time: number): Halt {
  const message = t(
    "The simulation ended too soon, here. Take $finish, $stop and $fatal out of your CPU, or move them to a test bench.",
  );
  return { kind: "finish", time, diagnostic: diagnosticAt(at, "error", "verilog-finish", message) };
}
