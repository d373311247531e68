/** Where things are in the memory that translated code works on. All numbers are in bytes. */

/** The registers are at 0, with room for 96. A list grows up from its start, and its `End` holds the address behind it. */
export enum At {
  /** Where the next block starts. */
  Pc = 0x180,
  /** The number of the timing state, and the cycles that may still be run. */
  State = 0x184,
  CyclesLeft = 0x188,
  TraceEnd = 0x18c,
  UndoEnd = 0x190,
  CallsEnd = 0x194,
  /** A snapshot is a copy of all before this. */
  SnapshotSize = 0x198,
  UsedEnd = 0x1a0,
  /** No block begins once the trace ends here. */
  TraceLimit = 0x1a4,
  /** A word of no meaning. An entry of the undo log with this place holds the address of a load or store instead. */
  Noted = 0x1a8,

  DirtyFlags = 0x400,
  Snapshots = 0x2000,
  /** The trace entries of the blocks that may call or return. */
  Calls = 0x8000,
  /** The records whose `Times` has risen above 0. */
  Used = 0x18000,
  Trace = 0x30000,
  LongestTrace = 0x50000,
  Undo = 0x50100,
  /** The log is checked between blocks, so there is room behind this for the longest block's stores. */
  UndoLimit = 0x88000,
  /** For each place where a block can end: the first record in the list of those that have ended there. */
  Exits = 0x90000,
  Records = 0xc0000,
  Ram = 0x1c0000,
}

/** One block that has run. */
export enum TraceEntry {
  Record = 0,
  NextPc = 4,
  Size = 8,
}

/** One store. */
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
  SizeShift = 5,
  Size = 32,
}
