/** Faults that the course's own Verilog is known to have, as they show in a store. */
import { hex } from "../../base/bits";
import { modelOf } from "../../sim/models/registry";
import { lanesOf } from "../log/stores";
import type { ExpectedWrite, Mismatch, SeenWrite } from "../log/writes";
import type { Reference } from "../reference";

/** Whether the low byte has been stored, while the others are as they were or still x. */
function hasOnlyLowByte({ value, before }: ExpectedWrite, seen: SeenWrite): boolean {
  const upper = seen.value.slice(0, -2).toLowerCase();
  return seen.value.endsWith(hex(value, 8).slice(-2)) && ["xxxxxx", hex(before, 8).slice(0, -2)].includes(upper);
}

/** A log has no byte enables, but the word that a store leaves can tell what they were. */
export function knownStoreFaults({ program: { machine } }: Reference, { expected, seen }: Mismatch): string[] {
  if (expected?.kind !== "memory" || seen?.kind !== "memory") return [];
  const lanes = seen.lanes ?? (hasOnlyLowByte(expected, seen) ? 0b0001 : undefined);
  const rule = modelOf(machine).comparison.rules.get("dm_wen");
  const fault = lanes === undefined ? undefined : rule?.knownFault?.(lanesOf(machine, expected), lanes);
  return fault ? [fault] : [];
}
