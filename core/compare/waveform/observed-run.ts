import type { Result } from "../comparison";
import type { Reference } from "../reference";
import type { Binding } from "./binding";
import { Lockstep } from "./lockstep";
import { PortChecker } from "./port-checker";
import type { Sample } from "./sampler";

/** How many cycles decide where a run starts, and how far in it may start when there is no reset to say. */
const WINDOW = 8;
const LATEST_START = 32;

/** The cycles during which the reset keeps one level, compared as a run of the program. */
export class ObservedRun {
  length = 0;
  /** The cycles in which something changed. A CPU in reset has next to none. */
  activity = 0;
  private opening: Sample[] | undefined = [];
  private lockstep: Lockstep | undefined;
  private ports: PortChecker | undefined;

  /** `edge` came at the very time of the release, so it is either the last cycle of reset or the first of the run. */
  constructor(
    private readonly model: Reference,
    private readonly binding: Binding,
    private readonly formatTime: (time: string) => string,
    readonly followsReset: boolean,
    private readonly edge?: Sample,
  ) {}

  get isDone(): boolean {
    const { opening, lockstep, ports } = this;
    return !opening && (lockstep ? lockstep.isDone || ports?.hasDifference === true : ports?.isDone === true);
  }

  add(sample: Sample): void {
    this.length++;
    if (sample.hasChanged) this.activity++;
    if (!this.opening) this.check(sample);
    else if (this.opening.push(sample) >= WINDOW + LATEST_START) this.begin(this.opening);
  }

  result(): Result {
    if (this.opening) this.begin(this.opening);
    const [signals, writes] = [this.lockstep?.result(this.formatTime), this.ports?.result()];
    if (!signals || !writes) return (signals ?? writes) as Result;
    const { difference } = writes;
    if (!difference || (signals.difference?.cycle ?? Infinity) <= difference.cycle)
      return { ...signals, writes: writes.writes };
    const hints = [...difference.hints, ...(this.lockstep?.cluesIn(difference.cycle) ?? [])];
    return { ...writes, cycles: difference.cycle - 1, difference: { ...difference, hints } };
  }

  private begin(opening: readonly Sample[]): void {
    const { model, binding } = this;
    this.opening = undefined;
    if (binding.pairs.length > 0) this.lockstep = new Lockstep(model, binding);
    if (binding.ports.length > 0) this.ports = new PortChecker(model, binding, this.formatTime);
    for (const sample of this.align(opening)) this.check(sample);
  }

  private align(opening: readonly Sample[]): readonly Sample[] {
    const starts = [opening];
    if (this.edge) starts.push([this.edge, ...opening]);
    for (let skip = 1; !this.binding.reset && skip + WINDOW <= opening.length; skip++) starts.push(opening.slice(skip));
    if (starts.length === 1 || !this.lockstep) return opening;
    const misfits = starts.map((samples) => new Lockstep(this.model, this.binding).misfit(samples.slice(0, WINDOW)));
    return starts[misfits.indexOf(Math.min(...misfits))] ?? opening;
  }

  private check(sample: Sample): void {
    if (this.isDone) return;
    this.lockstep?.check(sample);
    if (!this.lockstep?.hasDifference) this.ports?.check(sample);
  }
}
