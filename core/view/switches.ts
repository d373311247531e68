import type { Machine } from "../machine/machine";
import { modelOf } from "../sim/models/registry";
import type { Snapshot } from "./snapshot";

/** The options that the panel has a switch for, where this CPU can take them. */
export function switchesOf(machine: Machine): Snapshot["switches"] {
  const { options } = modelOf(machine);
  const names = (["forwarding", "delaySlot"] as const).filter((name) => options.includes(name));
  return names.map((name) => ({ name, isOn: machine[name] }));
}
