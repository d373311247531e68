/** How options move and resize the memories, and what a memory map must keep to. */
import { hex32 } from "../base/bits";
import { t } from "../base/l10n";
import { contains, type Machine, type MemoryMap, type Region } from "../machine/machine";

/** The reset address moves with the text. */
export function placeText(map: MemoryMap, base: number, size: number): MemoryMap {
  const resetPc = map.resetPc === undefined ? undefined : map.resetPc + base - map.text.base;
  return { ...map, text: { base, size }, resetPc };
}

/** The bytes of data memory from where `.data` begins. */
export function dataSize({ data, dataStart }: MemoryMap): number {
  return data.base + data.size - dataStart;
}

/** `start` is where `.data` begins, and `size` counts from there. */
export function placeData(map: MemoryMap, start: number, size: number): MemoryMap {
  const base = start === map.dataStart ? map.data.base : start;
  const data = { base, size: start - base + size };
  const moved = (place?: number): number | undefined => {
    const target = place === undefined ? undefined : place + start - map.dataStart;
    return target !== undefined && contains(data, target) ? target : undefined;
  };
  // Some CPUs have their only RAM where MARS keeps the kernel's data.
  const kernelData = start === map.kernelData?.base ? undefined : map.kernelData;
  return {
    ...map,
    data,
    kernelData,
    dataStart: start,
    externStart: moved(map.externStart),
    heapStart: moved(map.heapStart),
  };
}

function regionProblem({ base, size }: Region, { textWraps }: MemoryMap): string | undefined {
  if (base + size > 2 ** 32) return t("The memory at {0} runs past the last address.", hex32(base));
  if (!textWraps || ((size & (size - 1)) === 0 && base % size === 0)) return undefined;
  return t(
    "This CPU indexes a memory by the low address bits: the size must be a power of two, and the base a multiple of it.",
  );
}

export function textProblem({ memory }: Machine): string | undefined {
  return regionProblem(memory.text, memory);
}

export function dataProblem({ memory }: Machine): string | undefined {
  const { data, stack, kernelData, devices } = memory;
  const overlaps = (other?: Region): boolean =>
    other !== undefined && (contains(data, other.base) || contains(other, data.base));
  return [stack, kernelData, devices].some(overlaps)
    ? t("The data memory overlaps the stack or the kernel's memory. Move it, or make it smaller.")
    : regionProblem(data, memory);
}

export function resetProblem({ memory: { text, resetPc } }: Machine): string | undefined {
  if (resetPc === undefined || contains(text, resetPc)) return undefined;
  return t("The CPU starts at {0}, outside its instruction memory. Set resetPc.", hex32(resetPc));
}
