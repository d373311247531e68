import type { Result } from "../comparison";
import { fromHex } from "../digits";
import { discoverPorts, type Discovery } from "../ports/discovery";
import { IDLE_CYCLES } from "../ports/evidence";
import { writeAt } from "../ports/port";
import { PortReader } from "../ports/port-reader";
import type { Reference } from "../reference";
import type { Binding } from "./binding";
import { Lockstep } from "./lockstep";
import type { Cycle } from "./sampler";
import { verdictOf } from "./verdict";

/** How many cycles decide where a run starts, and how far in it may start when there is no reset to say. */
const WINDOW = 8;
const LATEST_START = 32;

/** The cycles during which the reset keeps one level, compared as a run of the program. */
export class ObservedRun {
  length = 0;
  /** The cycles in which something changed. A CPU in reset has next to none. */
  activity = 0;
  /** Set once the opening is over. */
  discovery: Discovery | undefined;
  private opening: Cycle[] | undefined = [];
  private lockstep: Lockstep | undefined;
  private reader: PortReader | undefined;

  /** `edge` came at the very time of the release, so it is either the last cycle of reset or the first of the run. */
  constructor(
    private readonly model: Reference,
    private readonly binding: Binding,
    private readonly formatTime: (time: string) => string,
    readonly followsReset: boolean,
    private readonly edge?: Cycle,
  ) {}

  get isDone(): boolean {
    return !this.opening && (this.lockstep?.isDone ?? true) && (this.reader?.isDone ?? true);
  }

  add(cycle: Cycle): void {
    this.length++;
    if (cycle.hasChanged) this.activity++;
    if (this.opening) {
      if (this.opening.push(cycle) >= this.binding.openingCycles) this.begin(this.opening);
      return;
    }
    this.lockstep?.check(cycle);
    if (this.reader?.isDone === false) this.reader.read(cycle);
  }

  result(): Result {
    if (this.opening) this.begin(this.opening);
    const { model, binding, lockstep, length, discovery, reader } = this;
    const signals = lockstep?.result(this.formatTime);
    const cluesIn = (cycle: number): string[] => lockstep?.cluesIn(cycle) ?? [];
    const kinds = discovery?.ports.map(({ kind }) => kind) ?? [];
    const ports = { kinds, writes: reader?.result(), silentCycles: reader?.silentCycles ?? length };
    const isPcInStep = discovery?.isPcInStep === true;
    const result = verdictOf({ model, binding, length, signals, ...ports, isPcInStep, cluesIn });
    return lockstep?.kept && result.cycles !== undefined ? { ...result, trace: lockstep.kept.trace() } : result;
  }

  private begin(opening: readonly Cycle[]): void {
    const { model, binding, edge } = this;
    this.opening = undefined;
    if (binding.pairs.length > 0) {
      this.lockstep = new Lockstep(model, binding);
      for (const cycle of this.align(opening)) this.lockstep.check(cycle);
    }
    if (!binding.needsPorts) return;
    this.discovery = discoverPorts(model, binding, opening);
    const { ports } = this.discovery;
    if (ports.length === 0) return;
    this.reader = new PortReader(model, ports, this.formatTime);
    // If that edge was still in reset, its write comes again in the next cycle, and counts as one that is held.
    const startsAtEdge = ports.some((port) => {
      const write = edge && port.edge === "rising" ? writeAt(port, edge) : undefined;
      return (
        write && fromHex(write.value) !== undefined && fromHex(write.place) === binding.due[port.kind].at(0)?.place
      );
    });
    for (const cycle of edge && startsAtEdge ? [edge, ...opening] : opening) this.reader.read(cycle);
  }

  private align(opening: readonly Cycle[]): readonly Cycle[] {
    const { model, binding, edge } = this;
    const starts = [opening, ...(edge ? [[edge, ...opening]] : [])];
    const latest = !binding.reset ? LATEST_START : binding.isExact ? 0 : IDLE_CYCLES;
    for (let skip = 1; skip <= latest && skip + WINDOW <= opening.length; skip++) starts.push(opening.slice(skip));
    if (starts.length === 1) return opening;
    const misfit = (cycles: readonly Cycle[]): number => new Lockstep(model, binding).misfit(cycles);
    // A PC that soon goes astray fits a later start better, but only the true start has the reset value.
    const atReset = binding.pc ? starts.filter((cycles) => misfit(cycles.slice(0, 1)) === 0) : [];
    const likely = atReset.length > 0 ? atReset : starts;
    const misfits = likely.map((cycles) => misfit(cycles.slice(0, WINDOW)));
    return likely[misfits.indexOf(Math.min(...misfits))] ?? opening;
  }
}
