/**
 * How a CPU model describes itself. The panel, variables, traces, waveforms and comparison read only this, and never
 * ask which machine it is. Every reader gives the current cycle as it stands just before the edge that ends it.
 */
import type { DesignView } from "./design";

/** A signal of at most 32 bits, under the course's name. */
export interface Wire {
  readonly name: string;
  readonly width: number;
  /** Control signals are binary; data is hex. */
  readonly radix: "bin" | "hex" | "dec";
  /** Unsigned. */
  read(): number;
  /** Of a student's Verilog, where it may be wider and have x and z: its digits, and its path in the design. */
  digits?(): string;
  readonly path?: string;
  /** The value in words, such as `sll` for an alu_control. */
  meaning?(): string | undefined;
  /** True in a cycle where the course leaves the value open, so any value in a student's CPU is right. */
  dontCare?(): boolean;
  /** A field that a machine file gives an expression for. It may rightly be x, from a register that nothing else reads. */
  readonly isAdded?: boolean;
  /** A field that a machine file says is not modelled. It reads as 0, is shown as x, and is never compared. */
  readonly isUnmodelled?: boolean;
  /** Where the course's Verilog has each bit as a wire of its own: their names, most significant first. */
  readonly bitNames?: readonly string[];
}

export interface BusField extends Wire {
  readonly msb: number;
  readonly lsb: number;
}

/** Fields side by side, most significant first. It is packed only when someone looks. */
export interface Bus {
  readonly name: string;
  readonly width: number;
  readonly fields: readonly BusField[];
  /** As in a Wire. Separate registers that only stand side by side have none, and a `width` of 0. */
  digits?(): string;
  /** Where a machine file has laid the bus out: the model's own fields, which the rules for comparison read. */
  readonly modelFields?: ReadonlyMap<string, Wire>;
}

export type Signal = Wire | Bus;

/** One execution of one instruction. */
export interface FetchedInstruction {
  /** Rises with every fetch, so it tells two executions of one address apart. */
  readonly serial: number;
  readonly pc: number;
  /** Where the word is in the program: `pc`, unless that has wrapped round the ROM. */
  readonly address: number;
  readonly word: number;
}

export interface Latch {
  /** As expressions name it: `ID_EXE`, `ADR`. */
  readonly name: string;
  readonly signal: Signal;
  /** The instruction whose values it holds; none before the first, or for a bubble. */
  fetched(): FetchedInstruction | undefined;
  /** False when the contents are left over, and nothing uses them in this cycle. */
  isLive(): boolean;
}

export interface StageState {
  readonly stage: string;
  /** `stalled`: it stays for another cycle against its will. `flushed`: it is thrown away at this edge. */
  readonly status: "idle" | "active" | "stalled" | "flushed";
  readonly fetched?: FetchedInstruction;
}

export interface Forward {
  /** An index into the CPU's registers. */
  readonly register: number;
  readonly value: number;
  /** The latch that supplies the value, the stage that it feeds, and the instruction there. */
  readonly latch: string;
  readonly from: string;
  readonly producer: FetchedInstruction;
  readonly to: string;
  readonly consumer: FetchedInstruction;
}

export interface StateMachine {
  /** `code` is as the course writes it; `next` names the states that can follow. */
  readonly states: readonly { readonly name: string; readonly code: string; readonly next: readonly string[] }[];
  current(): string;
}

/** A unit with its inputs and outputs, or the controller with its signals. */
export interface Group {
  /** Pass it through `t`. */
  readonly name: string;
  readonly signals: readonly Signal[];
  /** It is what the lab is about, so the panel shows it first. */
  readonly leads?: boolean;
}

/** One position of a board's display switches, and the 16 bits that its four digits then show. */
export interface BoardDisplay {
  readonly switches: string;
  readonly label: string;
  read(): number;
}

/** It reads the CPU, so the CPU is given it rather than importing it. */
export type Describer<Cpu> = (cpu: Cpu) => Description;

export interface Description {
  /** Every signal once, in the order of a trace. Names are unique. */
  readonly signals: readonly Signal[];
  /** Flags that no course has, and that tell a datapath drawing what to light. */
  readonly drawingSignals: readonly Signal[];
  readonly latches: readonly Latch[];
  readonly groups: readonly Group[];
  readonly stateMachine?: StateMachine;
  /** It runs one instruction at a time, though it has no `stateMachine`. */
  readonly takesTurns?: boolean;
  /** Set if it is a student's Verilog, and not a model. */
  readonly design?: DesignView;
  readonly board?: readonly BoardDisplay[];
  /** Further names from the course's Verilog, each with its value as an expression over the signals. For watches. */
  readonly otherNames?: Readonly<Record<string, string>>;
  /** The registers that it has beyond the 32 general ones, as indexes. */
  readonly specialRegisters: readonly number[];
  /** Every stage, first to last. A single-cycle CPU has one. */
  stages(): StageState[];
  forwards(): Forward[];
  /** One plain sentence on what this clock does. */
  explain(): string;
  /** Stall cycles so far, by cause. Pass the cause through `t`. */
  stallCounts(): { readonly cause: string; readonly cycles: number }[];
}
