/** How machines differ, beyond their instructions and memory. None is optional, so a new course must answer each. */
export interface Traits {
  /** add, addi and sub raise an exception on signed overflow. */
  readonly trapsOnOverflow: boolean;
  /** A word or halfword may be at any address. */
  readonly allowsUnaligned: boolean;
  /** What a fetch finds where the program has no word: zeros anywhere, in gaps within it, in all the text, or nothing. */
  readonly emptyRom: "zeros" | "zerosInGaps" | "zerosInText" | "nothing";
  /** `jr $ra` to the initial `$ra` of 0 is an exit. */
  readonly returnEndsProgram: boolean;
  /** syscall gives MARS's services. */
  readonly hasSyscalls: boolean;
  /** CP0 and the FPU are its own, so their registers are shown. */
  readonly hasCoprocessors: boolean;
  /** Interrupts can come, among them one from outside. */
  readonly hasInterrupts: boolean;
  /** The CPU can run any MIPS32 instruction that a machine file adds, and can jump from its memory stage. */
  readonly runsAllOfMips32: boolean;
  /** Its opcodes are those of MIPS32, not the course's own. */
  readonly hasMipsEncodings: boolean;

  /** Students build this CPU. Its programs print nothing and are over at once, so the registers are the result. */
  readonly isLabCpu: boolean;
  /** Programs are encoded by hand: a real instruction is always one word, and expansions use only what the CPU has. */
  readonly isHandEncoded: boolean;
  /** The course writes `$t0`, not `$8`. */
  readonly namesRegisters: boolean;
  /** The course marks a CPU by its write log, so the debugger prints that unless it is told not to. */
  readonly logsWrites: boolean;
}
