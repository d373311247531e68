import { memoryView } from "../core/view/memory-view";
import type { Radix } from "../core/view/radix";
import { registersView } from "../core/view/registers-view";
import type { Snapshot } from "../core/view/snapshot";
import type { Stops } from "../core/view/stops";
import type { Debuggee } from "./debuggee";

/** What a run without debugging leaves to look at. */
export function finalViews(
  { cpu, timeline, scope, runControl }: Debuggee,
  stops: Stops,
  radix: Radix,
): Snapshot["final"] {
  if (!runControl.isOver) return undefined;
  return {
    registers: registersView(timeline, stops, radix),
    memory: memoryView(cpu, scope, stops, radix, { count: Infinity }),
  };
}
