import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import type { VcdHeader, VcdVariable } from "../../formats/vcd-header";
import { VcdReader } from "../../formats/vcd-reader";
import type { Comparer, Comparison } from "../comparison";
import { wiresOf } from "../ports/port";
import type { Reference } from "../reference";
import { Binder, relativePath, type Binding } from "./binding";
import { ClockSearch } from "./clock-search";
import { ObservedRun } from "./observed-run";
import { Channels, formatTime, Sampler, type Cycle } from "./sampler";
import { summaryOf } from "./summary";

/** While it is in reset a CPU changes in at most this many cycles, as its x values settle. */
const SETTLING = 4;
/** No test bench resets a CPU again after it has worked for this many cycles. */
const LONG_RUN = 1000;
/** How many changes are held back while a clock or a reset with an unusual name is looked for. */
const HELD_CHANGES = 200_000;

/** A time, or a channel's new value. */
type Change = string | readonly [index: number, digits: string];

interface Setup {
  binding: Binding;
  readonly channels: Channels;
  readonly timescale: string;
  readonly unreadable: readonly string[];
}

/**
 * A reset's name seldom tells its polarity, and a test bench may pulse it late or twice. So each stretch at one level is
 * compared as a run, and the end of the file shows which was the real one.
 */
export class WaveformComparer implements Comparer {
  private readonly reader: VcdReader;
  private setup!: Setup;
  /** Made once the clock is known. Until then the changes are held. */
  private sampler: Sampler | undefined;
  private readonly held: Change[] = [];
  /** By level of the reset: the longest run, of those that follow a reset if any does. */
  private readonly best = new Map<string, ObservedRun>();
  private run: ObservedRun | undefined;
  private level = "x";
  private hasEdges = false;
  private hasGap = false;
  /** The run is the real one, so only the wires that it compares are still read. */
  private isSettled = false;

  constructor(
    private readonly model: Reference,
    private readonly file: string,
  ) {
    this.reader = new VcdReader(file, {
      begin: (header) => this.begin(header),
      time: (time) => (this.sampler ? this.sampler.advance(time) : this.hold(time)),
      change: (index, digits) => (this.sampler ? this.sampler.change(index, digits) : this.hold([index, digits])),
      gap: () => this.gap(),
    });
  }

  push(text: string): boolean {
    this.reader.push(text);
    const { run } = this;
    if (!this.isSettled && run && run.activity > LONG_RUN && run.length > this.setup.binding.openingCycles)
      this.settle(run);
    const isOver = run ? run.isDone && run.length > LONG_RUN && run.activity > SETTLING : this.isSettled;
    return !this.hasGap && !isOver;
  }

  finish(): Comparison {
    const { file } = this;
    this.reader.end();
    (this.sampler ?? this.startSampling()).advance("");
    this.endRun();
    const { binding } = this.setup;
    const clock = binding.clock as VcdVariable;
    const [clockName, reset] = [clock, binding.reset].map((bit) => (bit ? relativePath(binding.scope, bit) : ""));
    if (!this.hasEdges)
      throw new InputError(
        t("Nothing was compared: the clock {0} never rises in {1}. Name another with --clock.", clockName, file),
      );
    const run = this.best.get(binding.runningLevel ?? this.runningLevel());
    if (!run) throw new InputError(t("Nothing was compared: the reset {0} is never released in {1}.", reset, file));
    const result = run.result();
    const isEmpty = !result.difference && !result.writes;
    if (isEmpty && run.length < 2)
      throw new InputError(
        t("Nothing was compared: {0} ends before the CPU has done anything. Simulate for longer.", file),
      );
    if (isEmpty && result.verdict === "same" && !(binding.isExact && result.cycles))
      throw new InputError(
        result.stoppedEarly
          ? t("Nothing was compared: {0} ends before the program's first write. Simulate for longer.", file)
          : t("Nothing was compared: the program makes no write that {0} could show.", file),
      );

    const notes = [...result.notes, ...binding.notes, ...(run.discovery?.notes ?? [])];
    if (this.hasGap) notes.push(t("The comparison ends where $dumpoff was called."));
    if (!reset) notes.push(t("No reset was found, so the cycles were lined up by their values. Name it with --reset."));
    if (reset && !run.followsReset && result.difference)
      notes.push(
        t("The reset {0} is not pulsed before this run, so it was compared from its first clock edge.", reset),
      );
    const waveform = summaryOf(binding, clock, run.discovery, result, this.model.options.listsWires);
    return { observedFile: file, format: "vcd", ...result, waveform, notes };
  }

  private begin(header: VcdHeader): readonly string[] {
    const binding = new Binder(this.model, header, this.file).bind();
    const channels = new Channels([...this.signalWires(binding), ...binding.watched]);
    this.setup = { binding, channels, timescale: header.timescale, unreadable: header.unreadable };
    if (binding.clock && binding.reset) this.startSampling();
    return channels.codes;
  }

  private signalWires({ clock, reset, pairs }: Binding): VcdVariable[] {
    return [clock, reset, ...pairs.map(({ variable }) => variable)].flatMap((variable) => variable ?? []);
  }

  private hold(change: Change): void {
    if (this.held.push(change) >= HELD_CHANGES) this.startSampling();
  }

  private gap(): void {
    if (!this.sampler && this.held.filter((change) => typeof change === "string").length > 4 * SETTLING)
      this.startSampling();
    this.hasGap ||= (this.run?.activity ?? 0) > SETTLING;
  }

  private startSampling(): Sampler {
    const { setup, held } = this;
    const { binding, channels } = setup;
    const search = new ClockSearch([...binding.watched].filter(({ width }) => width === 1));
    for (const change of held) {
      if (typeof change === "string") search.advance();
      else if (channels.widths[change[0]] === 1) search.change(channels.codes[change[0]], change[1]);
    }
    const clock = binding.clock ?? search.clock();
    if (!clock) {
      const problem = t("Nothing was compared: no clock was found in {0}. Name it with --clock.", this.file);
      throw new InputError([problem, ...setup.unreadable].join(" "));
    }
    const reset = binding.reset ?? search.reset(clock);
    setup.binding = { ...binding, clock, reset };

    const sampler = (this.sampler = new Sampler(channels, clock, reset, {
      cycle: (cycle) => {
        this.hasEdges = true;
        if (!this.hasGap) this.run?.add(cycle);
      },
      resetChanged: (level, edge) => this.startRun(level, edge),
    }));
    if (!reset) this.startRun("0");
    for (const change of held.splice(0)) {
      if (typeof change === "string") sampler.advance(change);
      else sampler.change(...change);
    }
    return sampler;
  }

  private settle({ discovery }: ObservedRun): void {
    const wires = [...this.signalWires(this.setup.binding), ...(discovery?.ports.flatMap(wiresOf) ?? [])];
    this.reader.keepOnly(new Set(wires.flatMap(({ codes }) => codes)));
    this.isSettled = true;
  }

  private startRun(level: string, edge?: Cycle): void {
    if (this.hasGap) return;
    const { binding, timescale } = this.setup;
    const followsReset = /[01]/.test(this.level);
    this.endRun();
    if (this.isSettled) return;
    this.level = level;
    if (/[01]/.test(level) && level === (binding.runningLevel ?? level))
      this.run = new ObservedRun(this.model, binding, (time) => formatTime(time, timescale), followsReset, edge);
  }

  private endRun(): void {
    const { run, level } = this;
    const rival = this.best.get(level);
    this.run = undefined;
    if (!run || run.length === 0) return;
    if (!rival || (run.followsReset === rival.followsReset ? run.length > rival.length : run.followsReset))
      this.best.set(level, run);
  }

  /** The last level, unless the CPU was plainly at work during the other. */
  private runningLevel(): string {
    const [last, other] = this.level === "1" ? ["1", "0"] : ["0", "1"];
    const activity = (level: string): number => this.best.get(level)?.activity ?? 0;
    return activity(other) > Math.max(SETTLING, activity(last)) ? other : last;
  }
}
