import type { OptionValue } from "../core/machine/machine";
import type { CustomEvents, CustomRequests } from "../core/view/protocol";
import type { Queries } from "../core/view/queries";
import type { Counts, Snapshot } from "../core/view/snapshot";

export type PageName = "cpu" | "timing" | "datapath" | "display";

export interface PreviousRun {
  readonly counts: Counts;
  readonly hasEnded: boolean;
}

/** What every page shows. It has no snapshot while nothing is being debugged. */
export interface CpuState {
  readonly snapshot?: Snapshot;
  /** The cycle that a long run has reached; the snapshot is then out of date. */
  readonly runningAt?: number;
  readonly autoClock?: boolean;
  /** The snapshot is what a run without debugging has left, and nothing can move it. */
  readonly isOver?: boolean;
  /** The run before the panel last changed an option. */
  readonly previousRun?: PreviousRun;
  /** The registers and words that have a watchpoint. */
  readonly watched?: readonly string[];
}

/** The debug adapter's requests whose answer, or refusal, a page waits for. */
export interface Questions extends Queries {
  "mips-lab/setValue": { args: { expression: string; value: string }; result: unknown };
}

export interface Answer<Result = unknown> {
  readonly result?: Result;
  readonly error?: string;
}

export type ScreenState = CustomEvents["mips-lab/screen"];

/** By dotted name. With no value, the option is taken out. */
export type OptionChanges = readonly { readonly name: string; readonly value?: OptionValue }[];

export type ToPage =
  | { readonly kind: "screen"; readonly screen?: ScreenState }
  | { readonly kind: "translations"; readonly translations: Record<string, string> }
  | { readonly kind: "preferences"; readonly values: Record<string, unknown> }
  | { readonly kind: "tab"; readonly tab: string }
  | { readonly kind: "answer"; readonly id: number; readonly answer: Answer }
  | { readonly kind: "state"; readonly state: CpuState };

/** The messages that move the CPU. */
export type Move =
  | { readonly kind: "clock" }
  | { readonly kind: "clockBack" }
  | { readonly kind: "interrupt" }
  | { readonly kind: "goToCycle"; readonly cycle: number }
  | { readonly kind: "lastWriter"; readonly expression: string }
  | ({ readonly kind: "whyGoTo" } & CustomRequests["mips-lab/whyGoTo"])
  | { readonly kind: "retype"; readonly cycle: number }
  | { readonly kind: "autoClock"; readonly on: boolean };

export type FromPage =
  | Move
  | { readonly kind: "ready" }
  | { readonly kind: "focus"; readonly hasFocus: boolean }
  | { readonly kind: "prefer"; readonly key: string; readonly value: unknown }
  | { readonly kind: "debug" }
  | { readonly kind: "show"; readonly page: PageName; readonly tab?: string }
  | { readonly kind: "ask"; readonly id: number; readonly name: keyof Questions; readonly args: object }
  /** Writes the option into the program, or with no value takes it out, and restarts. */
  | { readonly kind: "setOption"; readonly name: string; readonly value?: OptionValue }
  | { readonly kind: "setOptions"; readonly changes: OptionChanges }
  | { readonly kind: "wantScreen" }
  | { readonly kind: "key"; readonly code: number }
  | { readonly kind: "setRunning"; readonly on: boolean }
  | { readonly kind: "setWatchpoint"; readonly expression: string; readonly on: boolean }
  | { readonly kind: "why"; readonly expression?: string }
  | { readonly kind: "chooseRadix" }
  /** Compares again with these wires; without any, with those that are found. */
  | { readonly kind: "pairWires"; readonly pairs?: Record<string, string> }
  | { readonly kind: "copy"; readonly text: string }
  | { readonly kind: "reveal"; readonly path: string; readonly line: number }
  | { readonly kind: "say"; readonly text: string }
  /** `name` goes into the name of the file. A PNG's contents are in base64. */
  | { readonly kind: "saveFigure"; readonly name: string; readonly format: "svg" | "png"; readonly contents: string };
