import { hex, hex32 } from "../base/bits";
import { t } from "../base/l10n";
import { originAt, type Program } from "../machine/program";
import type { Access, Cpu, Interest, Observer } from "../sim/cpu";
import type { FetchedInstruction } from "../sim/inspect/description";
import { isAccessSize, storageName, type Storage } from "./storage";

export interface Watch {
  readonly storage: Storage;
  readonly access: "read" | "write" | "readWrite";
}

/** One access to something watched. A read has no `before`, and a long one no `value`. */
export interface WatchedAccess {
  readonly by: Access;
  readonly storage: Storage;
  readonly before?: number;
  readonly value?: number;
}

export interface Listener {
  readonly observer: Observer;
  readonly interest: Interest;
}

export function watching(cpu: Cpu, { storage, access }: Watch, report: (access: WatchedAccess) => void): Listener {
  const [reads, writes] = [access !== "write", access !== "read"];
  const observer: Observer = {};
  if ("register" in storage) {
    if (writes) observer.registerWritten = (by, _, before, value) => report({ by, storage, before, value });
    if (reads) observer.registerRead = (by, _, value) => report({ by, storage, value });
    const registers = [storage.register];
    return { observer, interest: { registerWrites: writes ? registers : [], registerReads: reads ? registers : [] } };
  }
  if (writes) {
    observer.memoryWritten = (by, address, _, before, value) =>
      report({ by, storage: { address: (address & ~3) >>> 0, size: 4 }, before, value });
  }
  if (reads) {
    observer.memoryRead = (by, address, size) => {
      const value = isAccessSize(size) ? cpu.memory.peek(address, size) : undefined;
      report({ by, storage: { address, size }, value });
    };
  }
  return { observer, interest: { memory: { low: storage.address, high: storage.address + storage.size - 1 } } };
}

/** One listener, for a CPU that takes only one. Each still hears only of its own interest. */
export function combine(listeners: readonly Listener[]): Listener {
  if (listeners.length === 1) return listeners[0];
  const parts = listeners.map(({ observer, interest }) => ({
    observer,
    writes: new Set(interest.registerWrites),
    reads: new Set(interest.registerReads),
    ...(interest.memory ?? { low: Infinity, high: -Infinity }),
  }));
  const low = Math.min(...parts.map((part) => part.low));
  const high = Math.max(...parts.map((part) => part.high));
  const interest: Interest = {
    registerWrites: new Set(parts.flatMap(({ writes }) => [...writes])),
    registerReads: new Set(parts.flatMap(({ reads }) => [...reads])),
    memory: low <= high ? { low, high } : undefined,
  };
  const observer: Observer = {
    registerWritten(by, register, before, after) {
      for (const part of parts)
        if (part.writes.has(register)) part.observer.registerWritten?.(by, register, before, after);
    },
    registerRead(by, register, value) {
      for (const part of parts) if (part.reads.has(register)) part.observer.registerRead?.(by, register, value);
    },
    memoryWritten(by, address, size, before, after) {
      for (const part of parts) {
        if (address <= part.high && address + size > part.low)
          part.observer.memoryWritten?.(by, address, size, before, after);
      }
    },
    exceptionTaken(victim, code, why) {
      for (const part of parts) part.observer.exceptionTaken?.(victim, code, why);
    },
    edgeComes(edge) {
      for (const part of parts) part.observer.edgeComes?.(edge);
    },
    memoryRead(by, address, size) {
      for (const part of parts)
        if (address <= part.high && address + size > part.low) part.observer.memoryRead?.(by, address, size);
    },
  };
  return { observer, interest };
}

/** As the program has it. */
export function statementOf(program: Program, { address, word }: FetchedInstruction): string {
  return originAt(program, address)?.text.replace(/\s+/g, " ") ?? hex(word);
}

/** Who touched what, with the old value and the new. */
export function describeAccess(program: Program, { by, storage, before, value }: WatchedAccess): string {
  const about = [statementOf(program, by), hex32(by.pc), storageName(program, storage)];
  if (value === undefined) return t('"{0}" at {1} read {2}.', ...about);
  if (before === undefined) return t('"{0}" at {1} read {2}: {3}.', ...about, hex32(value));
  return t("Cycle {0}: {1}", by.cycle, t('"{0}" at {1} wrote {2}: {3} → {4}.', ...about, hex32(before), hex32(value)));
}
