/**
 * Runs raw words on a CPU whose machine is not known yet. Values are put straight into its registers, so an experiment
 * needs no instruction that makes a constant.
 */
import { InputError, orRefusal } from "../../base/diagnostics";
import type { Bench, FullObservation } from "../backends/bench/bench";
import type { Stimulus } from "../backends/bench/stimulus";
import type { Change } from "../engine";
import type { Wiring } from "../probe/wiring";

export interface Experiment {
  /** From the first word that the CPU runs. */
  readonly words: readonly number[];
  /** In place of what `startingValue` gives. */
  readonly registers?: ReadonlyMap<number, number>;
  /** By the index of a word of the RAM. */
  readonly data?: ReadonlyMap<number, number>;
  /** How many instructions' time it needs, if not one for each word. */
  readonly steps?: number;
}

/** How a CPU runs instructions that do not depend on each other. */
export interface Pace {
  /** The index of the first word that it runs. */
  readonly entry: number;
  /** Cycles from the reset to the first write, and from one write to the next. */
  readonly latency: number;
  readonly period: number;
  /** As in a Stimulus. */
  readonly sharesReset?: boolean;
}

/** All differ, and each has bits in common with every other. */
export const startingValue = (register: number): number => 0x01010000 * register + 0x3c00;

const REGISTERS = Array.from({ length: 31 }, (_, at) => [at + 1, startingValue(at + 1)] as const);
/** A load takes longer than a calculation, and a pipeline stalls. */
const SLOWEST = 1.5;
const SPARE_STEPS = 4;

export function stimulusFor(
  { words, registers = new Map(), data = new Map(), steps }: Experiment,
  pace: Pace,
): Stimulus {
  const maxCycles = Math.ceil(pace.latency + SLOWEST * pace.period * ((steps ?? words.length) + SPARE_STEPS));
  return {
    rom: [...Array<number>(pace.entry).fill(0), ...words],
    registers: new Map([...REGISTERS, ...registers]),
    data,
    touched: [...data.keys()],
    interrupts: new Map(),
    dataStart: 0,
    needsZeros: false,
    sharesReset: pace.sharesReset,
    cycles: maxCycles,
    maxCycles,
    maxPause: maxCycles,
  };
}

/** The first change of each place. A small ROM runs its program again, and that must not count. */
export function effectsOf({ initial, changes }: FullObservation): Change[] {
  const keyOf = ({ kind, place }: Change): number => (kind === "register" ? -1 - place : place);
  const before = new Map(initial.map((held) => [keyOf(held), held.value]));
  const first = new Map<number, Change>();
  for (const change of changes)
    if (!first.has(keyOf(change)) && before.get(keyOf(change)) !== change.value) first.set(keyOf(change), change);
  return [...first.values()];
}

export class Experimenter {
  private readonly known = new Map<string, readonly Change[]>();

  constructor(
    readonly bench: Bench,
    readonly wiring: Wiring,
    readonly pace: Pace,
  ) {}

  /** The words of ROM that an experiment may fill. */
  get room(): number {
    return this.wiring.rom.words - this.pace.entry;
  }

  with(changes: Partial<Wiring>): Experimenter {
    return new Experimenter(this.bench, { ...this.wiring, ...changes }, this.pace);
  }

  /** A word of RAM is at 4 times its index. */
  async run(experiment: Experiment): Promise<readonly Change[]> {
    const { words, registers = [], data = [], steps } = experiment;
    const key = [words, [...registers], [...data], steps].join(";");
    let effects = this.known.get(key);
    if (!effects) {
      // A word that takes the simulator to one of its limits has no effect. If it is an instruction, its test will say more.
      const seen = await orRefusal(this.bench.run(this.wiring, [stimulusFor(experiment, this.pace)], true));
      this.known.set(key, (effects = seen instanceof InputError ? [] : effectsOf(seen[0])));
    }
    return effects;
  }
}
