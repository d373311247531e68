/** When a store that was observed is the model's. */
import { maskOf } from "../../base/bits";
import type { Write } from "../../formats/write-log";
import type { Machine } from "../../machine/machine";
import { fromHex } from "../digits";
import type { SeenWrite } from "./writes";

/** `value` is the whole word after the store, and `place` its address. */
export type Store = Pick<Write, "place" | "value" | "bytes">;

/** The lowest of the lanes that the store changes. Lane 0 is bits 7:0 of the word. */
export function firstLane({ bigEndian }: Machine, { bytes: { address, size } }: Store): number {
  return size === 4 ? 0 : bigEndian ? 4 - size - (address & 3) : address & 3;
}

/** The byte enables that the store needs. */
export function lanesOf(machine: Machine, store: Store): number {
  return maskOf(store.bytes.size) << firstLane(machine, store);
}

/** `bits` is the width of the address at a port. */
export function addressAgrees({ memory }: Machine, store: Store, address: number, bits = 32): boolean {
  if ([store.place, store.bytes.address].some((due) => ((due ^ address) & maskOf(Math.min(32, bits))) === 0))
    return true;
  return memory.textWraps === true && (address & (memory.data.size - 4)) === store.place - memory.data.base;
}

/**
 * A log shows the whole word. A port with byte enables must enable exactly the store's lanes, and have the data in them.
 * A port without them may have the data of sb or sh in its own lanes; or in the lowest, if the address says where it goes.
 */
export function dataAgrees(
  machine: Machine,
  store: Store,
  seen: Pick<SeenWrite, "value" | "isPort" | "lanes" | "isWordIndex"> & { readonly place?: string },
): boolean {
  if (!seen.isPort) return fromHex(seen.value) === store.value;
  const [lane, { address, size }] = [firstLane(machine, store), store.bytes];
  const due = ((store.value >>> (8 * lane)) & maskOf(8 * size)) >>> 0;
  const isAt = (from: number): boolean => fromHex(seen.value.slice(8 - 2 * (from + size), 8 - 2 * from)) === due;
  if (seen.lanes !== undefined) return seen.lanes === lanesOf(machine, store) && isAt(lane);
  const hasOffset = seen.isWordIndex === true || (((fromHex(seen.place) ?? address) ^ address) & 3) === 0;
  return isAt(lane) || (hasOffset && isAt(0));
}

export function storeAgrees(machine: Machine, store: Store, seen: SeenWrite): boolean {
  const address = fromHex(seen.place);
  return (
    address !== undefined &&
    addressAgrees(machine, store, address, seen.addressBits) &&
    dataAgrees(machine, store, seen)
  );
}
