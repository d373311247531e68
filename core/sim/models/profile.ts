import type { Machine } from "../../machine/machine";
import { decode } from "../execute/decode";
import type { ControlSetting } from "../inspect/controls";
import { modelOf } from "./registry";

export interface Profile {
  readonly cycles: string;
  readonly controls: readonly ControlSetting[];
}

/** How long an instruction takes on a machine, and what it makes the controller do. */
export function instructionProfile(machine: Machine, word: number): Profile {
  const [model, op] = [modelOf(machine), decode(machine, word)];
  return { cycles: model.timing(op, machine), controls: model.controls(op, machine) };
}

/** The control signals that a machine file may set. */
export function controlNames(machine: Machine): string[] {
  return modelOf(machine).aluBitNames ? [] : instructionProfile(machine, 0).controls.map(({ name }) => name);
}
