/** Takes a set of legal runs, which have all made the same observed writes, on to their next write. */
import type { Machine } from "../../machine/machine";
import { fromHex } from "../digits";
import { storeAgrees } from "../log/stores";
import type { ExpectedWrite, SeenWrite, WriteKind } from "../log/writes";
import type { LegalRun } from "./legal-run";
import type { Executed } from "./trail";

/** Between two observed writes. Silent code has few states, so only writes that cannot be observed come near it. */
const MOST_STEPS = 1_000_000;

/** How a run's stretch without a write has ended. `waiting` is a loop that a timer must interrupt; `idle` any other. */
export interface Arrival {
  readonly run: LegalRun;
  readonly outcome: "write" | "end" | "idle" | "waiting" | "fault" | "limit";
}

/** The states that have been reached, each with the lowest counts that it was reached with. */
export class Visited {
  private readonly byKey = new Map<string, { run: LegalRun; counts: number[] }[]>();

  /** A run that has been in this state and could do all that this one can; if there is none, this one is noted. */
  covering(run: LegalRun): LegalRun | undefined {
    const { key, counts } = run;
    const known = this.byKey.get(key) ?? [];
    const cover = known.find((other) => other.counts.every((count, index) => count <= counts[index]));
    if (!cover) this.byKey.set(key, [...known, { run, counts }]);
    return cover?.run;
  }
}

/** The runs themselves are left as they are. Those that take no optional interrupt come first. */
export function arrivalsOf(runs: readonly LegalRun[], kinds: readonly WriteKind[], limit: number): Arrival[] {
  const queue = runs.map((run) => run.clone());
  const fork = (other: LegalRun): void => void queue.push(other);
  const visited = new Visited();
  let steps = 0;
  const follow = (run: LegalRun): Arrival["outcome"] | undefined => {
    for (; ; run.step(fork)) {
      if (run.due.length > 0) run.due = run.due.filter(({ kind }) => kinds.includes(kind));
      if (run.due.length > 0) return "write";
      if (run.stop) return run.stop.reason;
      if (++steps > MOST_STEPS || run.instructions > limit) return "limit";
      const cover = run.hasJumped ? visited.covering(run) : undefined;
      if (cover) return cover !== run ? undefined : run.timerWait === undefined ? "idle" : "waiting";
    }
  };
  const arrivals: Arrival[] = [];
  // The queue grows as it is read.
  for (const run of queue) {
    const outcome = follow(run);
    if (outcome) arrivals.push({ run, outcome });
  }
  return arrivals;
}

/** Whether the observed write comes from the due one's instruction. A port may have no PC, and then its place must do. */
export function isSameWriter(due: ExpectedWrite<Executed>, { pc, kind, place }: SeenWrite): boolean {
  if (pc !== undefined) return fromHex(pc) === due.by.pc;
  return kind === due.kind && ((fromHex(place) ?? -1) & (kind === "memory" ? ~3 : -1)) >>> 0 === due.place;
}

/** The value that the run goes on with; undefined if the write is not the due one. */
export function agreedValue(machine: Machine, due: ExpectedWrite<Executed>, seen: SeenWrite): number | undefined {
  const hasOtherPc = seen.pc !== undefined && !seen.isPcInferred && fromHex(seen.pc) !== due.by.pc;
  if (seen.kind !== due.kind || hasOtherPc) return undefined;
  if (due.kind === "memory") return storeAgrees(machine, due, seen) ? due.value : undefined;
  if (fromHex(seen.place) !== due.place) return undefined;
  const { freeBits = 0, atMost } = due;
  // A digit may be x where all of its bits are free, as in a CP0 register that the CPU does not have.
  const unknown = Number(`0x${seen.value.replace(/[\da-f]/gi, "0").replace(/[^0]/g, "f")}`);
  const value = Number(`0x${seen.value.replace(/[^\da-f]/gi, "0")}`);
  if (unknown & ~freeBits) return undefined;
  return (atMost === undefined ? ((value ^ due.value) & ~freeBits) === 0 : value <= atMost) ? value : undefined;
}
