/**
 * Times a trace on a CPU with caches, a predictor or late branches, and brings those parts up to date.
 *
 * None of them can change which instructions complete, so translated code knows nothing of them. It only notes the address
 * of each load and store. But time now depends on what the parts hold, and on instructions that are fetched and then
 * flushed. So no rule is written again here: the CPU's own clock is run without data, and what it asks and tells the parts
 * is recorded as a graph. A replay follows that graph, and puts the same questions to the real parts. Only an answer that
 * is new needs the clock again.
 *
 * What the parts have been told cannot be taken back. So a replay goes from one taken jump to the next only if the
 * longest that this could take still fits, and if the trace goes on for a few instructions behind it. The clock runs
 * those, which puts a true value in every latch before anything can stop it.
 */
import type { BaseCpu } from "../../base-cpu";
import type { Cache } from "../../system/cache";
import type { Predictor } from "../../system/predictor";
import { At, UndoEntry } from "../layout";
import type { Cut, Trace } from "../trace";
import type { Workspace } from "../workspace";
import { TimingGraph } from "./graph";
import { Jumps } from "./jumps";
import { StepKind, type Origin, type Span, type Step } from "./steps";
import type { TimingModel } from "./timing-model";

/** Those in MEM, EXE and ID when the clock takes over. */
const REFILL_INSTRUCTIONS = 3;

interface Stop {
  readonly state: Origin["state"];
  readonly jumpsDone: number;
  readonly cyclesLeft: number;
}

export class Replay {
  private readonly graph: TimingGraph;
  private readonly jumps = new Jumps();
  /** The spans whose `times` is above 0. */
  private readonly passed: Span[] = [];
  /** The most cycles from one commit to the next. */
  private readonly longestInstruction: number;

  constructor(
    private readonly cpu: BaseCpu,
    private readonly model: TimingModel,
    private readonly predictor: Predictor | undefined,
  ) {
    const { instructionCache, dataCache } = cpu.machine;
    this.graph = new TimingGraph(cpu, model);
    this.longestInstruction =
      model.longestInstruction + (instructionCache?.missPenalty ?? 0) + (dataCache?.missPenalty ?? 0);
  }

  /**
   * Takes the CPU's counters, parts and control through as much of the trace as is sure to fit in `cycles`. Unless that is
   * none of it, the latches must then be filled.
   */
  run(trace: Trace, workspace: Workspace, cycles: number): Cut {
    const { graph, jumps, passed } = this;
    jumps.read(trace, trace.usableEnd());
    if (graph.isFull) graph.clear();
    if (!this.isInTrace(0)) return { end: At.Trace, refillCycles: 0 };
    if (!this.fits(0, cycles)) return { end: At.Trace, refillCycles: cycles };

    const { state, jumpsDone, cyclesLeft } = this.follow(graph.origin(), workspace, cycles);
    for (const span of passed) {
      graph.count(span.counts, span.times);
      span.times = 0;
    }
    passed.length = 0;
    this.model.restore(state);
    const last = jumpsDone - 1;
    const end = jumps.traceEnds[last];
    if (!this.isInTrace(jumpsDone)) return { end, refillCycles: jumps.instructions - jumps.instructionsTo[last] };
    return { end, refillCycles: this.fits(jumpsDone, cyclesLeft) ? 0 : cyclesLeft };
  }

  /** Whether the trace has the stretch up to a jump, and the refill behind it. */
  private isInTrace(jump: number): boolean {
    const { count, instructions, instructionsTo } = this.jumps;
    return jump < count && instructionsTo[jump] + REFILL_INSTRUCTIONS <= instructions;
  }

  /** Whether those are sure to end within `cycles`. */
  private fits(jump: number, cycles: number): boolean {
    const { instructionsTo } = this.jumps;
    const length = instructionsTo[jump] - (jump > 0 ? instructionsTo[jump - 1] : 0);
    // One more, as a branch waits for the fetch of its delay slot.
    return (length + REFILL_INSTRUCTIONS + 1) * this.longestInstruction <= cycles;
  }

  /** Goes on while the next stretch may be taken. A step only names a part that the machine has. */
  private follow(start: Origin, workspace: Workspace, cycles: number): Stop {
    const { graph, jumps } = this;
    const { bus } = this.cpu;
    const [instructionCache, predictor] = [bus.instructionCache as Cache, this.predictor as Predictor];
    let note: number = At.Undo;
    let jump = 0;
    let cyclesLeft = cycles;
    for (let step = graph.firstStep(start); ;) {
      let answer: number;
      switch (step.kind) {
        case StepKind.Fetch:
          instructionCache.fetchInOneBlock(step.pc, step.operand);
          step = step.next as Step;
          continue;
        case StepKind.Access:
          note = workspace.findNote(note);
          bus.countRamAccess(workspace.get(note + UndoEntry.OldWord), step.operand === 1, step.pc);
          note += UndoEntry.Size;
          step = step.next as Step;
          continue;
        case StepKind.Branch:
          predictor.record(step.pc, step.operand === 1);
          step = step.next as Step;
          continue;
        case StepKind.End: {
          const span = step.span as Span;
          if (span.times++ === 0) this.passed.push(span);
          cyclesLeft -= span.cycles;
          if (span.endsWithJump && !(this.isInTrace(++jump) && this.fits(jump, cyclesLeft) && !graph.isFull))
            return { state: span.after.state, jumpsDone: jump, cyclesLeft };
          step = step.next ??= graph.firstStep(span.after);
          continue;
        }
        case StepKind.Target:
          answer = jumps.targetOf(step.pc, jump + step.operand);
          break;
        case StepKind.FetchWait:
          answer = instructionCache.waitFor(step.pc);
          break;
        case StepKind.DataWait:
          note = workspace.findNote(note);
          answer = bus.ramWait(workspace.get(note + UndoEntry.OldWord));
          break;
        case StepKind.Counter:
          answer = predictor.counters[step.operand];
      }
      let next = step.next;
      while (next !== undefined && next.answer !== answer) next = next.alternative;
      step = next ?? graph.addAnswer(step, answer);
    }
  }
}
