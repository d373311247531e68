import type { BaseCpu } from "../../base-cpu";
import { Recorder } from "./recorder";
import { Answer, Span, GraphNode, NodeKind } from "./nodes";
import type { TimingModel } from "./timing-model";

/** A state of the timing model just after a commit, or where the fast path took over. */
interface Origin {
  readonly state: readonly number[];
  firstNode: number;
}

/** The way to a question. With it, the clock can be run to there again. */
interface Path {
  readonly origin: Origin;
  readonly answers: readonly number[];
}

/** The nodes that have been recorded. It grows by running the CPU's own clock, without data, the first time that it must. */
export class TimingGraph {
  /** Nodes, answers and spans, each known by the index of its first word. Recording may replace the array. */
  words = new Int32Array(1024);
  /** No index is 0. */
  private length = 1;
  private nodes = 0;
  private readonly origins = new Map<string, Origin>();
  private readonly pathsByQuestion = new Map<number, Path>();
  private readonly originsByEnd = new Map<number, Origin>();

  constructor(
    private readonly cpu: BaseCpu,
    private readonly model: TimingModel,
    private readonly mostNodes: number,
  ) {}

  get isFull(): boolean {
    return this.nodes >= this.mostNodes;
  }

  clear(): void {
    for (const map of [this.origins, this.pathsByQuestion, this.originsByEnd]) map.clear();
    this.length = 1;
    this.nodes = 0;
  }

  /** The first node from the model's present state. */
  enter(): number {
    return this.firstNode(this.origin());
  }

  /** Puts the model in the state behind an end. */
  leave(end: number): void {
    this.model.restore((this.originsByEnd.get(end) as Origin).state);
  }

  /** The node behind an end that has not been passed before. */
  addNext(end: number): number {
    const node = this.firstNode(this.originsByEnd.get(end) as Origin);
    this.words[end + GraphNode.Next] = node;
    return node;
  }

  /** The node behind an answer that the question has not had before. */
  addAnswer(question: number, answer: number): number {
    const { origin, answers } = this.pathsByQuestion.get(question) as Path;
    const entry = this.append([answer, 0]);
    // At the end of the list, since the answers that come first are mostly the usual ones.
    let link = question + GraphNode.Next;
    while (this.words[link] !== 0) link = this.words[link] + Answer.Next;
    this.words[link] = entry;
    return this.record({ origin, answers: [...answers, answer] });
  }

  /** Adds a span to the CPU's counters, as often as it has been passed. */
  count(span: number): void {
    this.addToCounters(this.words, span, this.words[span + Span.Times]);
    this.words[span + Span.Times] = 0;
  }

  private addToCounters(words: ArrayLike<number>, span: number, times: number): void {
    const { cpu } = this;
    const { stallCycles } = this.model;
    cpu.cycle += times * words[span + Span.Cycles];
    cpu.fetches = (cpu.fetches + times * words[span + Span.Fetches]) | 0;
    cpu.flushes += times * words[span + Span.Flushes];
    cpu.stalls += times * words[span + Span.Stalls];
    for (let cause = 0; cause < stallCycles.length; cause++) {
      stallCycles[cause] += times * words[span + Span.StallsByCause + cause];
    }
  }

  /** In the order of a span's words. */
  private counters(): number[] {
    const { cycle, fetches, flushes, stalls } = this.cpu;
    return [0, cycle, fetches, flushes, stalls, ...this.model.stallCycles];
  }

  private origin(): Origin {
    const state = this.model.save();
    const key = state.join();
    let origin = this.origins.get(key);
    if (!origin) this.origins.set(key, (origin = { state, firstNode: 0 }));
    return origin;
  }

  private firstNode(origin: Origin): number {
    return (origin.firstNode ||= this.record({ origin, answers: [] }));
  }

  /** Leaves the CPU's counters as they were, but not its latches. */
  private record(path: Path): number {
    const { cpu, model } = this;
    const recorder = new Recorder(cpu.machine, path.answers);
    const before = this.counters();
    model.restore(path.origin.state);
    do model.clock(recorder);
    while (!recorder.isComplete());

    const span = this.counters().map((count, index) => (count - before[index]) | 0);
    const first = this.append(recorder.words);
    if (recorder.isAsking) this.pathsByQuestion.set(this.length - GraphNode.Size, path);
    else {
      const kind = recorder.endsWithJump ? NodeKind.EndWithJump : NodeKind.End;
      this.originsByEnd.set(this.append([kind, 0, 0, 0, ...span]), this.origin());
    }
    this.addToCounters(span, 0, -1);
    this.nodes += recorder.words.length / GraphNode.Size + (recorder.isAsking ? 0 : 1);
    return first;
  }

  private append(words: readonly number[]): number {
    const at = this.length;
    this.length += words.length;
    if (this.length > this.words.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.words);
      this.words = larger;
    }
    this.words.set(words, at);
    return at;
  }
}
