/** What a user has said of the wiring. Whatever is left out is found. */
import { t } from "../../base/l10n";
import type { Reset } from "../../machine/lab";
import { arraysOf, type Clocking, type MemoryPorts, type WordView } from "./wiring";

export const WIRING_FILE = "cpu.wiring.json";
export const WIRING_FILE_VERSION = 1;

/** A sentence of its own, so that the editor can put its own in the place. */
export const wiringRemedy = (): string =>
  t("Add --save-wiring {0}, correct that file, and put it in the CPU's folder.", WIRING_FILE);

/** The path of an array, whose layout is still to be found; or the whole layout. */
export type ViewHint = string | WordView;

export interface WiringHints {
  readonly clocks?: readonly string[];
  /** null for a CPU that has none. */
  readonly resetPort?: string | null;
  readonly reset?: Partial<Reset>;
  readonly high?: readonly string[];
  readonly ports?: MemoryPorts;
  readonly rom?: ViewHint;
  readonly ram?: ViewHint;
  readonly registers?: ViewHint;
}

export function allowedViews(views: readonly WordView[], hint: ViewHint | undefined): readonly WordView[] {
  if (hint === undefined) return views;
  return typeof hint === "string" ? views.filter((view) => arraysOf(view).includes(hint)) : [hint];
}

export function hintedClockings(
  ways: readonly Clocking[],
  { clocks, resetPort, reset, high }: WiringHints,
): Clocking[] {
  const hinted = ways.map((way) => ({
    ...way,
    ...(clocks && { clocks }),
    ...(high && { high }),
    ...(resetPort !== undefined && { resetPort: resetPort ?? undefined }),
    reset: { ...way.reset, ...reset, ...(resetPort === null && { cycles: 0 }) },
  }));
  return [...new Map(hinted.map((way) => [JSON.stringify(way), way])).values()];
}
