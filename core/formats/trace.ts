import type { Cpu } from "../sim/cpu";
import { formatSignal } from "../sim/inspect/signals";

/** Turns a run into text, a cycle at a time. */
export interface TraceWriter {
  header(): string;
  /** The CPU's current cycle. */
  cycle(): string;
  footer(): string;
}

export function tsvWriter(cpu: Cpu): TraceWriter {
  const { signals } = cpu.describe();
  return {
    header: () => `${["cycle", ...signals.map(({ name }) => name)].join("\t")}\n`,
    cycle: () => `${[cpu.cycle, ...signals.map((signal) => formatSignal(signal))].join("\t")}\n`,
    footer: () => "",
  };
}
