import { At, TraceEntry } from "../layout";
import type { Trace } from "../trace";

const MOST_JUMPS = (At.LongestTrace - At.Trace) / TraceEntry.Size;

/** The taken jumps of a trace, in order. Each ends a stretch: the instructions since the one before, with its delay slot. */
export class Jumps {
  count = 0;
  /** In the whole trace. */
  instructions = 0;
  private readonly pcs = new Int32Array(MOST_JUMPS);
  private readonly targets = new Int32Array(MOST_JUMPS);
  /** By jump: the instructions up to the end of its stretch, and where the trace then ends. */
  readonly instructionsTo = new Int32Array(MOST_JUMPS);
  readonly traceEnds = new Int32Array(MOST_JUMPS);

  read(trace: Trace, end: number): void {
    let [count, instructions] = [0, 0];
    for (let entry = At.Trace; entry < end; entry += TraceEntry.Size) {
      const { ops, jump, jumpPc } = trace.blockOf(entry);
      instructions += ops.length;
      if (jump === undefined) continue;
      this.pcs[count] = jumpPc;
      this.targets[count] = trace.pcAfter(entry);
      this.instructionsTo[count] = instructions;
      this.traceEnds[count++] = entry + TraceEntry.Size;
    }
    this.count = count;
    this.instructions = instructions;
  }

  /** Where a branch in the stretch of a jump goes. If it is not taken, its own address: no trace has a jump to itself. */
  targetOf(pc: number, jump: number): number {
    return jump < this.count && this.pcs[jump] === pc ? this.targets[jump] : pc;
  }
}
