/** What the generated code calls as `R`. */
import { t } from "../../base/l10n";
import { tooDeep } from "../elaborate/scope";
import { VERILOG_LIMITS } from "../limits";
import { errorAt } from "../syntax/problems";
import { applyBinary, PURE_FUNCTIONS } from "../values/operators";
import { appoint, type Agenda } from "./agenda";
import type { Tables } from "./compile/unit";
import { cellsOf, PAGED, type Slot } from "./layout";
import type { Storage } from "./storage";
import type { SystemTasks } from "./system-tasks";
import { logicOf, numberOfWords, parityOf, selectWords, wordsOf, type Words } from "./words";

export const ENDLESS_LOOP = "endless-loop";

type Frame = readonly (readonly [at: number, numbers: Int32Array])[];

export class Runtime {
  readonly parityOf = parityOf;
  readonly numberOfWords = numberOfWords;
  readonly selectWords = selectWords;
  agenda: Agenda = { time: 0, future: [], strobes: [] };
  /** Of the calls of recursive functions. */
  depth = 0;

  constructor(
    private readonly tables: Tables,
    private readonly slots: readonly Slot[],
    private readonly storage: Storage,
    private readonly tasks: SystemTasks,
  ) {}

  operate(index: number, words: Words): Words {
    const node = this.tables.operations[index];
    if (node.kind === "pure") return wordsOf(PURE_FUNCTIONS[node.name](logicOf(words, node.operand.width)));
    if (node.kind !== "binary") return words;
    const { operator, left, right } = node;
    const [a, b] = [logicOf(words, left.width), logicOf(words, right.width, 2 * cellsOf(left.width))];
    return wordsOf(applyBinary(operator, a, b, left.isSigned, right.isSigned));
  }

  call(index: number, words: Words): Words {
    return this.tasks.call(index, words);
  }

  sleep(entry: number, ticks: number): void {
    appoint(this.agenda, ticks, entry);
  }

  reschedule(entry: number, ticks: number): void {
    this.agenda.future = this.agenda.future.filter(({ work }) => work !== entry);
    appoint(this.agenda, ticks, entry);
  }

  /** Puts off the non-blocking assignments that came after the first `earlier`. */
  delayWrites(earlier: number, ticks: number): void {
    if (ticks === 0) return;
    appoint(this.agenda, ticks, this.storage.copyPending(earlier));
    this.storage.pendingCount = earlier;
  }

  strobe(entry: number): void {
    this.agenda.strobes.push(entry);
  }

  monitor(entry: number): void {
    this.agenda.monitor = entry;
    if (this.tasks.state.monitored) this.tasks.update({ monitored: undefined });
  }

  /** Saves the variables of an automatic function that is called while it runs. */
  enter(place: number, ids: readonly number[]): Frame {
    if (++this.depth > VERILOG_LIMITS.depth) throw tooDeep(this.tables.places[place]);
    const flat = ids.map((id) => this.slots[id]).filter(({ start }) => start < PAGED);
    return flat.map(({ start, cells, length }) => [
      2 * start,
      this.storage.numbers.slice(2 * start, 2 * (start + cells * length)),
    ]);
  }

  leave(frame: Frame): void {
    this.depth--;
    for (const [at, numbers] of frame) this.storage.numbers.set(numbers, at);
  }

  neverEnds(place: number): never {
    throw errorAt(
      this.tables.places[place],
      ENDLESS_LOOP,
      t(
        "This runs on without waiting, and was stopped at the limit of {0} rounds. See that its counter is wide enough to reach its end, and that an always has its @.",
        VERILOG_LIMITS.loopRounds,
      ),
    );
  }
}
