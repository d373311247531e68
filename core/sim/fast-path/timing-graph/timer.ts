/**
 * Times a trace on a CPU with caches, a predictor or late branches, and brings those parts up to date.
 *
 * None of them can change which instructions complete, so translated code knows nothing of them. It only notes the address
 * of each load and store. But time now depends on what the parts hold, and on instructions that are fetched and then
 * flushed. So no rule is written again here: the CPU's own clock is run without data, and what it asks and tells the parts
 * is recorded as a graph. The timer follows that graph, and puts the same questions to the real parts. Only an answer that
 * is new needs the clock again.
 *
 * What the parts have been told cannot be taken back. So the timer goes from one taken jump to the next only if the
 * longest that this could take still fits, and if the trace goes on for a few instructions behind it. The clock runs
 * those, which puts a true value in every latch before anything can stop it.
 */
import { NEVER, type BaseCpu } from "../../base-cpu";
import type { Cache } from "../../system/cache";
import type { Predictor } from "../../system/predictor";
import { At, UndoEntry } from "../layout";
import type { Thresholds } from "../thresholds";
import type { Cut, Trace } from "../trace";
import type { Workspace } from "../workspace";
import { TimingGraph } from "./graph";
import { Jumps } from "./jumps";
import { Answer, Span, GraphNode, NodeKind } from "./nodes";
import type { TimingModel } from "./timing-model";

/** Those in MEM, EXE and ID when the clock takes over. */
const REFILL_INSTRUCTIONS = 3;

interface Stop {
  /** The node at which it has stopped. */
  readonly node: number;
  readonly jumpsDone: number;
  readonly cyclesLeft: number;
}

export class GraphTimer {
  private readonly graph: TimingGraph;
  private readonly jumps = new Jumps();
  /** The spans whose `Times` is above 0. */
  private readonly passed: number[] = [];
  /** The most cycles from one commit to the next. */
  private readonly longestInstruction: number;
  /** The cycles timed since the graph was empty, and the clocks to make when it next fills up too soon. */
  private cyclesTimed = 0;
  private pause: number;

  constructor(
    private readonly cpu: BaseCpu,
    model: TimingModel,
    private readonly predictor: Predictor | undefined,
    private readonly thresholds: Thresholds,
  ) {
    const { instructionCache, dataCache } = cpu.machine;
    this.graph = new TimingGraph(cpu, model, thresholds.mostNodes);
    this.pause = 2 * thresholds.recordingCost;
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
    if (!this.isInTrace(0)) return { end: At.Trace, refillCycles: 0 };
    if (!this.fits(0, cycles)) return { end: At.Trace, refillCycles: cycles };

    const { node, jumpsDone, cyclesLeft } = this.follow(workspace, cycles);
    for (const span of passed) graph.count(span);
    passed.length = 0;
    graph.leave(node);
    const last = jumpsDone - 1;
    const end = jumps.traceEnds[last];
    this.cyclesTimed += cycles - cyclesLeft;
    if (graph.isFull) return { end, refillCycles: this.startAfresh() };
    if (!this.isInTrace(jumpsDone)) return { end, refillCycles: jumps.instructions - jumps.instructionsTo[last] };
    return { end, refillCycles: this.fits(jumpsDone, cyclesLeft) ? 0 : cyclesLeft };
  }

  /** Empties the graph, and gives the clocks to make first: a program that keeps filling it is faster on the clock. */
  private startAfresh(): number {
    const { pause, cyclesTimed } = this;
    this.graph.clear();
    this.cyclesTimed = 0;
    if (cyclesTimed >= this.thresholds.recordingCost) return 0;
    this.pause = Math.min(NEVER, 2 * pause);
    return pause;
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

  /** Goes on while the next stretch may be taken. A node only names a part that the machine has. */
  private follow(workspace: Workspace, cycles: number): Stop {
    const { graph, jumps } = this;
    const { bus } = this.cpu;
    const [instructionCache, predictor] = [bus.instructionCache as Cache, this.predictor as Predictor];
    let note: number = At.Undo;
    let jump = 0;
    let cyclesLeft = cycles;
    for (let node = graph.enter(); ;) {
      const { words } = graph;
      const kind: NodeKind = words[node + GraphNode.Kind];
      const pc = words[node + GraphNode.Pc];
      const operand = words[node + GraphNode.Operand];
      let answer: number;
      switch (kind) {
        case NodeKind.Fetch:
          instructionCache.fetchInOneBlock(pc, operand);
          node += GraphNode.Size;
          continue;
        case NodeKind.Access:
          note = workspace.findNote(note);
          bus.countRamAccess(workspace.get(note + UndoEntry.OldWord), operand === 1, pc);
          note += UndoEntry.Size;
          node += GraphNode.Size;
          continue;
        case NodeKind.Branch:
          predictor.record(pc, operand === 1);
          node += GraphNode.Size;
          continue;
        case NodeKind.End:
        case NodeKind.EndWithJump: {
          const span = node + GraphNode.Size;
          if (words[span + Span.Times]++ === 0) this.passed.push(span);
          cyclesLeft -= words[span + Span.Cycles];
          if (
            kind === NodeKind.EndWithJump &&
            !(this.isInTrace(++jump) && this.fits(jump, cyclesLeft) && !graph.isFull)
          )
            return { node, jumpsDone: jump, cyclesLeft };
          node = words[node + GraphNode.Next] || graph.addNext(node);
          continue;
        }
        case NodeKind.Target:
          answer = jumps.targetOf(pc, jump + operand);
          break;
        case NodeKind.FetchWait:
          answer = instructionCache.waitFor(pc);
          break;
        case NodeKind.DataWait:
          note = workspace.findNote(note);
          answer = bus.ramWait(workspace.get(note + UndoEntry.OldWord));
          break;
        case NodeKind.Counter:
          answer = predictor.counters[predictor.entryOf(pc)] >= operand ? 1 : 0;
      }
      let entry = words[node + GraphNode.Next];
      while (entry !== 0 && words[entry + Answer.Value] !== answer) entry = words[entry + Answer.Next];
      node = entry === 0 ? graph.addAnswer(node, answer) : entry + Answer.Size;
    }
  }
}
