import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import type { VcdHeader } from "../../formats/vcd-header";
import { VcdReader } from "../../formats/vcd-reader";
import type { Comparer, Comparison } from "../comparison";
import type { Reference } from "../reference";
import { Binder, type Binding } from "./binding";
import { ObservedRun } from "./observed-run";
import { PORT_PARTS } from "./port-names";
import { formatTime, Sampler, type Sample } from "./sampler";

/** While it is in reset a CPU changes in at most this many cycles, as its x values settle. */
const SETTLING = 4;
/** No test bench resets a CPU again after this many cycles, so a finished comparison need not read on. */
const LONG_RUN = 1000;

/**
 * A reset's name seldom tells its polarity, and a test bench may pulse it late or twice. So each stretch at one level is
 * compared as a run, and the end of the file shows which was the real one.
 */
export class WaveformComparer implements Comparer {
  private readonly reader: VcdReader;
  private setup: { binding: Binding; sampler: Sampler; timescale: string } | undefined;
  /** By level of the reset: the longest run, of those that follow a reset if any does. */
  private readonly best = new Map<string, ObservedRun>();
  private run: ObservedRun | undefined;
  private level = "x";
  private hasEdges = false;
  private hasGap = false;

  constructor(
    private readonly model: Reference,
    private readonly file: string,
  ) {
    this.reader = new VcdReader(file, {
      begin: (header) => this.begin(header),
      time: (time) => this.setup?.sampler.advance(time),
      change: (index, digits) => this.setup?.sampler.change(index, digits),
      gap: () => (this.hasGap ||= (this.run?.activity ?? 0) > SETTLING),
    });
  }

  push(text: string): boolean {
    this.reader.push(text);
    const { run } = this;
    return !this.hasGap && !(run?.isDone && run.length > LONG_RUN && run.activity > SETTLING);
  }

  finish(): Comparison {
    const { file } = this;
    this.reader.end();
    const { binding, sampler } = this.setup as NonNullable<typeof this.setup>;
    sampler.advance("");
    this.endRun();
    const { clock, reset = "" } = binding.summary;
    if (!this.hasEdges)
      throw new InputError(
        t("Nothing was compared: the clock {0} never rises in {1}. Name another with --clock.", clock, file),
      );
    const run = this.best.get(binding.runningLevel ?? this.runningLevel());
    if (!run) throw new InputError(t("Nothing was compared: the reset {0} is never released in {1}.", reset, file));
    const result = run.result();
    if (result.verdict === "same" && !result.writes && (result.cycles ?? 0) < 2)
      throw new InputError(
        t("Nothing was compared: {0} ends before the CPU has done anything. Simulate for longer.", file),
      );
    const notes = [...result.notes, ...binding.notes];
    if (this.hasGap) notes.push(t("The comparison ends where $dumpoff was called."));
    if (reset && !run.followsReset && result.difference)
      notes.push(
        t("The reset {0} is not pulsed before this run, so it was compared from its first clock edge.", reset),
      );
    return { observedFile: file, format: "vcd", ...result, waveform: binding.summary, notes };
  }

  private begin({ root, timescale }: VcdHeader): readonly string[] {
    const binding = new Binder(this.model, root, this.file).bind();
    const variables = [
      ...binding.pairs.map(({ variable }) => variable),
      ...binding.ports.flatMap((port) => PORT_PARTS.flatMap((part) => port[part] ?? [])),
    ];
    const sampler = new Sampler(binding.clock, binding.reset, variables, {
      sample: (sample) => {
        this.hasEdges = true;
        if (!this.hasGap) this.run?.add(sample);
      },
      resetChanged: (level, edge) => this.startRun(level, edge),
    });
    this.setup = { binding, sampler, timescale };
    if (!binding.reset) this.startRun("0");
    return sampler.codes;
  }

  private startRun(level: string, edge?: Sample): void {
    if (!this.setup || this.hasGap) return;
    const { binding, timescale } = this.setup;
    const followsReset = /[01]/.test(this.level);
    this.endRun();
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
