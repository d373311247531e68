import { Reg } from "../../isa/registers";
import type { Ram } from "../system/ram";
import { At, TraceEntry, UndoEntry } from "./layout";

const WASM_PAGE = 0x10000;

/** The bytes of trace from one snapshot to the next. */
export const LEG = 512 * TraceEntry.Size;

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

  /** The first entry of the undo log, from this one on, that holds the address of a load or store. */
  findNote(from: number): number {
    let entry = from;
    while (this.get(entry + UndoEntry.Place) !== At.Noted) entry += UndoEntry.Size;
    return entry;
  }

  begin(registers: Int32Array, pc: number, state: number, cycles: number): void {
    this.registers.set(registers);
    this.set(At.Pc, pc);
    this.set(At.State, state);
    this.set(At.CyclesLeft, cycles);
    this.set(At.TraceEnd, At.Trace);
    this.set(At.UndoEnd, At.Undo);
    this.set(At.CallsEnd, At.Calls);
    this.set(At.UsedEnd, At.Used);
  }

  /** Only at the start of a leg. */
  takeSnapshot(): void {
    this.words.copyWithin(snapshotFor(this.get(At.TraceEnd)) >> 2, 0, At.SnapshotSize >> 2);
  }

  /** Puts the registers and RAM back as they were at the start of a leg. */
  goBackTo(legStart: number): void {
    const snapshot = snapshotFor(legStart);
    const kept = this.get(snapshot + At.UndoEnd);
    for (let entry = this.get(At.UndoEnd) - UndoEntry.Size; entry >= kept; entry -= UndoEntry.Size) {
      this.set(this.get(entry + UndoEntry.Place), this.get(entry + UndoEntry.OldWord));
    }
    this.words.copyWithin(0, snapshot >> 2, (snapshot + At.SnapshotSize) >> 2);
  }

  end(registers: Int32Array): void {
    registers.set(this.registers);
  }
}

function snapshotFor(legStart: number): number {
  return At.Snapshots + (((legStart - At.Trace) / LEG) | 0) * At.SnapshotSize;
}
