/** What a comparison takes and gives. A Comparison is plain JSON, with its texts already translated. */
import type { Host } from "../sim/system/host";
import type { InstructionView } from "../view/instruction";
import type { ObservedCpu } from "../view/waveform";

export interface CompareOptions {
  /** Makes the world for one run of the model. There are several runs, and each must be told the same things. */
  readonly createHost?: () => Host;
  readonly maxCycles?: number;
  /** Paths in the waveform, such as `tb.uut`; the end of a path is enough. */
  readonly scope?: string;
  readonly clock?: string;
  /** With `!` in front, it is active low. */
  readonly reset?: string;
  /** From the model's name for a signal or a field to its path in the waveform. */
  readonly signals?: ReadonlyMap<string, string>;
  readonly ignore?: readonly string[];
  /** Also hold the CPU to signals whose encoding its designer is free to choose. */
  readonly allSignals?: boolean;
  /** Compare only what is written, in order, whatever the cycle. */
  readonly writesOnly?: boolean;
  /** Give the comparison a `trace`. */
  readonly keepsTrace?: boolean;
  /** List what each wire of the write ports could be, even where the port was found. */
  readonly listsWires?: boolean;
}

export interface Comparison {
  readonly observedFile: string;
  readonly format: "log" | "vcd";
  /**
   * `fault` and `limit`: all agrees until the model can go no further. `incomplete`: nothing differs, but the program makes
   * a kind of write that was not compared.
   */
  readonly verdict: "same" | "different" | "incomplete" | "fault" | "limit";
  /** Whether the register writes and stores are right; absent where that is not known. */
  readonly resultsAgree?: boolean;
  /** The waveform ends before the program's last write. */
  readonly stoppedEarly?: boolean;
  /** Where the observed file ends before the program does: the model's cycle of the last write that was compared. */
  readonly reachedCycle?: number;
  /** The kinds of write that the program makes, and that were not compared. */
  readonly uncompared?: readonly ("register" | "memory")[];
  /** How many cycles and writes agreed; absent where they were not what was compared. */
  readonly cycles?: number;
  readonly writes?: number;
  /** The two kinds of `writes`. */
  readonly registerWrites?: number;
  readonly stores?: number;
  readonly waveform?: WaveformSummary;
  readonly difference?: Difference;
  /** The first wrong write, where `difference` is an earlier signal. */
  readonly wrongWrite?: Difference;
  /** The user's signals in the last cycles that were compared, where their CPU keeps in step with the model. */
  readonly trace?: ObservedCpu["trace"];
  /** What the reader must know to trust the verdict. */
  readonly notes: readonly string[];
}

export interface WaveformSummary {
  readonly scope: string;
  readonly clock: string;
  readonly reset?: string;
  /** The model's name for each signal that was compared, and the waveform's, from `scope`. */
  readonly signals: readonly { readonly name: string; readonly observed: string }[];
  /** For each wire of a port that was not found: what it could be. */
  readonly choices?: readonly WireChoice[];
}

export interface WireChoice {
  /** As `--signal` takes it: `GRF.WD`. */
  readonly name: string;
  /** The wire that was compared; none where the port was not found, or has no enable. */
  readonly paired?: string;
  readonly isMissing?: boolean;
  /** Whole paths, likeliest first. */
  readonly wires: readonly string[];
}

export interface Difference {
  /** The model's cycle: for a write, the one in which its enable is on. */
  readonly cycle: number;
  /** Where it is in the observed file: a line of a log, or the time of the edge that ends the cycle. */
  readonly observedAt?: Position;
  /** The instruction at fault, and its statement as written. */
  readonly instruction?: InstructionView & { readonly statement?: string };
  /** The values that it should read. */
  readonly reads: readonly { readonly register: string; readonly value: string }[];
  /** For a wrong write: the model's cycles of the last write that agreed, and of the one that was due. */
  readonly lastAgreed?: number;
  readonly dueCycle?: number;
  /** The stage that made the wrong value. */
  readonly stage?: string;
  readonly signal: string;
  readonly field?: string;
  readonly expected: string;
  readonly observed: string;
  readonly summary: string;
  /** The signal or write, then its fields. */
  readonly rows: readonly Row[];
  /** The cycles or writes that led here. The first row is the heading. */
  readonly before: readonly (readonly string[])[];
  /** Known causes that fit, and other evidence. */
  readonly hints: readonly string[];
}

export type Position = { readonly line: number } | { readonly time: string };

export interface Row {
  readonly name: string;
  readonly bits?: string;
  readonly expected: string;
  readonly observed: string;
  readonly differs: boolean;
}

/** The part of a Comparison that checking finds out. */
export type Result = Omit<Comparison, "observedFile" | "format" | "waveform">;

/** Takes the observed file's text in pieces. Throws an InputError for text that cannot be compared. */
export interface Comparer {
  /** False once the rest of the file cannot change the result. */
  push(text: string): boolean;
  finish(): Comparison;
}
