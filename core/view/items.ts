import { hex32 } from "../base/bits";
import { doubleOf, singleOf } from "../base/float";
import { t } from "../base/l10n";
import { readStorage, storageName, unknownBitsOf, wordsOfDouble, type Storage } from "../debug/storage";
import { Reg, registerName } from "../isa/registers";
import type { Cpu } from "../sim/cpu";
import type { Signal } from "../sim/inspect/description";
import { DESIGN_PREFIX } from "../sim/inspect/design";
import { formatSignal, isBus } from "../sim/inspect/signals";
import { formatAsJava } from "../sim/system/syscalls/java-format";
import { formatNumber, formatUnknown, type Radix } from "./radix";

/** One row of the Variables view, or the result of an expression. */
export interface Item {
  readonly name: string;
  readonly value: string;
  readonly type?: string;
  /** What a watch on it would say. */
  readonly expression?: string;
  /** Where it is kept, if it can be watched or changed. */
  readonly storage?: Storage;
  /** Its path, if it is a signal of a student's Verilog. That can be watched too. */
  readonly net?: string;
  readonly isFloat?: boolean;
  /** It can be changed too, though it is kept in no register or memory. */
  readonly isPc?: boolean;
  /** Where a memory viewer should open for it. */
  readonly pointsTo?: number;
  readonly folder?: Folder;
}

/** Rows that are read from the CPU each time that they are asked for. */
export interface Folder {
  /** Equal for two folders that hold the same. */
  readonly key: string;
  /** Set for an array, whose rows are named `[0]`, `[1]`... */
  readonly length?: number;
  items(radix: Radix, start: number, end: number): Item[];
}

export function folderOf(key: string, list: (radix: Radix) => Item[]): Folder {
  return { key, items: (radix, start, end) => list(radix).slice(start, end) };
}

export function findItem(folder: Folder, name: string, radix: Radix): Item | undefined {
  const index = Number(name.slice(1, -1)) || 0;
  const items = folder.length === undefined ? folder.items(radix, 0, Infinity) : folder.items(radix, index, index + 1);
  return items.find((item) => item.name === name);
}

/** `value` as an address, if memory is there. Null pointers are not worth following. */
export function pointerOf(cpu: Cpu, value: number): number | undefined {
  return value !== 0 && cpu.memory.peek(value, 1) !== undefined ? value : undefined;
}

/** A register, or a number in memory. FPU registers are floats anyway. */
export function storageItem(cpu: Cpu, storage: Storage, radix: Radix, name?: string, asFloat = false): Item {
  const isRegister = "register" in storage;
  const isFloat = asFloat || (isRegister && storage.register >= Reg.Float);
  const expression = storageName(cpu.program, storage);
  const common = { name: name ?? expression, storage, isFloat, pointsTo: isRegister ? undefined : storage.address };
  const halves = wordsOfDouble(cpu.program.machine, storage);
  if (halves)
    return {
      ...common,
      value: formatAsJava(doubleOf(readStorage(cpu, halves.low), readStorage(cpu, halves.high)), true),
    };

  const bits = readStorage(cpu, storage);
  const [width, unknown] = [isRegister ? 32 : 8 * storage.size, unknownBitsOf(cpu, storage)];
  const number = unknown ? formatUnknown(bits, unknown, radix, width) : formatNumber(bits, radix, width);
  const value = isFloat
    ? `${formatAsJava(singleOf(bits), false)} (${formatNumber(bits, radix === "binary" ? radix : "hex")})`
    : number;
  if (!isRegister) return { ...common, value, expression, type: hex32(storage.address) };
  const spellings = new Set([false, true].map((named) => registerName(storage.register, named)));
  const unhidden = expression.startsWith("$") ? expression : `$${expression}`;
  return { ...common, value, expression: unhidden, type: [...spellings].join(" "), pointsTo: pointerOf(cpu, bits) };
}

/** `path` is its name in an expression. Control signals stay binary in any radix, as the course's tables have them. */
export function signalItem(signal: Signal, radix: Radix, path = signal.name, name = path): Item {
  const common = { name, expression: path, type: signal.width > 1 ? `[${signal.width - 1}:0]` : undefined };
  if (isBus(signal)) {
    const folder = folderOf(`bus ${path}`, (shown) =>
      signal.fields.map((field) => ({
        ...signalItem(field, shown, `${path}.${field.name}`, field.name),
        ...(field.path && { expression: DESIGN_PREFIX + field.path, net: field.path }),
        type: field.width > 1 ? `[${field.msb}:${field.lsb}]` : `[${field.msb}]`,
      })),
    );
    return { ...common, value: signal.width > 0 ? `0x${formatSignal(signal)}` : "", folder };
  }
  const digits = signal.digits?.();
  if (digits !== undefined && (signal.width > 32 || /[^\da-f]/.test(digits)))
    return { ...common, value: `${signal.width === 1 ? "" : signal.radix === "bin" ? "0b" : "0x"}${digits}` };
  if (signal.isUnmodelled) return { ...common, value: t("not modelled") };
  const own = signal.width === 1 || signal.radix === "dec" ? "unsigned" : signal.radix === "bin" ? "binary" : radix;
  // A register number or a shift amount is never negative.
  const number = formatNumber(signal.read(), own === "signed" && signal.width < 16 ? "unsigned" : own, signal.width);
  const meaning = signal.dontCare?.() ? t("don't care") : signal.meaning?.();
  if (!meaning) return { ...common, value: number };
  // A side bar has no room for the meaning after a long row of bits.
  const isLong = signal.radix === "bin" && signal.width > 8;
  return { ...common, value: isLong ? `${meaning} (${number})` : `${number} (${meaning})` };
}

/** A long array as rows that each hold a part of it, for a client that cannot ask for pages. */
export function inParts(folder: Folder, length: number, partLength: number): Item[] {
  return Array.from({ length: Math.ceil(length / partLength) }, (_, part) => {
    const [first, end] = [part * partLength, Math.min(length, (part + 1) * partLength)];
    const items = (radix: Radix): Item[] => folder.items(radix, first, end);
    return { name: `[${first}..${end - 1}]`, value: "", folder: folderOf(`${folder.key} from ${first}`, items) };
  });
}
