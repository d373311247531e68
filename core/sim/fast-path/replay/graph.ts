import type { BaseCpu } from "../../base-cpu";
import { Recorder } from "./recorder";
import { Step, StepKind, type Origin, type Path, type Span } from "./steps";
import type { TimingModel } from "./timing-model";

/** About 30 MB, with their origins and spans. */
const MOST_STEPS = 1 << 17;

/** The steps that have been recorded. It grows by running the CPU's own clock, without data, the first time that it must. */
export class TimingGraph {
  private readonly origins = new Map<string, Origin>();
  private size = 0;

  constructor(
    private readonly cpu: BaseCpu,
    private readonly model: TimingModel,
  ) {}

  get isFull(): boolean {
    return this.size >= MOST_STEPS;
  }

  clear(): void {
    this.origins.clear();
    this.size = 0;
  }

  /** The model's present state. */
  origin(): Origin {
    const state = this.model.save();
    const key = state.join();
    let origin = this.origins.get(key);
    if (!origin) this.origins.set(key, (origin = { state, first: undefined }));
    return origin;
  }

  firstStep(origin: Origin): Step {
    return (origin.first ??= this.record({ origin, answers: [] }));
  }

  /** The step after an answer that the question has not had before. */
  addAnswer(question: Step, answer: number): Step {
    const { origin, answers } = question.path as Path;
    const step = this.record({ origin, answers: [...answers, answer] });
    step.answer = answer;
    step.alternative = question.next;
    return (question.next = step);
  }

  /** Adds a span's counts to the CPU's. */
  count(counts: Span["counts"], times: number): void {
    const { cpu } = this;
    const { stallCycles } = this.model;
    cpu.cycle += times * counts[0];
    cpu.fetches = (cpu.fetches + times * counts[1]) | 0;
    cpu.flushes += times * counts[2];
    cpu.stalls += times * counts[3];
    for (let cause = 0; cause < stallCycles.length; cause++) stallCycles[cause] += times * counts[4 + cause];
  }

  private counters(): number[] {
    const { cycle, fetches, flushes, stalls } = this.cpu;
    return [cycle, fetches, flushes, stalls, ...this.model.stallCycles];
  }

  /** Leaves the CPU's counters as they were, but not its latches. */
  private record(path: Path): Step {
    const { cpu, model } = this;
    const recorder = new Recorder(cpu.machine, path.answers);
    const before = this.counters();
    model.restore(path.origin.state);
    do model.clock(recorder);
    while (!recorder.isComplete());

    const { steps, isAsking, endsWithJump } = recorder;
    const counts = this.counters().map((count, index) => (count - before[index]) | 0);
    if (!isAsking) steps.push(new Step(StepKind.End));
    const last = steps[steps.length - 1];
    if (isAsking) last.path = path;
    else last.span = { counts, cycles: counts[0], endsWithJump, after: this.origin(), times: 0 };
    this.count(counts, -1);
    for (let index = 1; index < steps.length; index++) steps[index - 1].next = steps[index];
    this.size += steps.length;
    return steps[0];
  }
}
