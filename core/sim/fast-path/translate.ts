/**
 * A page of the program as one WebAssembly function, which runs from a pc in the page until it must return. Any instruction can
 * be jumped to, and falls through to the next. A block, the instructions from one taken jump to the next, ends by finding
 * its record, which has its cycles, and adding that to the trace.
 */
import type { Machine } from "../../machine/machine";
import type { Op } from "../execute/op";
import { At, BlockRecord, TraceEntry } from "./layout";
import { MachineCode, type PlainRam } from "./machine-code";
import { whenItApplies, writeOperation } from "./operations";
import { FunctionBody, W, type Label } from "./wasm";

export const PAGE_BYTES = 1024;

/** Why a page has returned. */
export enum Return {
  /** The next block starts in another page. */
  LeftPage,
  /** Between two blocks: at a limit, or before something that the clock must run. */
  Stopped,
  /** In the middle of a block, whose writes so far must be taken back. */
  GaveUp,
}

export type Page = (pc: number) => Return;

export interface PageSource {
  readonly machine: Machine;
  readonly ram: PlainRam;
  /** Undefined where the clock must run the word. */
  opAt(pc: number): Op | undefined;
  /** The exit, in the workspace, of a block that ends with the instruction at `last`, after a jump at `jump`. */
  exitAt(last: number, jump?: number): number;
  /** Makes the record of a block that is new, and gives its address; or 0 if there is no room. */
  readonly addBlock: (exit: number, start: number, state: number) => number;
}

const PC = FunctionBody.ARGUMENT;

class PageWriter {
  readonly code: MachineCode;
  private readonly locals: Record<"traceEnd" | "state" | "cyclesLeft" | "exit" | "nextPc" | "record", number>;
  private blockEnded: Label = 0;

  constructor(private readonly source: PageSource) {
    this.code = new MachineCode(source.ram);
    const [traceEnd, state, cyclesLeft, exit, nextPc, record] = Array.from({ length: 6 }, () => this.code.newLocal());
    this.locals = { traceEnd, state, cyclesLeft, exit, nextPc, record };
  }

  write(base: number): void {
    const { code } = this;
    const { traceEnd, state, cyclesLeft } = this.locals;
    const carried = [
      [At.Pc, PC],
      [At.TraceEnd, traceEnd],
      [At.UndoEnd, code.undoEnd],
      [At.State, state],
      [At.CyclesLeft, cyclesLeft],
    ];
    for (const [at, local] of carried) code.word(at).set(local);
    const done = code.open(W.Block, true);
    const [leave, stop, giveUp] = [0, 1, 2].map(() => code.open(W.Block));
    code.giveUp = giveUp;
    const nextBlock = code.open(W.Loop);
    code.get(traceEnd).word(At.TraceLimit).op(W.GeU).branchIf(stop);
    code.get(code.undoEnd).constant(At.UndoLimit).op(W.GeU).branchIf(stop);
    code.get(PC).constant(base).op(W.Sub).constant(PAGE_BYTES).op(W.GeU).branchIf(leave);
    this.blockEnded = code.open(W.Block);
    this.instructions(base, stop);
    code.close();
    this.findRecord();
    this.addToTrace();
    code.branch(nextBlock).close();
    for (const reason of [Return.GaveUp, Return.Stopped, Return.LeftPage]) code.close().constant(reason).branch(done);
    code.close();
    for (const [at, local] of carried) code.setWord(at, local);
  }

  private instructions(base: number, stop: Label): void {
    const { code, source } = this;
    const all = Array.from({ length: PAGE_BYTES / 4 }, (_, index) => source.opAt((base + 4 * index) | 0));
    const ops = all.slice(0, all.findLastIndex((op) => op) + 1);
    // A branch to a WebAssembly block goes to its end, so each instruction's code follows the end of one.
    const labels = ops.map(() => code.open(W.Block)).reverse();
    code.get(PC).constant(base).op(W.Sub).constant(2).op(W.Rotr).branchByIndex(labels, stop);
    for (const [index, op] of ops.entries()) {
      const pc = (base + 4 * index) | 0;
      code.close();
      if (!op) code.branch(stop);
      else code.scoped(() => this.instruction(op, pc));
      if (op && !ops[index + 1]) this.endBlock(source.exitAt(pc), code.constant(pc + 4));
    }
  }

  private operation(op: Op, pc: number): ReturnType<typeof writeOperation> {
    const { dataCache, bigEndian } = this.source.machine;
    if (dataCache && (op.loads || op.stores)) this.code.noteAddress(op.rs, op.immediate);
    return writeOperation(this.code, op, pc, bigEndian);
  }

  private instruction(op: Op, pc: number): void {
    const { code, source } = this;
    const { delaySlot } = source.machine;
    const jump = this.operation(op, pc);
    if (!jump) return;
    const last = delaySlot ? (pc + 4) | 0 : pc;
    const slot = delaySlot ? source.opAt(last) : undefined;
    whenItApplies(code, jump, () => {
      if (delaySlot && (!slot || slot.transfers)) return void code.branch(code.giveUp);
      // A jump to itself may end the run.
      code.get(jump.value).constant(pc).op(W.Eq).branchIf(code.giveUp);
      if (slot) this.operation(slot, last);
      this.endBlock(source.exitAt(last, pc), code.get(jump.value));
    });
  }

  /** `code` has just left the next pc. */
  private endBlock(exit: number, code: MachineCode): void {
    code.set(this.locals.nextPc).constant(exit).set(this.locals.exit).branch(this.blockEnded);
  }

  private field(field: BlockRecord): MachineCode {
    return this.code.get(this.locals.record).access(W.Load, field);
  }

  /** The record in the exit's list that has the block's start and timing state. */
  private findRecord(): void {
    const { code } = this;
    const { state, exit, record } = this.locals;
    code.get(exit).set(record);
    const search = code.open(W.Loop);
    this.field(BlockRecord.Next).tee(record).op(W.Eqz).open(W.If);
    code.get(exit).get(PC).get(state).callBack().tee(record).op(W.Eqz).branchIf(code.giveUp).close();
    this.field(BlockRecord.Start).get(PC).op(W.Ne).branchIf(search);
    this.field(BlockRecord.StateBefore).get(state).op(W.Ne).branchIf(search).close();
  }

  private addToTrace(): void {
    const { code } = this;
    const { traceEnd, state, cyclesLeft, nextPc, record } = this.locals;
    code.get(cyclesLeft);
    this.field(BlockRecord.Cycles).op(W.Sub).tee(cyclesLeft).constant(0).op(W.LtS).branchIf(code.giveUp);
    this.field(BlockRecord.StateAfter).set(state);
    this.appendIf(this.field(BlockRecord.MayCallOrReturn), At.CallsEnd, traceEnd);
    this.appendIf(this.field(BlockRecord.Times).op(W.Eqz), At.UsedEnd, record);
    code.get(record);
    this.field(BlockRecord.Times).constant(1).op(W.Add).access(W.Store, BlockRecord.Times);
    code.get(traceEnd).get(record).access(W.Store, TraceEntry.Record);
    code.get(traceEnd).get(nextPc).tee(PC).access(W.Store, TraceEntry.NextPc);
    code.get(traceEnd).constant(TraceEntry.Size).op(W.Add).set(traceEnd);
  }

  /** `code` has just left the condition. */
  private appendIf(code: MachineCode, listEnd: At, local: number): void {
    code.open(W.If);
    code.word(listEnd).get(local).access(W.Store, 0);
    code.constant(0).word(listEnd).constant(4).op(W.Add).access(W.Store, listEnd).close();
  }
}

export function translatePage(source: PageSource, base: number, memory: WebAssembly.Memory): Page {
  const writer = new PageWriter(source);
  writer.write(base);
  return writer.code.instantiate(memory, source.addBlock);
}
