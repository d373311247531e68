import { Reg } from "../../isa/registers";
import type { Ram } from "../system/ram";
import { At, TraceEntry, UndoEntry } from "./layout";

const WASM_PAGE = 0x10000;

/** The memory of translated code: a copy of the registers, the RAM itself, and what one run leaves behind. */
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

  get(at: number): number {
    return this.words[at >> 2];
  }

  set(at: number, value: number): void {
    this.words[at >> 2] = value;
  }

  begin(registers: Int32Array, state: number, cycles: number): void {
    this.registers.set(registers);
    this.set(At.TraceEnd, At.Trace);
    this.set(At.UndoEnd, At.Undo);
    this.set(At.CallsEnd, At.Calls);
    this.set(At.UsedEnd, At.Used);
    this.set(At.State, state);
    this.set(At.CyclesLeft, cycles);
  }

  /** Takes back every write of a block that is not in the trace. */
  undoPastTrace(): void {
    const end = this.get(At.TraceEnd);
    const kept = end === At.Trace ? At.Undo : this.get(end - TraceEntry.Size + TraceEntry.UndoEnd);
    for (let entry = this.get(At.UndoEnd) - UndoEntry.Size; entry >= kept; entry -= UndoEntry.Size) {
      this.set(this.get(entry + UndoEntry.Place), this.get(entry + UndoEntry.OldWord));
    }
    this.set(At.UndoEnd, kept);
  }

  end(registers: Int32Array): void {
    this.undoPastTrace();
    registers.set(this.registers);
  }
}
