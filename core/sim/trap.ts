/** Exception codes, as they stand in bits 6:2 of Cause. */
export enum Cause {
  Interrupt = 0,
  Load = 4,
  Store = 5,
  Syscall = 8,
  Break = 9,
  UnknownInstruction = 10,
  Overflow = 12,
  Trap = 13,
  /** No handler can take it. */
  Fatal = -1,
}

export const CAUSE_NAMES: Readonly<Partial<Record<Cause, string>>> = {
  [Cause.Interrupt]: "Int",
  [Cause.Load]: "AdEL",
  [Cause.Store]: "AdES",
  [Cause.Syscall]: "Syscall",
  [Cause.Break]: "Bp",
  [Cause.UnknownInstruction]: "RI",
  [Cause.Overflow]: "Ov",
  [Cause.Trap]: "Tr",
};

/** Ends an instruction before it has had any effect. Without a handler, the message is the fault's. */
export class Trap extends Error {
  constructor(
    readonly code: Cause,
    message: string,
    readonly badAddress?: number,
  ) {
    super(message);
  }
}

/** Abandons a clock whose syscall needs input that has not come yet. */
export class WaitForInput extends Error {}
