/** The parts that options add to a machine, as data. */

export interface CacheDesign {
  /** All three are powers of two, and `ways` is at most `blocks`. */
  readonly blocks: number;
  readonly blockWords: number;
  readonly ways: number;
  readonly missPenalty: number;
  /** A store that misses brings its block in with `back`, and does not with `through`. */
  readonly write: "back" | "through";
}

/** The low bits of an address, which choose a byte within a block. */
export function offsetBitsOf({ blockWords }: CacheDesign): number {
  return 33 - Math.clz32(blockWords);
}

export interface PredictorDesign {
  readonly entries: number;
  /** The bits of each entry's saturating counter. */
  readonly history: 1 | 2;
  readonly initial: "not-taken" | "taken";
}

/** Sizes are in pixels. One word of memory colours a unit, which is `unit` wide and `unitHeight` high. */
export interface BitmapDesign {
  readonly unit: number;
  readonly unitHeight: number;
  readonly width: number;
  readonly height: number;
  readonly base: number;
}

export type BranchStage = "ID" | "EXE" | "MEM";

/** A part that is absent is off. */
export interface OptionalParts {
  readonly branchStage?: BranchStage;
  readonly dataCache?: CacheDesign;
  readonly instructionCache?: CacheDesign;
  readonly predictor?: PredictorDesign;
  /** The keyboard and text display. Where no option says, the editor has them and the command line does not. */
  readonly console?: boolean;
  /** Only what options say: the program's own comment gives the rest. */
  readonly bitmap?: Partial<BitmapDesign>;
}

/** The defaults are those of MARS's tools. */
export const DEFAULT_CACHE: CacheDesign = { blocks: 8, blockWords: 4, ways: 1, missPenalty: 0, write: "back" };
export const DEFAULT_PREDICTOR: PredictorDesign = { entries: 16, history: 1, initial: "not-taken" };
