/** Where things are in the memory that translated code works on. All numbers are in bytes. */
import { Reg } from "../../isa/registers";

/** The registers are at 0. A list grows up from its start, and its `End` holds the address behind it. */
export enum At {
  TraceEnd = 4 * Reg.Count,
  UndoEnd = TraceEnd + 4,
  CallsEnd = TraceEnd + 8,
  UsedEnd = TraceEnd + 12,
  /** The number of the timing state, and the cycles that may still be run. */
  State = TraceEnd + 16,
  CyclesLeft = TraceEnd + 20,
  /** Where a block ended that has no record yet; otherwise 0. */
  UnknownExit = TraceEnd + 24,

  DirtyFlags = 0x400,
  /** The trace entries of the blocks that may call or return. */
  Calls = 0x2000,
  /** The records whose `Times` is above 0. */
  Used = 0x6000,
  Trace = 0xa000,
  TraceLimit = 0x16000,
  Undo = TraceLimit,
  /** The log is checked between blocks, so there is room behind this for the longest block's writes. */
  UndoLimit = 0x48000,
  /** For each place where a block can end: the first record in the list of those that have ended there. */
  Exits = 0x50000,
  Records = 0x80000,
  Ram = 0x180000,
}

/** One block that has run. */
export enum TraceEntry {
  Record = 0,
  NextPc = 4,
  UndoEnd = 8,
  Size = 12,
}

/** One write. */
export enum UndoEntry {
  Place = 0,
  OldWord = 4,
  Size = 8,
}

/** What translated code needs to know of a block. */
export enum BlockRecord {
  /** The next in its exit's list, or 0. It is first, so that an exit is linked to its list in the same way. */
  Next = 0,
  Start = 4,
  StateBefore = 8,
  StateAfter = 12,
  Cycles = 16,
  MayCallOrReturn = 20,
  /** How often it is in the trace. */
  Times = 24,
  Size = 32,
}
