import type { Snapshot } from "../core/view/snapshot";

export type PageName = "cpu" | "timing" | "datapath";

/** What every page shows. It has no snapshot while nothing is being debugged. */
export interface CpuState {
  readonly snapshot?: Snapshot;
  /** The cycle that a long run has reached; the snapshot is then out of date. */
  readonly runningAt?: number;
  readonly autoClock?: boolean;
}

export type ToPage =
  | { readonly kind: "translations"; readonly translations: Record<string, string> }
  | { readonly kind: "state"; readonly state: CpuState };

/** The messages that move the CPU. */
export type Move =
  | { readonly kind: "clock" }
  | { readonly kind: "clockBack" }
  | { readonly kind: "goToCycle"; readonly cycle: number }
  | { readonly kind: "autoClock"; readonly on: boolean };

export type FromPage =
  | Move
  | { readonly kind: "ready" }
  | { readonly kind: "refocus" }
  | { readonly kind: "debug" }
  | { readonly kind: "show"; readonly page: PageName }
  | { readonly kind: "copy"; readonly text: string }
  | { readonly kind: "reveal"; readonly path: string; readonly line: number }
  | { readonly kind: "saveSvg"; readonly picture: PageName; readonly svg: string };
