/** Reads the trace that translated code has left: how much of it to keep, and what that part took. */
import { Reg } from "../../isa/registers";
import type { BaseCpu } from "../base-cpu";
import type { Block, Blocks } from "./blocks";
import { At, BlockRecord, TraceEntry } from "./layout";
import type { Workspace } from "./workspace";

/** An instruction before which all is complete, and nothing is in flight that could hold it up but the multiplier. */
export interface Entry {
  readonly pc: number;
  readonly serial: number;
  /** The cycle in which it is first decoded. */
  readonly cycle: number;
  readonly busyCycles: number;
}

/** What has been run, and the next such instruction. */
export interface Progress extends Pick<Entry, "pc" | "busyCycles"> {
  readonly instructions: number;
  readonly cycles: number;
  readonly flushes: number;
  readonly stalls: readonly number[];
  readonly lastJump: number | undefined;
  /** The clocks that a pipeline now needs for the block behind, and until what follows that has left it. */
  readonly refillCycles: number;
}

export class Trace {
  constructor(
    private readonly cpu: BaseCpu,
    private readonly workspace: Workspace,
    private readonly blocks: Blocks,
  ) {}

  /** The newest entry, if there is one. */
  get last(): number | undefined {
    const end = this.workspace.get(At.TraceEnd);
    return end > At.Trace ? end - TraceEntry.Size : undefined;
  }

  blockOf(entry: number): Block {
    return this.blocks.at(this.workspace.get(entry + TraceEntry.Record));
  }

  pcAfter(entry: number): number {
    return this.workspace.get(entry + TraceEntry.NextPc);
  }

  /** Cuts the trace back to where the clock can take over, and follows its calls. Undefined if nothing is left. */
  finish(overlap: number): Progress | undefined {
    if (this.cpu.watcher.breakDepth >= 0) this.dropPastEndOfStep();
    const refillCycles = overlap > 0 ? this.dropToEmptyStart() + overlap + 1 : 0;
    const { last } = this;
    const { instructions, cycles, flushes, stalls } = this.takeCounts();
    // A pipeline starts again a cycle early, and time must still have gone forward.
    if (last === undefined || (overlap > 0 && cycles <= overlap + 1)) {
      this.workspace.set(At.TraceEnd, At.Trace);
      return undefined;
    }
    this.followCalls(last);
    let jumping = last;
    while (jumping >= At.Trace && !this.blockOf(jumping).jump) jumping -= TraceEntry.Size;
    const lastJump = jumping < At.Trace ? undefined : this.blockOf(jumping).jumpPc;
    const { busyCycles } = this.blockOf(last).time.after;
    return { pc: this.pcAfter(last), busyCycles, instructions, cycles, flushes, stalls, lastJump, refillCycles };
  }

  private dropFrom(first: number): void {
    const { workspace } = this;
    for (let entry = first; entry < workspace.get(At.TraceEnd); entry += TraceEntry.Size) {
      const times = workspace.get(entry + TraceEntry.Record) + BlockRecord.Times;
      workspace.set(times, workspace.get(times) - 1);
    }
    workspace.set(At.TraceEnd, first);
  }

  /** A step may end at any return to its own depth. A jump to just behind another counts as one, to be safe. */
  private dropPastEndOfStep(): void {
    const { workspace, cpu } = this;
    let deeper = cpu.callDepth - cpu.watcher.breakDepth;
    for (let call = At.Calls, end = workspace.get(At.CallsEnd); call < end; call += 4) {
      const entry = workspace.get(call);
      const { jump } = this.blockOf(entry);
      if (jump === undefined || jump.dest > 0) deeper++;
      else if (jump.rs === Reg.Ra || cpu.bus.rom.opAt((this.pcAfter(entry) - jump.returnDistance) | 0).transfers)
        deeper--;
      if (deeper === 0) return this.dropFrom(entry + TraceEntry.Size);
    }
  }

  /** Drops the last block that an empty pipeline can run, and all after it, for the clock to run. Gives their cycles. */
  private dropToEmptyStart(): number {
    let cycles = 0;
    for (let { last } = this; last !== undefined; { last } = this) {
      const { time, canStartEmpty } = this.blockOf(last);
      this.dropFrom(last);
      cycles += time.cycles;
      if (canStartEmpty) break;
    }
    return cycles;
  }

  private takeCounts(): Pick<Progress, "instructions" | "cycles" | "flushes" | "stalls"> {
    const { workspace } = this;
    const counts = { instructions: 0, cycles: 0, flushes: 0, stalls: [] as number[] };
    for (let used = At.Used; used < workspace.get(At.UsedEnd); used += 4) {
      const record = workspace.get(used);
      const times = workspace.get(record + BlockRecord.Times);
      const { instructions, time } = this.blocks.at(record);
      workspace.set(record + BlockRecord.Times, 0);
      counts.instructions += times * instructions;
      counts.cycles += times * time.cycles;
      counts.flushes += times * time.flushes;
      for (let cause = 0; cause < time.stalls.length; cause++) {
        counts.stalls[cause] = (counts.stalls.at(cause) ?? 0) + times * time.stalls[cause];
      }
    }
    return counts;
  }

  private followCalls(last: number): void {
    const { workspace } = this;
    const { callStack } = this.cpu;
    for (let call = At.Calls, end = workspace.get(At.CallsEnd); call < end && workspace.get(call) <= last; call += 4) {
      const entry = workspace.get(call);
      const { jump, jumpPc } = this.blockOf(entry);
      if (jump !== undefined) callStack.followWhole(jump, jumpPc, this.pcAfter(entry));
    }
  }
}
