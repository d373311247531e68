import { Reg } from "../../isa/registers";
import type { Ram } from "../system/ram";

export const MAX_BLOCKS = 2048;
/** A trace entry is a block's exit, the next pc and the end of the undo log; an undo entry a place and its old word. */
export const [TRACE_ENTRY, UNDO_ENTRY] = [12, 8];

/** Byte offsets in the memory that translated code works on. The registers are at 0. */
export enum At {
  TraceEnd = 4 * Reg.Count,
  TraceLimit = TraceEnd + 4,
  UndoEnd = TraceEnd + 8,
  DirtyFlags = 0x400,
  Trace = 0x2000,
  Undo = 0x10000,
  /** The log is checked between blocks, so there is room behind this for the longest block's writes. */
  UndoLimit = 0x38000,
  Ram = 0x40000,
}

const WASM_PAGE = 0x10000;

/** That memory: a copy of the registers, the RAM itself, and the records of one run of translated code. */
export class Workspace {
  readonly memory: WebAssembly.Memory;
  private readonly words: Int32Array;
  private readonly registers: Int32Array;

  constructor(ram: Ram) {
    const pages = Math.ceil((At.Ram + ram.byteLength) / WASM_PAGE);
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.words = new Int32Array(this.memory.buffer);
    this.registers = this.words.subarray(0, Reg.Count);
    ram.moveTo(this.memory.buffer, At.Ram, At.DirtyFlags);
  }

  begin(registers: Int32Array, mostBlocks: number): void {
    this.registers.set(registers);
    this.words[At.TraceEnd / 4] = At.Trace;
    this.words[At.TraceLimit / 4] = At.Trace + TRACE_ENTRY * mostBlocks;
    this.words[At.UndoEnd / 4] = At.Undo;
  }

  /** How many blocks have run to their end. */
  get blockCount(): number {
    return (this.words[At.TraceEnd / 4] - At.Trace) / TRACE_ENTRY;
  }

  exitOf(block: number): number {
    return this.words[At.Trace / 4 + (TRACE_ENTRY / 4) * block];
  }

  pcAfter(block: number): number {
    return this.words[At.Trace / 4 + (TRACE_ENTRY / 4) * block + 1];
  }

  /** Takes back every write after the first `blocks` blocks, and gives the registers back. */
  end(blocks: number, registers: Int32Array): void {
    const { words } = this;
    const kept = blocks === 0 ? At.Undo : words[At.Trace / 4 + (TRACE_ENTRY / 4) * blocks - 1];
    for (let entry = words[At.UndoEnd / 4] - UNDO_ENTRY; entry >= kept; entry -= UNDO_ENTRY) {
      words[words[entry >> 2] >> 2] = words[(entry >> 2) + 1];
    }
    registers.set(this.registers);
  }
}
