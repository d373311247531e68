import { msg } from "../base/l10n";
import type { CycleRange } from "./cycles";
import type { Journey } from "./journey";
import type { MemoryQuery, MemoryView } from "./memory-view";
import type { RegistersView } from "./registers-view";
import type { ScreenView } from "./screen";
import type { Timing } from "./snapshot";
import type { FigureQuery, Waveform, WaveformQuery } from "./waveform";

/** The values beside the lines of a file of the user's Verilog. */
export interface LineValues {
  readonly lines: readonly {
    readonly line: number;
    /** On the first line of a module with several instances: the one whose values these are. */
    readonly unit?: string;
    readonly values: readonly { readonly name: string; readonly path: string; readonly value: string }[];
  }[];
}

/**
 * The debug adapter's requests that only look. A snapshot holds what every page needs; a view that needs more asks for
 * it after each snapshot, and only while it is open. Those that read the CPU fail while it runs.
 */
export interface Queries {
  "mips-lab/registers": { args: Record<string, never>; result: RegistersView };
  "mips-lab/memory": { args: MemoryQuery; result: MemoryView };
  /** The cycles that have been run. The next three give only those of a range that are among them. */
  "mips-lab/reach": { args: Record<string, never>; result: CycleRange };
  "mips-lab/timing": { args: CycleRange; result: Timing };
  "mips-lab/waveform": { args: WaveformQuery; result: Waveform };
  "mips-lab/figure": { args: FigureQuery; result: CycleRange & { svg: string } };
  /** The names that a waveform can show, and those that it starts with. */
  "mips-lab/signals": { args: Record<string, never>; result: { all: string[]; starting: string[] } };
  "mips-lab/journey": { args: { stage: string }; result: Journey };
  /** On the user's Verilog: the table of the program, with what each instruction does there. */
  "mips-lab/results": { args: { format: "table" | "csv" }; result: { text: string } };
  "mips-lab/lineValues": { args: { path: string }; result: LineValues };
  /** The display in a cycle that has been run. */
  "mips-lab/screenAt": { args: { cycle: number }; result: ScreenView };
  /** Those that `mips-lab/setWatchpoint` has set. */
  "mips-lab/watchpoints": { args: Record<string, never>; result: { expressions: readonly string[] } };
}

/** The refusal during a move. A snapshot follows, so a view need only keep what it has. */
export const STILL_RUNNING = msg("Running. Press F6 to pause.");
