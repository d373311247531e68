import { hex32 } from "../../../../core/base/bits";
import type { MemoryName, MemoryView } from "../../../../core/view/memory-view";
import type { Cell } from "./cells";

export interface MemoryRow {
  readonly address: number;
  /** Undefined where there is no memory. */
  readonly cells: readonly (Cell | undefined)[];
  readonly labels: readonly MemoryName[];
  readonly pointers: readonly MemoryName[];
  readonly characters: string;
}

function valueAt(bytes: MemoryView["bytes"], at: number, size: number, isBigEndian: boolean): number | undefined {
  const own = bytes.slice(at, at + size).filter((byte) => byte !== null);
  if (own.length < size) return undefined;
  return (isBigEndian ? own : own.reverse()).reduce((value, byte) => value * 256 + byte, 0);
}

/** The rows of `view` from the address `top` on, each of `rowBytes` bytes in cells of `size`. */
export function memoryRows(view: MemoryView, top: number, count: number, rowBytes: number, size: number): MemoryRow[] {
  const { bytes, before = bytes, isBigEndian } = view;
  const cellAt = (address: number): Cell | undefined => {
    const [value, old] = [bytes, before].map((all) => valueAt(all, address - view.address, size, isBigEndian));
    if (value === undefined) return undefined;
    const label = view.labels.find((one) => one.address === address);
    const name = label ? `${label.name} (${hex32(address)})` : hex32(address);
    const expression = `mem${8 * size}[${hex32(address)}]`;
    const unknown = view.unknown && valueAt(view.unknown, address - view.address, size, isBigEndian);
    return { expression, name, value, unknown, width: 8 * size, before: old === value ? undefined : old };
  };
  const addresses = Array.from({ length: count }, (_, row) => top + row * rowBytes);
  return addresses
    .filter((address) => address >= view.address && address < view.address + bytes.length)
    .map((address) => {
      const isHere = (name: MemoryName): boolean => name.address >= address && name.address < address + rowBytes;
      const own = bytes.slice(address - view.address, address - view.address + rowBytes);
      return {
        address,
        cells: Array.from({ length: rowBytes / size }, (_, index) => cellAt(address + index * size)),
        labels: view.labels.filter(isHere),
        pointers: view.pointers.filter(isHere),
        characters: own.map((byte) => (byte && byte >= 32 && byte < 127 ? String.fromCharCode(byte) : "·")).join(""),
      };
    });
}
