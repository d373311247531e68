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
}

/** Where the part of a trace to keep ends, and the clocks to make from there before another try is worth while. */
export interface Cut {
  readonly end: number;
  readonly refillCycles: number;
}

export class Trace {
  constructor(
    private readonly cpu: BaseCpu,
    private readonly workspace: Workspace,
    private readonly blocks: Blocks,
  ) {}

  blockOf(entry: number): Block {
    return this.blocks.at(this.workspace.get(entry + TraceEntry.Record));
  }

  pcAfter(entry: number): number {
    return this.workspace.get(entry + TraceEntry.NextPc);
  }

  /** The trace's end, or where a step of the debugger may end before that. */
  usableEnd(): number {
    return this.cpu.watcher.breakDepth >= 0 ? this.endOfStep() : this.workspace.get(At.TraceEnd);
  }

  /**
   * At a place from which the clock can take over with nothing in flight. A pipeline must run a whole block again, so that
   * its latches are full before anything can stop it.
   */
  cut(overlap: number): Cut {
    let end = this.usableEnd();
    if (overlap === 0) return { end, refillCycles: 0 };
    let refillCycles = overlap + 1;
    while (end > At.Trace) {
      const { time, canStartEmpty } = this.blockOf((end -= TraceEntry.Size));
      refillCycles += time.cycles;
      if (canStartEmpty) break;
    }
    // The pipeline starts a cycle early from instructions that were in flight, and time must still go forward.
    let cycles = 0;
    for (let entry = At.Trace; entry < end && cycles <= overlap + 1; entry += TraceEntry.Size) {
      cycles += this.blockOf(entry).time.cycles;
    }
    return cycles > overlap + 1 ? { end, refillCycles } : { end: At.Trace, refillCycles: 0 };
  }

  /** Follows the calls of the trace, and adds it up. Undefined if it is empty. */
  finish(): Progress | undefined {
    const last = this.workspace.get(At.TraceEnd) - TraceEntry.Size;
    if (last < At.Trace) return undefined;
    const { instructions, cycles, flushes, stalls } = this.takeCounts();
    this.followCalls();
    let jumping = last;
    while (jumping >= At.Trace && !this.blockOf(jumping).jump) jumping -= TraceEntry.Size;
    const lastJump = jumping < At.Trace ? undefined : this.blockOf(jumping).jumpPc;
    const { busyCycles } = this.blockOf(last).time.after;
    return { pc: this.pcAfter(last), busyCycles, instructions, cycles, flushes, stalls, lastJump };
  }

  /** Takes the entries from `first` on out of the counts. */
  uncountFrom(first: number): void {
    const { workspace } = this;
    for (let entry = first, end = workspace.get(At.TraceEnd); entry < end; entry += TraceEntry.Size) {
      const times = workspace.get(entry + TraceEntry.Record) + BlockRecord.Times;
      workspace.set(times, workspace.get(times) - 1);
    }
  }

  /** A step may end at any return to its own depth. A jump to just behind another counts as one, to be safe. */
  private endOfStep(): number {
    const { workspace, cpu } = this;
    let deeper = cpu.callDepth - cpu.watcher.breakDepth;
    for (let call = At.Calls, end = workspace.get(At.CallsEnd); call < end; call += 4) {
      const entry = workspace.get(call);
      const { jump } = this.blockOf(entry);
      if (jump === undefined || jump.dest > 0) deeper++;
      else if (jump.rs === Reg.Ra || cpu.bus.rom.opAt((this.pcAfter(entry) - jump.returnDistance) | 0).transfers)
        deeper--;
      if (deeper === 0) return entry + TraceEntry.Size;
    }
    return workspace.get(At.TraceEnd);
  }

  private takeCounts(): Pick<Progress, "instructions" | "cycles" | "flushes" | "stalls"> {
    const { workspace } = this;
    const counts = { instructions: 0, cycles: 0, flushes: 0, stalls: [] as number[] };
    for (let used = At.Used; used < workspace.get(At.UsedEnd); used += 4) {
      const record = workspace.get(used);
      const times = workspace.get(record + BlockRecord.Times);
      const { ops, time } = this.blocks.at(record);
      workspace.set(record + BlockRecord.Times, 0);
      counts.instructions += times * ops.length;
      counts.cycles += times * time.cycles;
      counts.flushes += times * time.flushes;
      for (let cause = 0; cause < time.stalls.length; cause++) {
        counts.stalls[cause] = (counts.stalls.at(cause) ?? 0) + times * time.stalls[cause];
      }
    }
    return counts;
  }

  private followCalls(): void {
    const { workspace } = this;
    const { callStack } = this.cpu;
    for (let call = At.Calls, end = workspace.get(At.CallsEnd); call < end; call += 4) {
      const entry = workspace.get(call);
      const { jump, jumpPc } = this.blockOf(entry);
      if (jump !== undefined) callStack.followWhole(jump, jumpPc, this.pcAfter(entry));
    }
  }
}
