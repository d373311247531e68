/** The user's own signals round the first difference, for the waveform view to draw under the model's. */
import { isBus } from "../../sim/inspect/signals";
import type { ObservedCpu } from "../../view/waveform";
import type { Comparison } from "../comparison";
import { digitsOf, showDigits } from "../diagnose/signal-difference";
import { toHex } from "../digits";
import type { Pair } from "./binding";
import type { Probe } from "./probes";
import type { Sample } from "./sampler";

/** A sample holds every wire that is read, so only the latest are kept. */
const CYCLES_KEPT = 256;

export class TraceKeeper {
  private readonly samples: Sample[] = [];
  private lastCycle = 0;

  constructor(private readonly watches: readonly { readonly pair: Pair; readonly probe: Probe }[]) {}

  /** `differsIn` is the cycle to be reported, as far as is known. The trace does not move on past it. */
  add(sample: Sample, cycle: number, differsIn = Infinity): void {
    if (cycle > differsIn + CYCLES_KEPT / 2) return;
    if (cycle !== this.lastCycle + 1) this.samples.length = 0;
    if (this.samples.push(sample) > CYCLES_KEPT) this.samples.shift();
    this.lastCycle = cycle;
  }

  trace(): ObservedCpu["trace"] {
    const { samples, watches } = this;
    const wires = watches.map(({ pair, probe }) => [
      probe.name,
      samples.map((sample) => showDigits(probe.wire, digitsOf(sample, pair, probe))),
    ]);
    const buses = [...new Set(watches.map(({ probe }) => probe.signal))].filter(isBus).flatMap((bus) => {
      const fields = watches.filter(({ probe }) => probe.signal === bus).sort((a, b) => b.probe.lsb - a.probe.lsb);
      if (fields.reduce((width, { probe }) => width + probe.wire.width, 0) !== bus.width) return [];
      const whole = (sample: Sample): string => fields.map(({ pair, probe }) => digitsOf(sample, pair, probe)).join("");
      return [[bus.name, samples.map((sample) => toHex(whole(sample)))]];
    });
    const values = Object.fromEntries([...wires, ...buses]) as Record<string, string[]>;
    return { firstCycle: this.lastCycle - samples.length + 1, values };
  }
}

export function observedCpu(comparison: Comparison | undefined): ObservedCpu {
  if (!comparison?.difference) return { trace: comparison?.trace };
  const { cycle, signal, field, expected, observed } = comparison.difference;
  return {
    trace: comparison.trace,
    difference: { cycle, name: field ? `${signal}.${field}` : signal, expected, observed },
  };
}
