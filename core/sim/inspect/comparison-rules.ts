/** The terms in which a CPU says what its signals are called in students' Verilog, and when their values count. */

/** Names in lower case and without underscores, in the CPU's own scope or in an instance whose name fits `unit`. */
export interface Alias {
  readonly unit?: RegExp;
  readonly names: readonly string[];
}

/** The model in this cycle, as seen from one signal. */
export interface Moment {
  /** Another field of the same bus, or else another signal. */
  value(name: string): number;
  /** Whether the signal's stage or latch holds an instruction that is at work. */
  readonly isActive: boolean;
  /** Whether that instruction reads this register field. */
  reads(field: "rs" | "rt"): boolean;
}

export interface Rule {
  readonly aliases?: readonly Alias[];
  /** The stage whose instruction it belongs to, where its name does not say. */
  readonly stage?: string;
  /** Whether anything depends on its value now. Without this, it always counts; a latch counts while it is live. */
  counts?(now: Moment): boolean;
  /** A register whose wrong value is the fault of an earlier instruction: the one that chose it, or was there before. */
  readonly decidedBy?: "jump" | "previous-cycle" | "writer";
  readonly isInstruction?: boolean;
  /** The hint, if this wrong value is a fault that the course's own Verilog is known to have. */
  knownFault?(expected: number, observed: number): string | undefined;
}

export interface ComparisonRules {
  /** Everyone starts from the same Verilog, so every bit of every signal is fixed. Else only those with a rule are. */
  readonly isExact: boolean;
  /** Registers and latches have no reset, so a simulator shows x until they are written. */
  readonly startsUnknown: boolean;
  /** ROM and RAM are Xilinx block memories, whose optional output register makes them answer a cycle late. */
  readonly hasBlockMemories: boolean;
  /**
   * Set where interrupts land by a CPU's own timing, so that any legal run is right. `requiredInstructions`, with spaces
   * between, are those that every student's CPU has.
   */
  readonly interrupts?: { readonly requiredInstructions: string };
  /** By the name of a signal, a bus's field (`.operand1`) or one field of one bus. */
  readonly rules: ReadonlyMap<string, Rule>;
}

export function own(names: string): Alias {
  return { names: names.split(" ") };
}

export function inUnit(unit: RegExp, names: string): Alias {
  return { unit, names: names.split(" ") };
}

export const whenActive = (now: Moment): boolean => now.isActive;
export const when =
  (name: string) =>
  (now: Moment): boolean =>
    now.value(name) !== 0;
export const whenReading =
  (field: "rs" | "rt") =>
  (now: Moment): boolean =>
    now.reads(field);

export const REGISTER_FILE = /grf|gpr|reg(ister)?s?file|resfile|^(u|my)?(rf|regs|registers)$/;
export const DATA_MEMORY = /dm$|^dm|^d(ata)?(m|mem|memory|ram)$|^dataram|datamem/;
export const FETCH_UNIT = /ifu|^(u|my)?(if|pc|fetch)$|pcmodule|pcreg/;
export const PC_NAMES = "pc curpc currentpc pcout";
