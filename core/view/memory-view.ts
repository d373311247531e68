import { hex32 } from "../base/bits";
import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import type { WatchScope } from "../debug/scope";
import { Reg } from "../isa/registers";
import { contains, type Region } from "../machine/machine";
import { registerNameIn } from "../machine/names";
import type { Cpu } from "../sim/cpu";
import { dataLabels, labelText, memoryRegions } from "./memory-items";
import type { Radix } from "./radix";
import type { Stops } from "./stops";

const MOST_BYTES = 4096;
/** A window starts and ends at a multiple of this, so that it holds whole rows of any width. */
const WIDEST_ROW = 32;
const POINTERS = [Reg.Sp, Reg.Sp + 1];

export interface MemoryQuery {
  /** An expression for an address, such as `$sp` or a label. Without it, the start of `.data`. */
  readonly at?: string;
  /** Where the window starts, in bytes from that address. */
  readonly offset?: number;
  readonly count: number;
}

export interface MemoryName {
  readonly name: string;
  readonly address: number;
  /** For a label that holds a string: the string, in quotes. */
  readonly text?: string;
}

/** A window on the data memory. It never leaves the region that holds `target`. */
export interface MemoryView {
  readonly radix: Radix;
  readonly isBigEndian: boolean;
  /** The value of `at`. */
  readonly target: number;
  readonly region: Region;
  /** Each region's name, and the expression that leads to the part of it that is used first. */
  readonly places: readonly { readonly name: string; readonly at: string }[];
  readonly address: number;
  /** Null where there is no memory, as between devices. */
  readonly bytes: readonly (number | null)[];
  /** On a student's Verilog: the bits of each that are x or z. */
  readonly unknown?: readonly number[];
  /** The same bytes at the stop before. */
  readonly before?: readonly (number | null)[];
  readonly labels: readonly MemoryName[];
  /** `$sp` and `$fp`, where they point into the window. */
  readonly pointers: readonly MemoryName[];
}

export function memoryView(cpu: Cpu, scope: WatchScope, stops: Stops, radix: Radix, query: MemoryQuery): MemoryView {
  const { at = "", offset = 0, count } = query;
  if (typeof at !== "string" || !Number.isInteger(offset) || !(count > 0))
    throw new InputError(t("A window on memory needs an expression, a whole offset and a count above 0."));
  const { memory, bigEndian } = cpu.program.machine;
  const target = at.trim() === "" ? memory.dataStart : scope.compile(at)() >>> 0;
  const whole = [memory.data, memory.stack, memory.kernelData, memory.devices];
  const region = whole.find((one) => contains(one, target));
  if (!region) throw new InputError(t("This machine has no data memory at {0}.", hex32(target)));

  const size = Math.min(Math.ceil(Math.min(count, MOST_BYTES) / WIDEST_ROW + 1) * WIDEST_ROW, region.size);
  const wanted = Math.floor((target + offset) / WIDEST_ROW) * WIDEST_ROW;
  const address = Math.max(region.base, Math.min(wanted, region.base + region.size - size));
  const read = (): (number | null)[] =>
    Array.from({ length: size }, (_, index) => cpu.memory.peek(address + index, 1) ?? null);
  const isInside = (name: MemoryName): boolean => contains({ base: address, size }, name.address);
  const pointers = POINTERS.map((index) => ({
    name: registerNameIn(cpu.program, index),
    address: cpu.registers[index] >>> 0,
  }));
  return {
    radix,
    isBigEndian: bigEndian,
    target,
    region,
    places: memoryRegions(memory).map(([name, place]) => ({
      name: t(name),
      at: place === memory.stack ? "$sp" : hex32(place.base),
    })),
    address,
    bytes: read(),
    unknown:
      cpu.unknownBits && Array.from({ length: size }, (_, index) => cpu.memory.peekUnknown?.(address + index, 1) ?? 0),
    before: stops.before(read),
    labels: dataLabels(cpu)
      .filter(isInside)
      .map((label) => ({ name: label.name, address: label.address, text: labelText(cpu, label) })),
    pointers: pointers.filter((pointer) => pointer.address !== 0 && isInside(pointer)),
  };
}
