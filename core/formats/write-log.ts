import { hex } from "../base/bits";
import type { Access, Interest, Observer } from "../sim/cpu";

/** One line of a write log: a general register, or the aligned address of a word, and its whole new value. */
export interface Write {
  readonly by: Access;
  readonly kind: "register" | "memory";
  readonly place: number;
  readonly value: number;
}

export const WRITE_LOG_INTEREST: Interest = {
  registerWrites: Array.from({ length: 31 }, (_, index) => index + 1),
  memory: { low: 0, high: 0xffffffff },
};

/** It hears of more than it logs when it shares a CPU with watchpoints. */
export function writeLogObserver(emit: (write: Write) => void): Observer {
  return {
    registerWritten(by, register, _, value) {
      if (register < 32) emit({ by, kind: "register", place: register, value });
    },
    memoryWritten(by, address, _size, _before, value) {
      if (!by.bySystem) emit({ by, kind: "memory", place: (address & ~3) >>> 0, value });
    },
  };
}

export function formatWrite({ by, kind, place, value }: Write): string {
  const target = kind === "register" ? `$${`${place}`.padStart(2)}` : `*${hex(place)}`;
  return `@${hex(by.pc)}: ${target} <= ${hex(value)}`;
}
