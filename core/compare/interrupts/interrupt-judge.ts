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
import { agreedValue, arrivalsOf, isSameWriter, Visited, type Arrival } from "./search";
import { itemsOf } from "./trail";

/** The course's bench neither makes nor prints a store from here up. */
const BENCH_MEMORY = 0x4000;
/** A program that runs this long is taken to be endless. It is far more than a Verilog simulator is given. */
const ENDLESS_CYCLES = 5_000_000;
/** A CPU is stuck once it has been silent for this many cycles for each instruction or count that is due, and a bit more. */
const PATIENCE = { factor: 4, cycles: 64 };

export class InterruptJudge implements WriteJudge {
  result: Result | undefined;
  private runs: readonly LegalRun[];
  /** If the last line was a store: that store, and the runs from before it. */
  private setAside: { readonly store: SeenWrite; readonly before: readonly LegalRun[] } | undefined;
  private best: DeadEnd | undefined;
  /** The addresses of the instructions whose writes have been observed. */
  private readonly checked = new Set<number>();
  private hasUnalignedStores = false;

  constructor(
    private readonly model: Reference,
    private readonly kinds: readonly WriteKind[],
    private readonly required: ReadonlySet<string>,
  ) {
    this.runs = [new LegalRun(new Setting(model.program, required))];
  }

  accept(seen: SeenWrite): void {
    const place = fromHex(seen.place) ?? -1;
    const isUnlogged = seen.kind === "register" ? place === 0 : seen.isPort ? place >= BENCH_MEMORY : isDevice(place);
    if (this.result || isUnlogged) return;
    const { runs: before, setAside } = this;
    // What a port shows again may be one write that it holds, or a second write.
    if (seen.isRepeat) return void (this.runs = merged([...before, ...this.advance(before, seen)]));
    const inOrder = this.advance(before, seen);
    const mayBeSwapped = setAside && seen.kind === "register";
    const swapped = mayBeSwapped ? this.advance(this.advance(setAside.before, seen), setAside.store, true) : [];
    this.runs = merged([...inOrder, ...swapped]);
    this.setAside = seen.kind === "memory" && before.length > 0 ? { store: seen, before } : undefined;
    if (this.runs.length === 0 && !this.setAside) this.result = this.failure();
  }

  private advance(runs: readonly LegalRun[], seen: SeenWrite, isSetAside = false): LegalRun[] {
    const survivors: LegalRun[] = [];
    for (const arrival of arrivalsOf(runs, this.kinds, this.model.maxCycles)) {
      const { run } = arrival;
      const due = run.due.at(0);
      const value = due && agreedValue(this.model.program.machine, due, seen);
      if (!due || value === undefined) {
        // A store was printed early only if its instruction comes next: as the writer, or as the victim of an exception.
        // Any other is to blame where it was printed.
        const isMisplaced = isSetAside && !(due && isSameWriter(due, seen)) && !run.trail.hasJustEntered;
        if (!seen.isRepeat && !isMisplaced) this.best = likelier(this.best, { ...arrival, seen, at: seen.at });
        continue;
      }
      this.checked.add(due.by.pc);
      this.hasUnalignedStores ||= !seen.isPort && fromHex(seen.place) !== due.place;
      run.agree(value);
      survivors.push(run);
    }
    return survivors;
  }

  finish(end: ObservedEnd): Result {
    return (this.result ??= this.runs.length === 0 ? this.failure() : this.conclude(end));
  }

  private conclude(end: ObservedEnd): Result {
    const { runs } = this;
    const [first] = runs;
    const arrivals = arrivalsOf(runs, this.kinds, this.model.maxCycles);
    const ended = arrivals.find(({ outcome }) => outcome === "end" || outcome === "idle");
    const unfinished = arrivals.filter(({ outcome }) => outcome !== "waiting");
    if (ended || unfinished.length === 0) return this.resultOf("same", ended?.run ?? first);

    const at = end.format === "vcd" ? end.at : undefined;
    const best = (this.best = unfinished.map((one): DeadEnd => ({ ...one, at })).reduce(likelier));
    if (best.outcome !== "write") return this.failure();
    const { by } = best.run.due[0];
    const patience = PATIENCE.factor * longestWait(first, arrivals) + PATIENCE.cycles;
    const isCutShort = end.format === "vcd" && end.silentCycles <= patience;
    if ((isCutShort || end.format === "log") && this.checked.has(by.pc) && this.isEndless()) {
      return this.resultOf("same", first, t("The program does not end, so it was compared as far as your file goes."));
    }
    if (!isCutShort) return this.failure();
    const note = t(
      "The waveform ends before the write of {0}. Simulate for longer.",
      this.model.mention(fetchedOf(by)),
    );
    return { ...this.resultOf("same", first, note), stoppedEarly: true };
  }

  private isEndless(): boolean {
    const cpu = this.model.start();
    return cpu.run(Math.min(ENDLESS_CYCLES, this.model.maxCycles + 1)) !== "ended";
  }

  /** Every run has died. */
  private failure(): Result {
    const { model } = this;
    const best = this.best as DeadEnd;
    const { run, seen } = best;
    const { stop } = run;
    if (stop?.reason === "end" && seen && fromHex(seen.place) === undefined) {
      return this.resultOf("same", run, t("Your ROM holds x beyond the program, so the comparison ends there."));
    }
    if (best.outcome === "limit") {
      const note = t("The model has reached its limit of {0} cycles. Raise --max-cycles to go on.", model.maxCycles);
      return this.resultOf("limit", run, note);
    }
    if (stop?.reason === "fault") {
      const line = originAt(model.program, stop.at)?.span;
      const place = line ? `${line.file}:${line.line}` : hex(stop.at);
      return this.resultOf("fault", run, t("The model stops at {0}: {1}", place, stop.why));
    }
    return { ...this.resultOf("different", run), difference: describeDeadEnd(model, best, this.required) };
  }

  private resultOf(verdict: Result["verdict"], run: LegalRun, ...notes: string[]): Result {
    if (this.hasUnalignedStores) {
      notes.push(t("Some stores show a byte's own address. A course's judge wants the word's address."));
    }
    const { registerWrites, stores } = run.trail;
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
