/**
 * A page of the program as one WebAssembly function, from a pc in the page to the next pc outside it. Any instruction can
 * be jumped to, and falls through to the next. A block, the instructions from one taken jump to the next, ends by adding
 * an entry to the trace.
 */
import type { Machine } from "../../machine/machine";
import type { Op } from "../execute/op";
import { MachineCode, type PlainRam } from "./machine-code";
import { whenItApplies, writeOperation } from "./operations";
import { FunctionBody, W, type Label } from "./wasm";
import { At, TRACE_ENTRY } from "./workspace";

export const PAGE_BYTES = 1024;

/** What a page gives when the clock must go on. No instruction is at an odd address. */
const STOPPED = 1;

export type Page = (pc: number) => number;

export interface PageSource {
  readonly machine: Machine;
  readonly ram: PlainRam;
  /** Undefined where the clock must run the word. */
  opAt(pc: number): Op | undefined;
  /** The number by which the trace names a block that ends with the instruction at `last`, after a jump at `jump`. */
  exitAt(last: number, jump?: number): number;
}

const PC = FunctionBody.ARGUMENT;

class PageWriter {
  readonly code: MachineCode;
  private readonly traceEnd: number;
  private dispatch: Label = 0;

  constructor(private readonly source: PageSource) {
    this.code = new MachineCode(source.ram);
    this.traceEnd = this.code.newLocal();
  }

  write(base: number): void {
    const { code, traceEnd } = this;
    const all = Array.from({ length: PAGE_BYTES / 4 }, (_, index) => this.source.opAt((base + 4 * index) | 0));
    const ops = all.slice(0, all.findLastIndex((op) => op) + 1);

    code.word(At.TraceEnd).set(traceEnd).word(At.UndoEnd).set(code.undoEnd);
    const leave = code.open(W.Block);
    code.giveUp = code.open(W.Block);
    this.dispatch = code.open(W.Loop);
    code.get(traceEnd).word(At.TraceLimit).op(W.GeU).get(code.undoEnd).constant(At.UndoLimit).op(W.GeU, W.Or);
    code.branchIf(code.giveUp);
    code.get(PC).constant(base).op(W.Sub).constant(PAGE_BYTES).op(W.GeU).branchIf(leave);

    // A branch to a block goes to its end, so each instruction's code follows the end of a block of its own.
    const labels = ops.map(() => code.open(W.Block)).reverse();
    code.get(PC).constant(base).op(W.Sub).constant(2).op(W.Rotr).branchByIndex(labels, code.giveUp);
    for (const [index, op] of ops.entries()) {
      const pc = (base + 4 * index) | 0;
      code.close();
      if (!op) code.branch(code.giveUp);
      else code.scoped(() => this.instruction(op, pc));
      if (op && !ops[index + 1]) this.endBlock(this.source.exitAt(pc), () => code.constant(pc + 4));
    }
    code.close().close().constant(STOPPED).set(PC).close();
    code.constant(0).get(traceEnd).access(W.Store, At.TraceEnd);
    code.constant(0).get(code.undoEnd).access(W.Store, At.UndoEnd).get(PC);
  }

  private instruction(op: Op, pc: number): void {
    const { code, source } = this;
    const { delaySlot, bigEndian } = source.machine;
    const jump = writeOperation(code, op, pc, bigEndian);
    if (!jump) return;
    const last = delaySlot ? (pc + 4) | 0 : pc;
    const slot = delaySlot ? source.opAt(last) : undefined;
    whenItApplies(code, jump, () => {
      if (delaySlot && (!slot || slot.transfers)) return void code.branch(code.giveUp);
      // A jump to itself may end the run.
      code.get(jump.value).constant(pc).op(W.Eq).branchIf(code.giveUp);
      if (slot) writeOperation(code, slot, last, bigEndian);
      this.endBlock(source.exitAt(last, pc), () => code.get(jump.value));
    });
  }

  private endBlock(exit: number, nextPc: () => void): void {
    const { code, traceEnd } = this;
    code.get(traceEnd).constant(exit).access(W.Store, 0).get(traceEnd);
    nextPc();
    code.tee(PC).access(W.Store, 4).get(traceEnd).get(code.undoEnd).access(W.Store, 8);
    code.get(traceEnd).constant(TRACE_ENTRY).op(W.Add).set(traceEnd).branch(this.dispatch);
  }
}

export function translatePage(source: PageSource, base: number, memory: WebAssembly.Memory): Page {
  const writer = new PageWriter(source);
  writer.write(base);
  return writer.code.instantiate(memory);
}
