import type { Region } from "../../machine/machine";
import type { AccessSize } from "../access-size";
import { PAGE_SHIFT, type PlacedRegion } from "../system/ram";
import { At, UndoEntry } from "./layout";
import { FunctionBody, W, type Label } from "./wasm";

/** The memory that translated code may touch. */
export interface PlainRam {
  readonly layout: readonly PlacedRegion[];
  readonly bigEndian: boolean;
  /** Devices, and what a debugger watches. */
  readonly excluded: readonly Region[];
}

const LOADS = { 1: W.Load8U, 2: W.Load16U, 4: W.Load } as const;
const STORES = { 1: W.Store8, 2: W.Store16, 4: W.Store } as const;

/** A function body that reads and writes the machine's registers and RAM. Every store goes into the undo log. */
export class MachineCode extends FunctionBody {
  readonly undoEnd = this.newLocal();
  /** A branch here gives up the block under way, and leaves it to the clock. */
  giveUp: Label = 0;

  constructor(private readonly ram: PlainRam) {
    super();
  }

  /** Leaves the word at a fixed place in the workspace. */
  word(at: number): this {
    return this.constant(0).access(W.Load, at);
  }

  setWord(at: number, local: number): this {
    return this.constant(0).get(local).access(W.Store, at);
  }

  register(index: number): this {
    return index === 0 ? this.constant(0) : this.word(4 * index);
  }

  writeRegister(index: number, local: number): void {
    if (index !== 0) this.setWord(4 * index, local);
  }

  /** Takes a register's number, and leaves its place in the workspace. */
  private placeOfChosen(): this {
    return this.constant(31).op(W.And).constant(2).op(W.Shl);
  }

  /** Takes a register's number, and leaves its value. */
  readChosen(): this {
    return this.placeOfChosen().access(W.Load, 0);
  }

  /** The number is in a local too. It may be that of $0, which is cleared again. */
  writeChosen(number: number, local: number): void {
    this.get(number).placeOfChosen().get(local).access(W.Store, 0);
    this.constant(0).constant(0).access(W.Store, 0);
  }

  /** Takes an address, and gives a local with its offset in RAM. Gives up unless that is an aligned access to plain RAM. */
  locate(size: AccessSize): number {
    const local = this.keep();
    if (size > 1)
      this.get(local)
        .constant(size - 1)
        .op(W.And)
        .branchIf(this.giveUp);
    for (const { base, size: length } of this.ram.excluded) {
      const span = Math.min(0xffffffff, length + size - 1);
      this.get(local)
        .constant(base - size + 1)
        .op(W.Sub)
        .constant(span)
        .op(W.LtU)
        .branchIf(this.giveUp);
    }
    const found = this.open(W.Block, true);
    for (const { base, size: length, offset } of this.ram.layout) {
      this.get(local).constant(base).op(W.Sub).constant(length).op(W.LtU).open(W.If);
      this.get(local)
        .constant(offset - base)
        .op(W.Add)
        .branch(found)
        .close();
    }
    this.branch(this.giveUp).close();
    // RAM holds whole words, least significant byte first.
    if (this.ram.bigEndian && size < 4) this.constant(4 - size).op(W.Xor);
    this.set(local);
    return local;
  }

  /** Takes an address, and leaves the zero-extended value there. */
  load(size: AccessSize): void {
    this.get(this.locate(size)).access(LOADS[size], At.Ram);
  }

  /** For a cache. The note is in the undo log, so it goes when its block is taken back. */
  noteAddress(base: number, offset: number): void {
    const { undoEnd } = this;
    this.get(undoEnd).constant(At.Noted).access(W.Store, UndoEntry.Place);
    this.get(undoEnd).register(base).constant(offset).op(W.Add).access(W.Store, UndoEntry.OldWord);
    this.get(undoEnd).constant(UndoEntry.Size).op(W.Add).set(undoEnd);
  }

  /** `offset` is from `locate`. */
  store(offset: number, size: AccessSize, local: number): void {
    const { undoEnd } = this;
    const place = this.get(offset).constant(~3).op(W.And).constant(At.Ram).op(W.Add).keep();
    this.get(undoEnd).get(place).access(W.Store, UndoEntry.Place);
    this.get(undoEnd).get(place).access(W.Load, 0).access(W.Store, UndoEntry.OldWord);
    this.get(undoEnd).constant(UndoEntry.Size).op(W.Add).set(undoEnd);
    this.get(offset).get(local).access(STORES[size], At.Ram);
    this.get(offset).constant(PAGE_SHIFT).op(W.ShrU).constant(1).access(W.Store8, At.DirtyFlags);
  }
}
