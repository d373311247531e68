/** Finds a clock and a reset by what they do, where their names do not tell. */
import type { VcdVariable } from "../../formats/vcd-header";

/** A reset may be released, pulsed, and released again. */
const MOST_RESET_CHANGES = 3;
const FEWEST_CLOCK_CHANGES = 4;

interface History {
  level: string;
  changes: number;
  /** In steps of time, from the start of the file. */
  readonly knownFrom: number;
  firstChange: number;
}

export class ClockSearch {
  private readonly histories = new Map<string, History>();
  private step = 0;

  /** `bits` come outermost first. */
  constructor(private readonly bits: readonly VcdVariable[]) {}

  advance(): void {
    this.step++;
  }

  change(code: string, level: string): void {
    if (level !== "0" && level !== "1") return;
    const history = this.histories.get(code) ?? { level, changes: 0, knownFrom: this.step, firstChange: Infinity };
    this.histories.set(code, history);
    if (history.level === level || history.knownFrom === this.step) return void (history.level = level);
    history.level = level;
    history.changes++;
    history.firstChange = Math.min(history.firstChange, this.step);
  }

  /** Nothing changes more often than the clock. */
  clock(): VcdVariable | undefined {
    const changes = (bit: VcdVariable): number => this.historyOf(bit)?.changes ?? 0;
    const [busiest] = this.bits.toSorted((a, b) => changes(b) - changes(a));
    return busiest && changes(busiest) >= FEWEST_CLOCK_CHANGES ? busiest : undefined;
  }

  /** The reset goes where the clock goes, has a level as early, and changes soon and seldom. */
  reset(clock: VcdVariable): VcdVariable | undefined {
    const clocked = new Set(this.bits.filter(({ codes }) => codes[0] === clock.codes[0]).map(({ scope }) => scope));
    const start = this.historyOf(clock)?.knownFrom ?? 0;
    const quiet = this.bits.filter((bit) => {
      const { changes = 0, knownFrom = 0 } = this.historyOf(bit) ?? {};
      return clocked.has(bit.scope) && changes > 0 && changes <= MOST_RESET_CHANGES && knownFrom <= start;
    });
    const reach = ({ codes }: VcdVariable): number => quiet.filter((bit) => bit.codes[0] === codes[0]).length;
    const firstChange = (bit: VcdVariable): number => this.historyOf(bit)?.firstChange ?? 0;
    return quiet
      .filter((bit) => reach(bit) > 1)
      .sort((a, b) => reach(b) - reach(a) || firstChange(a) - firstChange(b))[0];
  }

  private historyOf({ codes }: VcdVariable): History | undefined {
    return this.histories.get(codes[0]);
  }
}
