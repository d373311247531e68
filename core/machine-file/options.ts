/** The `options` of a machine file. */
import type { Node } from "jsonc-parser";
import { hex32 } from "../base/bits";
import { t } from "../base/l10n";
import { contains, type Machine, type MemoryMap, type Region } from "../machine/machine";
import type { HardwareOption } from "../sim/models/cpu-model";
import { modelOf } from "../sim/models/registry";
import type { JsonDocument, Properties } from "./json-document";

export const MAX_TEXT_WORDS = 1 << 20;
export const MAX_DATA_WORDS = 1 << 22;

interface Switch {
  readonly field: "forwarding" | "delaySlot" | "bigEndian" | "branchBase";
  /** From the value in the file to the machine's. */
  readonly values: ReadonlyMap<unknown, boolean | number>;
}

const BOOLEANS = new Map([true, false].map((value) => [value, value]));

// prettier-ignore
const SWITCHES: Record<HardwareOption, Switch> = {
  forwarding: { field: "forwarding", values: BOOLEANS },
  delaySlot: { field: "delaySlot", values: BOOLEANS },
  endianness: { field: "bigEndian", values: new Map([["little", false], ["big", true]]) },
  branchBase: { field: "branchBase", values: new Map([["pc", 0], ["pc+4", 4]]) },
};

export const OPTION_NAMES = [...Object.keys(SWITCHES), "textBase", "textWords", "dataBase", "dataWords", "resetPc"];

function applySwitches(document: JsonDocument, options: Properties, base: Machine): Machine {
  let machine = base;
  for (const [name, { field, values }] of Object.entries(SWITCHES)) {
    const node = options.get(name)?.value;
    const value = values.get(node?.value);
    if (!node || value === base[field]) continue;
    const choices = [...values.keys()].map((choice) => JSON.stringify(choice)).join(", ");
    if (value === undefined) document.error(node, t("{0} must be one of: {1}.", name, choices));
    else if (!modelOf(base).options.some((option) => option === name))
      document.error(node, t("The hardware of {0} cannot have another {1}.", base.builtIn, name));
    else machine = { ...machine, [field]: value };
  }
  return machine;
}

function numberOf({ type, value }: Node): number {
  const text = `${value}`.replaceAll("_", "");
  return (type === "number" || type === "string") && /^(0x[0-9a-f]+|\d+)$/i.test(text) ? Number(text) : NaN;
}

function address(document: JsonDocument, node: Node | undefined): number | undefined {
  const value = node && numberOf(node);
  if (!node || (value !== undefined && value < 2 ** 32 && value % 4 === 0)) return value;
  return document.error(node, t('An address must be a multiple of 4 that fits in 32 bits, such as "0x3000".'));
}

function bytes(document: JsonDocument, node: Node | undefined, most: number): number | undefined {
  if (!node) return undefined;
  const words = numberOf(node);
  return words >= 1 && words <= most ? 4 * words : document.error(node, t("A memory has from 1 to {0} words.", most));
}

function overlap(a: Region, b: Region | undefined): boolean {
  return b !== undefined && (contains(a, b.base) || contains(b, a.base));
}

function checkRegion(document: JsonDocument, node: Node | undefined, region: Region, machine: Machine): void {
  const { base, size } = region;
  if (!node) return;
  if (base + size > 2 ** 32) document.error(node, t("The memory at {0} runs past the last address.", hex32(base)));
  else if (machine.memory.textWraps && (size & (size - 1) || base % size !== 0)) {
    const message = t(
      "This CPU indexes a memory by the low address bits: the size must be a power of two, and the base a multiple of it.",
    );
    document.error(node, message);
  }
}

/** `dataBase` is where `.data` begins, and `dataWords` counts from there. */
function placeData(map: MemoryMap, start = map.dataStart, size?: number): MemoryMap {
  const base = start === map.dataStart ? map.data.base : start;
  const data = { base, size: start - base + (size ?? map.data.base + map.data.size - map.dataStart) };
  const moved = (place?: number): number | undefined => {
    const target = place === undefined ? undefined : place + start - map.dataStart;
    return target !== undefined && contains(data, target) ? target : undefined;
  };
  return { ...map, data, dataStart: start, externStart: moved(map.externStart), heapStart: moved(map.heapStart) };
}

function applyMemory(document: JsonDocument, options: Properties, machine: Machine): MemoryMap {
  const [textBase, textWords, dataBase, dataWords, reset] = OPTION_NAMES.slice(-5).map(
    (name) => options.get(name)?.value,
  );
  const old = machine.memory;
  const text = {
    base: address(document, textBase) ?? old.text.base,
    size: bytes(document, textWords, MAX_TEXT_WORDS) ?? old.text.size,
  };
  const movedReset = old.resetPc === undefined ? undefined : old.resetPc + text.base - old.text.base;
  const resetPc = address(document, reset) ?? movedReset;
  const map = {
    ...placeData(old, address(document, dataBase), bytes(document, dataWords, MAX_DATA_WORDS)),
    text,
    resetPc,
  };

  const [textNode, dataNode] = [textWords ?? textBase, dataWords ?? dataBase];
  checkRegion(document, textNode, text, machine);
  checkRegion(document, dataNode, map.data, machine);
  if (dataNode && [map.stack, map.kernelData, map.devices].some((other) => overlap(map.data, other))) {
    document.error(
      dataNode,
      t("The data memory overlaps the stack or the kernel's memory. Move it, or make it smaller."),
    );
  }
  const resetNode = reset ?? textNode;
  if (resetNode && resetPc !== undefined && !contains(text, resetPc)) {
    document.error(resetNode, t("The CPU starts at {0}, outside its instruction memory. Set resetPc.", hex32(resetPc)));
  }
  return map;
}

export function applyOptions(document: JsonDocument, node: Node | undefined, base: Machine): Machine {
  const options = document.properties(node, OPTION_NAMES);
  return { ...applySwitches(document, options, base), memory: applyMemory(document, options, base) };
}
