/** A program as a bench needs it: words to load, and limits. */
import { t } from "../../../base/l10n";
import type { Program } from "../../../machine/program";
import type { Wiring } from "../../probe/wiring";
import type { Run } from "../../run";

export interface Stimulus {
  readonly rom: readonly number[];
  /** The words that the RAM starts with, by their index. */
  readonly data: ReadonlyMap<number, number>;
  /** The values that registers start with, by their number. Only an experiment has any. */
  readonly registers?: ReadonlyMap<number, number>;
  /** The CPU looks at no word but its first until the reset ends, so a simulator may use one reset for many programs. */
  readonly sharesReset?: boolean;
  /** The indexes of the words of RAM that the program should use. */
  readonly touched: readonly number[];
  /** How often to raise the interrupt, by the index of a word of the ROM. */
  readonly interrupts: ReadonlyMap<number, number>;
  /** The address of the RAM's first word. */
  readonly dataStart: number;
  /** Unknown registers, and the RAM, are cleared first. */
  readonly needsZeros: boolean;
  /** In the model. */
  readonly cycles: number;
  /** How long the CPU may run in all, and go without a change. */
  readonly maxCycles: number;
  readonly maxPause: number;
}

const MEBIBYTE = 1 << 20;
/** Far more than a CPU prints that reports all its signals in every cycle. */
const BYTES_FOR_A_CYCLE = 2048;
const MAX_OUTPUT = 256 * MEBIBYTE;

/** The words of the ROM from its start, with zeros in any gap. */
export function romImageOf({ text, machine }: Program): number[] {
  const image: number[] = [];
  for (const { address, words } of text)
    words.forEach((word, at) => (image[(address - machine.memory.text.base) / 4 + at] = word));
  return Array.from(image, (word: number | undefined) => word ?? 0);
}

/** By their index in the RAM. */
function dataWordsOf({ data, machine }: Program): Map<number, number> {
  const words = new Map<number, number>();
  for (const { address, bytes } of data) {
    bytes.forEach((byte, at) => {
      const offset = address + at - machine.memory.dataStart;
      const shift = 8 * (machine.bigEndian ? 3 - (offset & 3) : offset & 3);
      words.set(offset >> 2, (words.get(offset >> 2) ?? 0) | (byte << shift));
    });
  }
  return words;
}

/** A CPU that stalls more than the model is still right. */
export function stimulusOf(run: Run, { registers }: Wiring, longTimeouts: boolean): Stimulus {
  const { program, writes, cycles, longestPause, stop, needsZeros } = run;
  const { dataStart, text } = program.machine.memory;
  const data = dataWordsOf(program);
  const touched = new Set(data.keys());
  for (const { kind, place } of writes) if (kind === "memory") touched.add((place - dataStart) >> 2);
  const interrupts = new Map<number, number>();
  for (const index of program.interruptAt?.map((address) => (address - text.base) >> 2) ?? [])
    interrupts.set(index, (interrupts.get(index) ?? 0) + 1);
  const [slowness, slack] = longTimeouts ? [stop ? 12 : 4, 400] : [2, 16];
  const maxCycles = slowness * cycles + 4 * slack;
  const maxPause = registers ? slowness * longestPause + slack : maxCycles;
  return {
    rom: romImageOf(program),
    data,
    touched: [...touched],
    interrupts,
    dataStart,
    needsZeros,
    cycles,
    maxCycles,
    maxPause,
  };
}

/** The most that a simulation of these may print. */
export function outputLimitOf(stimuli: readonly Stimulus[]): number {
  const cycles = stimuli.reduce((sum, { maxCycles }) => sum + maxCycles, 0);
  return Math.min(MAX_OUTPUT, 4 * MEBIBYTE + BYTES_FOR_A_CYCLE * cycles);
}

export function floodMessage(limit: number): string {
  return t(
    "The simulation was stopped at the limit of {0} MB of output. Look for a $display in a combinational loop, or take out some $display lines.",
    Math.floor(limit / MEBIBYTE),
  );
}
