import type { Program } from "../machine/program";
import type { AccessSize } from "./access-size";
import type { Description, FetchedInstruction } from "./inspect/description";
import type { Cache } from "./system/cache";
import type { InputEvent } from "./system/device";
import type { Predictor } from "./system/predictor";
import type { Terminal } from "./system/terminal";
import type { Cause } from "./trap";

export interface Ending {
  readonly stop: "end" | "exit" | "halt" | "self-loop" | "fault";
  /** The program address of the instruction that ended the run; for `end`, the address just past the program. */
  readonly address: number;
  /** The exit syscall's value, 1 for a fault, and otherwise 0. */
  readonly exitCode: number;
  /** For a fault: the cause in plain words. */
  readonly message?: string;
}

/**
 * Hears of accesses as they take effect, during the clock that leads to the first cycle that shows them. Values are
 * unsigned.
 */
export interface Observer {
  /** `by.pc` is the writer. A write to $0 is not reported; a write of the value already there is. */
  registerWritten?(by: Access, register: number, before: number, after: number): void;
  registerRead?(by: Access, register: number, value: number): void;
  /** `before` and `after` are the whole aligned word that holds the bytes. */
  memoryWritten?(by: Access, address: number, size: number, before: number, after: number): void;
  memoryRead?(by: Access, address: number, size: number): void;
  /** A handler is entered. It is heard of whatever the interest. `why` holds only during the call. */
  exceptionTaken?(victim: Access, code: Cause, why: () => string): void;
  /** Only on a student's Verilog: its clock is about to rise, which ends the cycle, or to fall in the middle of the next. */
  edgeComes?(edge: "rise" | "fall"): void;
}

export interface Access extends FetchedInstruction {
  /** Made by the system on the instruction's behalf, as when a syscall fills a buffer. */
  readonly bySystem: boolean;
  /**
   * For a write: the cycle in which the waveform shows it enabled. A CPU that writes in mid-cycle shows the new value in
   * that same cycle, and any other in the next.
   */
  readonly cycle: number;
}

/** What an observer hears of. Anything outside it costs the run almost nothing. */
export interface Interest {
  readonly registerWrites?: Iterable<number>;
  readonly registerReads?: Iterable<number>;
  /** Accesses that touch any byte from `low` to `high`, both included. */
  readonly memory?: { readonly low: number; readonly high: number };
}

export interface Call {
  /** The address of the calling instruction, and the address that it called. */
  readonly site: number;
  readonly target: number;
}

/** A CPU's whole state at one cycle. Unchanged pages of memory are shared between checkpoints. */
export interface Checkpoint {
  readonly cycle: number;
  /** The arrays that it keeps alive, for a history to count against its budget: each once, by identity. */
  readonly pages: readonly Int32Array[];
}

export interface DataMemory {
  /** In the machine's byte order, unsigned, at any alignment, with no side effect; undefined where there is none. */
  peek(address: number, size: AccessSize): number | undefined;
  /** On a student's Verilog: the bits of that value that are x or z, which `peek` gives as 0. */
  peekUnknown?(address: number, size: AccessSize): number;
  /** False where there is no memory. */
  poke(address: number, size: AccessSize, value: number): boolean;
}

/** `commit` is the stage in which all older instructions have finished writing; `fetch` is IF. */
export type BreakStage = "commit" | "fetch";

/** Why `run` returned. */
export type Outcome = "reached" | "break" | "input" | "ended";

/** The parts that options have added. */
export interface AddedParts {
  readonly instructionCache?: Cache;
  readonly dataCache?: Cache;
  readonly predictor?: Predictor;
  readonly terminal?: Terminal;
  /** The load or store that is at the data cache. */
  accessing(): { readonly pc: number; readonly address: number; readonly writes: boolean } | undefined;
}

export interface Cpu {
  readonly program: Program;
  /** The cycle now shown; `cycle - 1` are complete. It starts at 1, or at 0 where the hardware idles first. */
  readonly cycle: number;
  /** Completed instructions, stall cycles and flushed fetches. */
  readonly instructions: number;
  readonly stalls: number;
  readonly flushes: number;
  /** The address of the last branch or jump that was taken. */
  readonly lastJump: number;
  /** Indexed by Reg. A debugger may change it between runs, and then calls `edited`. */
  readonly registers: Int32Array;
  /** On a student's Verilog: the bits of each that are x or z, which `registers` has as 0. */
  readonly unknownBits?: Int32Array;
  readonly memory: DataMemory;
  /** Absent on a CPU that can have none. */
  readonly added?: AddedParts;
  /** Set once the run is over. After a fault the CPU still shows the cycle in which it happened. */
  readonly ending: Ending | undefined;
  /** Keep clocking after an ending, as hardware would; `ending` keeps the first. Set it before the first run. */
  freeRunning: boolean;

  /** Clocks until `cycle` is `until`, or sooner: after an edge that brings a break, for input, or at the ending. */
  run(until: number): Outcome;
  /** For observers: makes `run` return "break" after this edge. */
  interrupt(): void;

  /** The oldest instruction that has not committed, or else the one to be fetched next. */
  current(): FetchedInstruction;
  /** Calls that have committed, with any delay slot, and not returned, innermost first: at most the newest `limit`. */
  calls(limit: number): Call[];
  /** Calls less returns so far. */
  readonly callDepth: number;

  breakStage: BreakStage;
  /** The instruction that reaches a stage, by default the break stage, in this very cycle. Each execution arrives once. */
  arrival(stage?: BreakStage): FetchedInstruction | undefined;
  /**
   * Makes `run` return "break" in each cycle with an arrival at one of these program addresses; and, for a step, in each
   * where any instruction is about to commit with `callDepth` at most `depth`.
   */
  breakAt(addresses: Iterable<number>, depth?: number): void;
  /** Replaces the observer and its interest. */
  observe(observer: Observer, interest: Interest): void;

  /** Input for a device, in a cycle after this one. It stays until it is dropped, so every replay meets it. */
  schedule(event: InputEvent): void;
  dropInputAfter(cycle: number): void;

  /** Breaks, observers and input are not part of a checkpoint, and neither is the host. */
  save(): Checkpoint;
  restore(checkpoint: Checkpoint): void;
  /** For a CPU that cannot be copied: does `work`, which may move it, with nobody hearing of that; then puts it back. */
  aside?<Result>(work: () => Result): Result;
  /**
   * Tells the CPU that `register` was changed from outside, so that the instructions in a pipeline use the new value.
   * Gives an instruction that has not committed, and yet has to keep the old one.
   */
  edited(register: number): FetchedInstruction | undefined;
  /** The same, for any bytes of memory. */
  memoryEdited(): FetchedInstruction | undefined;
  /** For a debugger: goes on from `pc`, even after an ending. Instructions that have not committed are dropped. */
  setPc(pc: number): void;

  /** Made once; its readers follow the CPU. */
  describe(): Description;
}
