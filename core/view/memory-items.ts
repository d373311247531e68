import { hex32 } from "../base/bits";
import { msg, t } from "../base/l10n";
import { elementOf, elementSizeOf, holdsText, VALUE_SIZES } from "../debug/storage";
import { Reg } from "../isa/registers";
import type { MemoryMap, Region } from "../machine/machine";
import type { Label } from "../machine/program";
import type { Cpu } from "../sim/cpu";
import { folderOf, storageItem, type Folder, type Item } from "./items";
import type { Radix } from "./radix";

const PREVIEW_ELEMENTS = 8;
const PREVIEW_BYTES = 200;
const STACK_WORDS = 256;
/** Where a machine does not say where its stack begins. */
const UNBOUNDED_STACK_WORDS = 16;
/** The rows of a range of memory: words, or else shorter ranges. */
const RANGE_WORDS = 64;
const RANGE_BRANCHES = 32;

function isMemory(cpu: Cpu, address: number, size: number): boolean {
  return cpu.memory.peek(address, 1) !== undefined && cpu.memory.peek(address + size - 1, 1) !== undefined;
}

/** The bytes up to the first zero, quoted, unless they are not text. */
function textAt(cpu: Cpu, address: number, size: number, shortest: number): string | undefined {
  const bytes = Uint8Array.from(
    { length: Math.min(size, PREVIEW_BYTES) },
    (_, at) => cpu.memory.peek(address + at, 1) ?? 0,
  );
  const end = bytes.indexOf(0);
  const text = new TextDecoder().decode(end < 0 ? bytes : bytes.subarray(0, end), { stream: true });
  if (text.length < shortest || /[^\P{Cc}\t\r\n]|\ufffd/u.test(text)) return undefined;
  return JSON.stringify(text) + (end < 0 && size > PREVIEW_BYTES ? "…" : "");
}

/** The string that a label holds, in quotes. A buffer needs three characters, lest a small number pass for one. */
export function labelText(cpu: Cpu, label: Label): string | undefined {
  if (VALUE_SIZES.has(label.directive ?? "")) return undefined;
  return textAt(cpu, label.address, label.size || 4, holdsText(label) ? 0 : 3);
}

export function elementItem(cpu: Cpu, label: Label, index: number, radix: Radix): Item {
  const isFloat = elementSizeOf(label) > 1 && (label.directive === ".float" || label.directive === ".double");
  const item = storageItem(cpu, elementOf(label, index), radix, `[${index}]`, isFloat);
  return { ...item, expression: `${label.name}[${index}]` };
}

export function lengthOf(label: Label): number {
  return Math.floor((label.size || 4) / elementSizeOf(label));
}

/** What a data label holds, read the way its directive wrote it. */
export function labelItem(cpu: Cpu, label: Label, radix: Radix): Item {
  const { name, address, directive = "" } = label;
  const [size, length, isText] = [label.size || 4, lengthOf(label), holdsText(label)];
  const type = `${directive} ${hex32(address)}`.trim();
  if (!isMemory(cpu, address, size)) return { name, type, value: t("outside the data memory") };

  if (length === 1 && !isText) return { ...elementItem(cpu, label, 0, radix), name, type };
  const folder: Folder = {
    key: `label ${name}`,
    length,
    items: (shown, start, end) =>
      Array.from({ length: Math.min(end, length) - start }, (_, at) => elementItem(cpu, label, start + at, shown)),
  };
  const first = folder.items(radix, 0, PREVIEW_ELEMENTS).map(({ value }) => shorten(value));
  const value = labelText(cpu, label) ?? `[${first.join(", ")}${length > first.length ? ", …" : ""}]`;
  return { name, type, value, expression: name, storage: { address, size }, pointsTo: address, folder };
}

/** Without leading zeros or a second reading, so that more of an array fits on a line. */
function shorten(value: string): string {
  return value.replace(/ .*/, "").replace(/^(0[xb])[0_]+(?=.)/, "$1");
}

export function dataLabels(cpu: Cpu): Label[] {
  return [...cpu.program.labels.values()]
    .filter(({ segment }) => segment === "data")
    .sort((a, b) => a.address - b.address);
}

/** The words from $sp up to where the stack began. Empty where there is no stack. */
export function stackItems(cpu: Cpu, radix: Radix): Item[] {
  const pointer = cpu.registers[Reg.Sp] >>> 0;
  const top = cpu.program.machine.memory.stackPointer;
  if (pointer === 0) return [];
  const length =
    top === undefined || pointer > top ? UNBOUNDED_STACK_WORDS : Math.min(STACK_WORDS, (top - pointer) / 4 + 1);
  return Array.from({ length }, (_, index) => 4 * index)
    .filter((offset) => isMemory(cpu, pointer + offset, 4))
    .map((offset) => storageItem(cpu, { address: pointer + offset, size: 4 }, radix, `${offset}($sp)`));
}

/** The parts of the data memory, with names to pass through `t`. None where it is all one RAM. */
export function memoryRegions(memory: MemoryMap): [name: string, region: Region][] {
  const { data, dataStart, heapStart, stack, kernelData, devices } = memory;
  if (!stack || heapStart === undefined) return [];
  const between = (base: number, end: number): Region => ({ base, size: end - base });
  const regions: [string, Region | undefined][] = [
    [".data", between(dataStart, heapStart)],
    [msg("Heap"), between(heapStart, data.base + data.size)],
    [msg("Stack"), stack],
    [".extern", between(data.base, dataStart)],
    [".kdata", kernelData],
    [msg("Devices"), devices],
  ];
  return regions.flatMap(([name, region]) => (region && region.size > 0 ? [[name, region]] : []));
}

/** All of the data memory, by address. */
export function memoryFolder(cpu: Cpu): Folder {
  const { memory } = cpu.program.machine;
  const regions = memoryRegions(memory);
  if (regions.length === 0) return rangeFolder(cpu, memory.data);
  return folderOf("memory", () =>
    regions.map(([name, region]) => ({ ...rangeItem(cpu, region), name: t(name), value: rangeName(region) })),
  );
}

function rangeName({ base, size }: Region): string {
  return `${hex32(base)}-${hex32(base + size - 1)}`;
}

function rangeItem(cpu: Cpu, region: Region): Item {
  const { base: address, size } = region;
  return {
    name: rangeName(region),
    value: "",
    storage: { address, size },
    pointsTo: address,
    folder: rangeFolder(cpu, region),
  };
}

function rangeFolder(cpu: Cpu, { base, size }: Region): Folder {
  let step = size <= 4 * RANGE_WORDS ? 4 : 4 * RANGE_WORDS;
  while (step > 4 && size / step > RANGE_BRANCHES) step *= 16;
  return folderOf(`range ${base} ${size}`, (radix) =>
    Array.from({ length: Math.ceil(size / step) }, (_, index) => {
      const address = base + index * step;
      if (step === 4) return storageItem(cpu, { address, size: 4 }, radix, hex32(address));
      return rangeItem(cpu, { base: address, size: Math.min(step, base + size - address) });
    }),
  );
}
