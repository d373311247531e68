import { hex } from "../base/bits";
import type { Access, Interest, Observer } from "../sim/cpu";

/** One line of a write log: a general register, or the aligned address of a word, and its whole new value. */
export interface Write<By = Access> {
  readonly by: By;
  readonly kind: "register" | "memory";
  readonly place: number;
  readonly value: number;
  /** What the register or the whole word held before. */
  readonly before: number;
  /** For a store: the bytes that it changes within the word. */
  readonly bytes: { readonly address: number; readonly size: number };
}

/** The `bytes` of a register's write. */
export const WHOLE_WORD: Write["bytes"] = { address: 0, size: 4 };

export const WRITE_LOG_INTEREST: Interest = {
  registerWrites: Array.from({ length: 31 }, (_, index) => index + 1),
  memory: { low: 0, high: 0xffffffff },
};

/** It hears of more than it logs when it shares a CPU with watchpoints. */
export function writeLogObserver(emit: (write: Write) => void): Observer {
  return {
    registerWritten(by, register, before, value) {
      if (register < 32) emit({ by, kind: "register", place: register, value, before, bytes: WHOLE_WORD });
    },
    memoryWritten(by, address, size, before, value) {
      if (!by.bySystem)
        emit({ by, kind: "memory", place: (address & ~3) >>> 0, value, before, bytes: { address, size } });
    },
  };
}

export function formatWrite({ by, kind, place, value }: Write): string {
  const target = kind === "register" ? `$${`${place}`.padStart(2)}` : `*${hex(place)}`;
  return `@${hex(by.pc)}: ${target} <= ${hex(value)}`;
}
