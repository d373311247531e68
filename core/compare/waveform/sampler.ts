import type { VcdVariable } from "../../formats/vcd-header";
import { toWidth } from "../digits";

/** One cycle of the user's CPU, as it stands just before the rising edge that ends it. */
export interface Sample {
  readonly time: string;
  /** Whether anything but the clock and the reset has changed since the sample before. */
  readonly hasChanged: boolean;
  /** All of the variable's binary digits. */
  digits(variable: VcdVariable): string;
}

export interface SampleListener {
  sample(sample: Sample): void;
  /** The reset has a new level. `edge` is the sample of a rising edge at that very time, which may have seen either. */
  resetChanged(level: string, edge: Sample | undefined): void;
}

/** Turns value changes into cycles. A change at the time of an edge is an effect of that edge. */
export class Sampler {
  /** The identifier codes to follow. */
  readonly codes: string[];
  private readonly places: Map<VcdVariable, number[]>;
  private readonly widths: number[] = [];
  private values: string[];
  /** Whether a sample holds `values`, which must then be copied before they change. */
  private isShared = false;
  private hasChanged = false;
  private readonly pendingIndexes: number[] = [];
  private readonly pendingDigits: string[] = [];
  private readonly clock: number;
  private readonly reset: number | undefined;
  private now = "0";

  constructor(
    clock: VcdVariable,
    reset: VcdVariable | undefined,
    variables: readonly VcdVariable[],
    private readonly listener: SampleListener,
  ) {
    const all = [clock, ...(reset ? [reset] : []), ...variables];
    this.codes = [...new Set(all.flatMap(({ codes }) => codes))];
    this.places = new Map(all.map((variable) => [variable, variable.codes.map((code) => this.codes.indexOf(code))]));
    for (const [{ width }, indexes] of this.places)
      for (const index of indexes) this.widths[index] = width / indexes.length;
    this.values = this.widths.map((width) => "x".repeat(width));
    this.clock = 0;
    this.reset = reset && this.codes.indexOf(reset.codes[0]);
  }

  change(index: number, digits: string): void {
    // Only the last of several changes at one time counts.
    const known = this.pendingIndexes.indexOf(index);
    if (known >= 0) this.pendingDigits[known] = digits;
    else this.pendingDigits[this.pendingIndexes.push(index) - 1] = digits;
  }

  /** Ends the current time. */
  advance(next: string): void {
    const { pendingIndexes, pendingDigits, clock, reset } = this;
    const rises = this.values[clock] === "0" && pendingDigits[pendingIndexes.indexOf(clock)] === "1";
    const edge = rises ? this.snapshot() : undefined;
    const level = reset === undefined ? undefined : this.values[reset];
    if (this.isShared) this.values = this.values.slice();
    this.isShared = false;
    pendingIndexes.forEach((index, at) => {
      const digits = toWidth(pendingDigits[at], this.widths[index]);
      this.hasChanged ||= index !== clock && index !== reset && digits !== this.values[index];
      this.values[index] = digits;
    });
    pendingIndexes.length = pendingDigits.length = 0;
    this.now = next;
    if (reset !== undefined && this.values[reset] !== level) this.listener.resetChanged(this.values[reset], edge);
    else if (edge) this.listener.sample(edge);
  }

  private snapshot(): Sample {
    const { values, places, hasChanged } = this;
    this.isShared = true;
    this.hasChanged = false;
    return {
      time: this.now,
      hasChanged,
      digits(variable) {
        const indexes = places.get(variable) ?? [];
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
