/** A VCD as a waveform to draw, cycle by cycle. It needs no program, and knows nothing of the CPU. */
import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import { pathOf, type VcdHeader, type VcdScope, type VcdVariable } from "../../formats/vcd-header";
import { VcdReader } from "../../formats/vcd-reader";
import type { CycleRange } from "../../view/cycles";
import { extend, type Span, type Waveform } from "../../view/waveform";
import { toHex } from "../digits";
import { findBit, scopesIn, variableAt } from "./hierarchy";
import { Channels, Sampler, type Cycle } from "./sampler";
import { CLOCKS, RESETS } from "./search";

const MOST_STARTING_SIGNALS = 14;
const WIDEST_BINARY = 4;

export interface DrawnWaveformOptions extends CycleRange {
  readonly signals?: readonly string[];
  readonly clock?: string;
  readonly reset?: string;
}

/** The cycles between two changes of the reset. */
interface Stretch {
  length: number;
  /** The cycles in which anything changes. */
  activity: number;
  readonly spans: Span[][];
}

/** A reset's name seldom tells its polarity, so the run is the stretch in which most happens. Its first cycle is 1. */
export class DrawnWaveform {
  private readonly reader: VcdReader;
  private sampler?: Sampler;
  private shown: readonly { readonly name: string; readonly variable: VcdVariable }[] = [];
  private best: Stretch = { length: 0, activity: 0, spans: [] };
  private stretch = this.best;
  private hasGap = false;

  constructor(
    private readonly file: string,
    private readonly options: DrawnWaveformOptions,
  ) {
    this.reader = new VcdReader(file, {
      begin: (header) => this.begin(header),
      time: (time) => this.sampler?.advance(time),
      change: (index, digits) => this.sampler?.change(index, digits),
      gap: () => (this.hasGap ||= this.stretch.length > 0),
    });
  }

  push(text: string): void {
    this.reader.push(text);
  }

  /** With the number of cycles that the run has. Throws an InputError if it has none in the range. */
  finish(): { waveform: Waveform; cycles: number } {
    this.reader.end();
    this.sampler?.advance("");
    this.startStretch();
    const [{ length, spans }, { first, last }] = [this.best, this.options];
    if (length === 0) throw new InputError(t("The clock never rises in {0}. Name another with --clock.", this.file));
    if (length < first) throw new InputError(t("The run has not reached cycle {0}.", first));
    const traces = this.shown.map(({ name, variable: { width } }, at) => ({ name, width, spans: spans[at] }));
    return { waveform: { first, last: Math.min(last, length), instructions: [], traces, unknown: [] }, cycles: length };
  }

  private begin({ root }: VcdHeader): readonly string[] {
    const { file, options } = this;
    const dataOf = ({ variables }: VcdScope): VcdVariable[] => [...variables.values()].filter(({ width }) => width > 1);
    // A test bench has little but the clock and the reset.
    const scope =
      scopesIn(root).find((one) => dataOf(one).length > 2) ??
      scopesIn(root).find((one) => dataOf(one).length > 0) ??
      root;
    const named = (name: string): VcdVariable => {
      const variable = variableAt(root, scope, name);
      if (variable) return variable;
      const examples = [...scope.variables.values()].slice(0, 3).map(pathOf);
      throw new InputError(
        t("{0} has no signal {1}. Name one by the end of its path, as in: {2}.", file, name, examples.join(", ")),
      );
    };
    const clock = options.clock ? named(options.clock) : findBit(scope, CLOCKS);
    const reset = options.reset ? named(options.reset.replace(/^!/, "")) : findBit(scope, RESETS);
    if (!clock) throw new InputError(t("No clock was found in {0}. Name it with --clock.", file));
    const others = [...scope.variables.values()].filter(
      ({ codes }) => ![clock, reset].some((one) => one?.codes[0] === codes[0]),
    );
    this.shown =
      options.signals?.map((name) => ({ name, variable: named(name) })) ??
      others
        .toSorted((a, b) => Number(b.width === 32) - Number(a.width === 32))
        .slice(0, MOST_STARTING_SIGNALS)
        .map((variable) => ({ name: variable.name, variable }));
    const channels = new Channels([clock, ...(reset ? [reset] : []), ...this.shown.map(({ variable }) => variable)]);
    this.sampler = new Sampler(channels, clock, reset, {
      cycle: (cycle) => this.note(cycle),
      resetChanged: () => this.startStretch(),
    });
    this.startStretch();
    return channels.codes;
  }

  private startStretch(): void {
    const { best, stretch } = this;
    if ((stretch.activity - best.activity || stretch.length - best.length) > 0) this.best = stretch;
    this.stretch = { length: 0, activity: 0, spans: this.shown.map(() => []) };
  }

  private note({ digits, hasChanged }: Cycle): void {
    if (this.hasGap) return;
    const { stretch, options } = this;
    const cycle = ++stretch.length;
    stretch.activity += Number(hasChanged && cycle > 1);
    if (cycle < options.first || cycle > options.last) return;
    this.shown.forEach(({ variable }, at) => {
      const bits = digits(variable).toLowerCase();
      extend(stretch.spans[at], cycle, { value: variable.width <= WIDEST_BINARY ? bits : toHex(bits) });
    });
  }
}
