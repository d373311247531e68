/** Known causes of a wrong sb or sh. */
import { maskOf } from "../../base/bits";
import { t } from "../../base/l10n";
import type { Machine } from "../../machine/machine";
import { fromHex } from "../digits";
import { firstLane } from "../log/stores";
import type { ExpectedWrite, SeenWrite } from "../log/writes";

export function laneDigits(lanes: number): string {
  return lanes.toString(2).padStart(4, "0");
}

/** `source` is the whole register that is stored. */
export function storeCauses(machine: Machine, store: ExpectedWrite, seen: SeenWrite, source?: number): string[] {
  const { value, before, bytes } = store;
  const observed = fromHex(seen.value);
  if (bytes.size === 4 || observed === undefined) return [];
  const [lane, mask] = [firstLane(machine, store), maskOf(8 * bytes.size)];
  const data = (value >>> (8 * lane)) & mask;
  const merged = (into: number, at: number): number => ((into & ~(mask << (8 * at))) | (data << (8 * at))) >>> 0;
  const others = [0, 1, 2, 3].filter((other) => other !== lane && other + bytes.size <= 4);
  if (seen.isPort) {
    const isElsewhere = data !== 0 && others.some((other) => ((observed >>> (8 * other)) & mask) === data);
    return isElsewhere
      ? [t("The data is not in the byte lanes that the address chooses. Shift it left by {0} bits.", 8 * lane)]
      : [];
  }
  const wrongLane = others.find((other) => merged(before, other) === observed);
  if (wrongLane !== undefined && observed !== before)
    return [t("This fits a store to byte {0} of the word, not to byte {1}. Check the byte enables.", wrongLane, lane)];
  if (observed === merged(0, lane) || observed === source)
    return [
      t(
        "The word's other bytes must stay as they were. Check the byte enables, and that the log shows the whole word.",
      ),
    ];
  return [];
}
