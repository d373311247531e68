/** How a bench is joined to a CPU. It is plain data, and the same for every simulator. */
import type { HarnessName } from "../../machine/harnesses";
import type { Reset } from "../../machine/lab";

/** A part of each word: the entry `first + stride * word` of an array. */
export interface Lane {
  /** Its path below the top module, such as `GRF.registers`. */
  readonly array: string;
  readonly first: number;
}

/** A memory seen as 32-bit words from index 0, however it is declared. */
export interface WordView {
  readonly words: number;
  readonly stride: number;
  /** One of 32 bits, or four of 8 with the most significant first. */
  readonly lanes: readonly Lane[];
  /** The arrays are those of the harness, not of the CPU. */
  readonly isInBench?: boolean;
}

export interface Clocking {
  readonly clocks: readonly string[];
  readonly resetPort?: string;
  readonly reset: Reset;
}

export interface Wiring extends Clocking {
  /** The name of the course's bench that holds the memories. */
  readonly harness?: HarnessName;
  readonly rom: WordView;
  readonly ram?: WordView;
  /** Index 0 is $0, which need not exist. */
  readonly registers?: WordView;
}

/** No test needs more of a memory, whatever size is declared. */
const MAX_USED_WORDS = 1 << 16;

export const usedWordsOf = ({ words }: WordView): number => Math.min(words, MAX_USED_WORDS);
export const arraysOf = (view: WordView | undefined): string[] => [...new Set(view?.lanes.map(({ array }) => array))];
