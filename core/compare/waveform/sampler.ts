import type { VcdVariable } from "../../formats/vcd-header";
import { toWidth } from "../digits";

/** The user's CPU as it stands just before an edge of the clock. */
export interface Sample {
  readonly time: string;
  /** All of the variable's binary digits. */
  readonly digits: (variable: VcdVariable) => string;
}

/** One cycle, as it stands just before the rising edge that ends it. */
export interface Cycle extends Sample {
  /** Just before the falling edge in its middle. */
  readonly falling?: Sample;
  /** Whether anything but the clock and the reset has changed since the cycle before. */
  readonly hasChanged: boolean;
}

export interface CycleListener {
  cycle(cycle: Cycle): void;
  /** The reset has a new level. `edge` is the cycle that ends at that very time, which may have seen either. */
  resetChanged(level: string, edge: Cycle | undefined): void;
}

/** The variables that are read, and the index of each of their identifier codes. */
export class Channels {
  readonly codes: string[];
  readonly widths: number[] = [];
  readonly indexes = new Map<VcdVariable, number[]>();

  constructor(variables: Iterable<VcdVariable>) {
    const known = new Map<string, number>();
    for (const variable of variables) {
      const indexes = variable.codes.map((code) => known.get(code) ?? known.set(code, known.size).size - 1);
      for (const index of indexes) this.widths[index] = variable.width / indexes.length;
      this.indexes.set(variable, indexes);
    }
    this.codes = [...known.keys()];
  }
}

/** Turns value changes into cycles. A change at the time of an edge is an effect of that edge. */
export class Sampler {
  private values: string[];
  /** Whether a sample holds `values`, which must then be copied before they change. */
  private isShared = false;
  private hasChanged = false;
  private falling: Sample | undefined;
  /** Only the last of several changes at one time counts. */
  private readonly pending: (string | undefined)[];
  private readonly pendingIndexes: number[] = [];
  private readonly clock: number;
  private readonly reset: number | undefined;
  private now = "0";

  constructor(
    private readonly channels: Channels,
    clock: VcdVariable,
    reset: VcdVariable | undefined,
    private readonly listener: CycleListener,
  ) {
    this.values = channels.widths.map((width) => "x".repeat(width));
    this.pending = channels.widths.map(() => undefined);
    this.clock = channels.codes.indexOf(clock.codes[0]);
    this.reset = reset && channels.codes.indexOf(reset.codes[0]);
  }

  change(index: number, digits: string): void {
    if (this.pending[index] === undefined) this.pendingIndexes.push(index);
    this.pending[index] = digits;
  }

  /** Ends the current time. */
  advance(next: string): void {
    const { pending, pendingIndexes, clock, reset } = this;
    const movement = this.values[clock] + pending[clock];
    if (movement === "10") this.falling = this.snapshot();
    const cycle = movement === "01" ? this.endCycle() : undefined;
    const level = reset === undefined ? undefined : this.values[reset];
    if (this.isShared) this.values = this.values.slice();
    this.isShared = false;
    for (const index of pendingIndexes) {
      const digits = toWidth(pending[index] ?? "x", this.channels.widths[index]);
      this.hasChanged ||= index !== clock && index !== reset && digits !== this.values[index];
      this.values[index] = digits;
      pending[index] = undefined;
    }
    pendingIndexes.length = 0;
    this.now = next;
    if (reset !== undefined && this.values[reset] !== level) {
      if (movement !== "10") this.falling = undefined;
      this.listener.resetChanged(this.values[reset], cycle);
    } else if (cycle) this.listener.cycle(cycle);
  }

  private endCycle(): Cycle {
    const { falling, hasChanged } = this;
    const { time, digits } = this.snapshot();
    this.hasChanged = false;
    this.falling = undefined;
    return { time, digits, falling, hasChanged };
  }

  private snapshot(): Sample {
    const { values, channels } = this;
    this.isShared = true;
    return {
      time: this.now,
      digits(variable) {
        const indexes = channels.indexes.get(variable) ?? [];
        return indexes.length === 1 ? values[indexes[0]] : indexes.map((index) => values[index]).join("");
      },
    };
  }
}

/** A time in the file's units, such as `1305000` at `1ps`, as `1305 ns`. */
export function formatTime(time: string, timescale: string): string {
  const units = ["s", "ms", "us", "ns", "ps", "fs"];
  const [, zeros, unit] = /^1(0*)([munpf]?s)$/.exec(timescale) ?? [];
  if (!unit || time.includes(".")) return `#${time}`;
  let [digits, index] = [time + zeros, units.indexOf(unit)];
  for (; index > units.indexOf("ns") && /.000$/.test(digits); index--) digits = digits.slice(0, -3);
  return `${digits} ${units[index]}`;
}
