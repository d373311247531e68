/** What the search for a bug's line needs of a CPU in Verilog. */
import type { Platform } from "../../base/platform";
import type { Finding } from "../../verilog/lint/finding";
import { CodeCache } from "../../verilog/simulate/compile/code-cache";
import type { TextEdit } from "../../verilog/syntax/source";
import { BuiltinBench } from "../backends/builtin/simulator";
import type { VerilogCpu } from "../backends/verilog-cpu";
import type { Observation, PreparedCpu } from "../engine";
import type { Wiring } from "../probe/wiring";
import type { CpuSources } from "../project/sources";

export interface Workshop {
  /** In the simulator that gives the verdict. Only this one can prove a fix. */
  readonly cpu: PreparedCpu;
  readonly sources: CpuSources;
  readonly wiring: Wiring;
  readonly findings: readonly Finding[];
  /** Leaves out the parts of an observation that mean nothing for this CPU. */
  trusted(observation: Observation): Observation;
  /** In the built-in simulator, which is the only one that can be looked into. */
  instrument(sources: CpuSources): BuiltinBench;
  /** Throws an InputError if it cannot be run. */
  edited(edits: readonly TextEdit[]): Promise<PreparedCpu>;
  /** Lets the check be cancelled. */
  breathe(): Promise<void>;
}

const BREATH_MILLISECONDS = 50;

export function instrumentsFor(
  { sources: own, bench }: Pick<VerilogCpu, "sources" | "bench">,
  platform: Platform,
  signal: AbortSignal | undefined,
): Pick<Workshop, "instrument" | "breathe"> {
  const cache = new CodeCache();
  let lastBreath = Date.now();
  return {
    instrument: (sources) =>
      sources === own && bench instanceof BuiltinBench
        ? bench
        : new BuiltinBench(sources, platform, signal, cache, own.outline),
    async breathe() {
      if (Date.now() - lastBreath < BREATH_MILLISECONDS) return;
      await platform.breathe();
      lastBreath = Date.now();
      signal?.throwIfAborted();
    },
  };
}
