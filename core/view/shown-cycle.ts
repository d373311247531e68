import type { Snapshot } from "./snapshot";

/** The number that a person is told. A run that has ended stands one past its last cycle, and is "after" that one. */
export function shownCycle({ cycle, status }: Pick<Snapshot, "cycle" | "status">): number {
  return status === "ended" ? cycle - 1 : cycle;
}
