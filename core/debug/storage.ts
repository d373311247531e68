import { hex32 } from "../base/bits";
import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import type { Machine } from "../machine/machine";
import { registerNameIn } from "../machine/names";
import type { Label, Program } from "../machine/program";
import type { AccessSize } from "../sim/access-size";
import type { Cpu } from "../sim/cpu";

/** Something that a program can write: a register by its index, a pair from it on, or a range of bytes. */
export type Storage =
  { readonly register: number; readonly isPair?: true } | { readonly address: number; readonly size: number };

/** As an expression would name it; a longer range, by its first and last byte. */
export function storageName(program: Program, storage: Storage): string {
  if ("register" in storage) return registerNameIn(program, storage.register);
  const { address, size } = storage;
  return isAccessSize(size) ? `mem${8 * size}[${hex32(address)}]` : `${hex32(address)}-${hex32(address + size - 1)}`;
}

export function overlaps(a: Storage, b: Storage): boolean {
  const spanOf = (storage: Storage): [first: number, count: number] =>
    "register" in storage ? [storage.register, storage.isPair ? 2 : 1] : [storage.address, storage.size];
  const [[firstOfA, countOfA], [firstOfB, countOfB]] = [spanOf(a), spanOf(b)];
  return "register" in a === "register" in b && firstOfA < firstOfB + countOfB && firstOfB < firstOfA + countOfA;
}

/** Undefined for anything longer than a word. */
export function valueIn(cpu: Cpu, storage: Storage): number | undefined {
  const isShort = "register" in storage ? !storage.isPair : isAccessSize(storage.size);
  return isShort ? readStorage(cpu, storage) : undefined;
}

export const VALUE_SIZES = new Map(Object.entries({ ".byte": 1, ".half": 2, ".word": 4, ".float": 4, ".double": 8 }));

export function holdsText({ directive = "" }: Label): boolean {
  return /^\.(asci|string)/.test(directive);
}

/** As its directive wrote them. A `.space` holds words if it could, and otherwise bytes. */
export function elementSizeOf(label: Label): number {
  const size = label.size || 4;
  const natural = VALUE_SIZES.get(label.directive ?? "") ?? (holdsText(label) || (label.address | size) & 3 ? 1 : 4);
  return size < natural ? 1 : natural;
}

export function elementOf(label: Label, index: number): Storage {
  const size = elementSizeOf(label);
  return { address: (label.address + index * size) >>> 0, size };
}

export function isAccessSize(size: number): size is AccessSize {
  return size === 1 || size === 2 || size === 4;
}

export function readMemory(cpu: Cpu, address: number, size: AccessSize): number {
  const value = cpu.memory.peek(address >>> 0, size);
  if (value === undefined) throw new InputError(t("This machine has no data memory at {0}.", hex32(address)));
  return value;
}

/** Undefined for anything but a pair of registers or eight bytes. */
export function wordsOfDouble(machine: Machine, storage: Storage): { low: Storage; high: Storage } | undefined {
  if ("register" in storage) {
    return storage.isPair && { low: { register: storage.register }, high: { register: storage.register + 1 } };
  }
  if (storage.size !== 8) return undefined;
  const [first, second] = [0, 4].map((offset) => ({ address: storage.address + offset, size: 4 }));
  return machine.bigEndian ? { low: second, high: first } : { low: first, high: second };
}

/** The bits of a register, word, halfword or byte that are x or z. Only a student's Verilog has any. */
export function unknownBitsOf(cpu: Cpu, storage: Storage): number {
  if ("register" in storage) return (cpu.unknownBits?.[storage.register] ?? 0) >>> 0;
  return cpu.memory.peekUnknown?.(storage.address, isAccessSize(storage.size) ? storage.size : 4) ?? 0;
}

/** The value of a register, word, halfword or byte, unsigned. */
export function readStorage(cpu: Cpu, storage: Storage): number {
  if ("register" in storage) return cpu.registers[storage.register] >>> 0;
  return readMemory(cpu, storage.address, isAccessSize(storage.size) ? storage.size : 4);
}
