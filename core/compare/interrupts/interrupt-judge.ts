/**
 * Judges the writes of a CPU with interrupts. Correct CPUs differ in their stalls, and so in where an interrupt lands: the
 * question is whether some legal run makes these writes.
 *
 * `runs` are all the legal runs that have made the writes so far. For each new write they go on, forking wherever an
 * interrupt may come, to their next write; those whose write is another die. Runs in one state are merged, which ends
 * waiting loops and handlers that write nothing. Of the dead, only the one that explains most is kept, for the report.
 *
 * A store may be printed ahead of the register write before it. So the runs from before a store are kept for one more
 * line, and are then tried on the two lines the other way round.
 */
import { hex } from "../../base/bits";
import { t } from "../../base/l10n";
import { originAt } from "../../machine/program";
import { isDevice } from "../../sim/models/buaa-p7/exceptions";
import type { Result } from "../comparison";
import { fromHex } from "../digits";
import type { SeenWrite, WriteKind } from "../log/writes";
import type { Reference } from "../reference";
import type { ObservedEnd, WriteJudge } from "../write-judge";
import { fetchedOf, likelier, type DeadEnd } from "./blame";
import { describeDeadEnd } from "./difference";
import { LegalRun, Setting } from "./legal-run";
import { agreedValue, arrivalsOf, Visited, type Arrival } from "./search";
import { itemsOf } from "./trail";

/** The course's bench neither makes nor prints a store from here up. */
const BENCH_MEMORY = 0x4000;
/** A program that runs this long is taken to be endless. It is far more than a Verilog simulator is given. */
const ENDLESS_CYCLES = 5_000_000;
/** A CPU is stuck once it has been silent for this many cycles for each instruction or count that is due, and a bit more. */
const PATIENCE = { factor: 4, cycles: 128 };

/** Runs that have made the same observed writes, and how many of each kind those are. */
interface Frontier {
  readonly runs: readonly LegalRun[];
  readonly registerWrites: number;
  readonly stores: number;
}

export class InterruptJudge implements WriteJudge {
  result: Result | undefined;
  private frontier: Frontier;
  /** If the last line was a store: that store, and the runs from before it. */
  private setAside: { readonly store: SeenWrite; readonly before: Frontier } | undefined;
  private best: DeadEnd | undefined;
  /** The addresses of the instructions whose writes have been observed. */
  private readonly checked = new Set<number>();
  private hasUnalignedStores = false;

  constructor(
    private readonly model: Reference,
    private readonly kinds: readonly WriteKind[],
    private readonly required: ReadonlySet<string>,
  ) {
    this.frontier = { runs: [new LegalRun(new Setting(model.program, required))], registerWrites: 0, stores: 0 };
  }

  accept(seen: SeenWrite): void {
    const place = fromHex(seen.place) ?? -1;
    const isUnlogged = seen.kind === "register" ? place === 0 : seen.isPort ? place >= BENCH_MEMORY : isDevice(place);
    if (this.result || isUnlogged) return;
    const { frontier: before, setAside } = this;
    const inOrder = this.advance(before, seen);
    const swapped =
      setAside && seen.kind === "register" && this.advance(this.advance(setAside.before, seen), setAside.store);
    const runs = merged([...inOrder.runs, ...(swapped ? swapped.runs : [])]);
    this.frontier = { ...inOrder, runs };
    this.setAside = seen.kind === "memory" && before.runs.length > 0 ? { store: seen, before } : undefined;
    if (runs.length === 0 && !this.setAside) this.result = this.failure();
  }

  private advance({ runs, registerWrites, stores }: Frontier, seen: SeenWrite): Frontier {
    const survivors: LegalRun[] = [];
    for (const arrival of arrivalsOf(runs, this.kinds, this.model.maxCycles)) {
      const { run } = arrival;
      const due = run.due.at(0);
      const value = due && agreedValue(this.model.program.machine, due, seen);
      if (!due || value === undefined) {
        this.best = likelier(this.best, { ...arrival, seen, at: seen.at, registerWrites, stores });
        continue;
      }
      this.checked.add(due.by.pc);
      this.hasUnalignedStores ||= !seen.isPort && fromHex(seen.place) !== due.place;
      run.agree(value);
      survivors.push(run);
    }
    const isStore = seen.kind === "memory";
    return { runs: survivors, registerWrites: registerWrites + Number(!isStore), stores: stores + Number(isStore) };
  }

  finish(end: ObservedEnd): Result {
    return (this.result ??= this.frontier.runs.length === 0 ? this.failure() : this.conclude(end));
  }

  private conclude(end: ObservedEnd): Result {
    const { runs, ...counts } = this.frontier;
    const arrivals = arrivalsOf(runs, this.kinds, this.model.maxCycles);
    const same = (run: LegalRun, ...notes: string[]): Result => this.resultOf("same", { run, ...counts }, notes);
    const ended = arrivals.find(({ outcome }) => outcome === "end" || outcome === "idle");
    const unfinished = arrivals.filter(({ outcome }) => outcome !== "waiting");
    if (ended || unfinished.length === 0) return same(ended?.run ?? runs[0]);

    const at = end.format === "vcd" ? end.at : undefined;
    this.best = unfinished.reduce<DeadEnd | undefined>(
      (best, one) => likelier(best, { ...one, ...counts, at }),
      undefined,
    );
    if (this.best?.outcome !== "write") return this.failure();
    if (end.format === "vcd") {
      const isShort = end.silentCycles <= PATIENCE.factor * longestWait(runs[0], arrivals) + PATIENCE.cycles;
      if (isShort) return { ...same(runs[0], t("The waveform ends before the program does.")), stoppedEarly: true };
    } else if (this.checked.has(this.best.run.due[0].by.pc) && this.isEndless()) {
      return same(runs[0], t("The program does not end, so it was compared as far as your file goes."));
    }
    return this.failure();
  }

  private isEndless(): boolean {
    const cpu = this.model.start();
    return cpu.run(Math.min(ENDLESS_CYCLES, this.model.maxCycles + 1)) !== "ended";
  }

  /** Every run has died. */
  private failure(): Result {
    const { model } = this;
    const best = this.best as DeadEnd;
    const { stop } = best.run;
    if (best.outcome === "limit") {
      const note = t("The model has reached its limit of {0} cycles. Raise --max-cycles to go on.", model.maxCycles);
      return this.resultOf("limit", best, [note]);
    }
    if (stop?.reason === "fault") {
      const line = originAt(model.program, stop.at)?.span;
      const place = line ? `${line.file}:${line.line}` : hex(stop.at);
      return this.resultOf("fault", best, [t("The model stops at {0}: {1}", place, stop.why)]);
    }
    return { ...this.resultOf("different", best, []), difference: describeDeadEnd(model, best, this.required) };
  }

  private resultOf(
    verdict: Result["verdict"],
    { run, registerWrites, stores }: Pick<DeadEnd, "run" | "registerWrites" | "stores">,
    notes: string[],
  ): Result {
    if (this.hasUnalignedStores) {
      notes.push(t("Some stores show a byte's own address. A course's judge wants the word's address."));
    }
    const writes = registerWrites + stores;
    return { verdict, writes, registerWrites, stores, notes: [...notes, ...inferenceNotes(this.model, run)] };
  }
}

function merged(runs: readonly LegalRun[]): readonly LegalRun[] {
  if (runs.length < 2) return runs;
  const visited = new Visited();
  return runs.filter((run) => !visited.covering(run));
}

/** In instructions, and counts of a timer: how long a correct CPU may take over its next write. */
function longestWait(from: LegalRun, arrivals: readonly Arrival[]): number {
  const waitOf = ({ run, outcome }: Arrival): number =>
    run.instructions - from.instructions + (outcome === "waiting" ? (run.timerWait ?? 0) : 0);
  return arrivals.reduce((longest, arrival) => Math.max(longest, waitOf(arrival)), 0);
}

/** One for each victim, in the order in which they were first met. */
function inferenceNotes(model: Reference, run: LegalRun): string[] {
  const victims = itemsOf(run.trail.inferred);
  const times = new Map<number, number>();
  for (const { pc } of victims) times.set(pc, (times.get(pc) ?? 0) + 1);
  return [...new Map(victims.map((victim) => [victim.pc, victim])).values()].map((victim) => {
    const [place, count] = [model.mention(fetchedOf(victim)), times.get(victim.pc) ?? 1];
    return count === 1
      ? t("An interrupt was inferred at {0}.", place)
      : t("{0} interrupts were inferred at {1}.", count, place);
  });
}
