import type { Lab } from "../machine/lab";
import type { Machine } from "../machine/machine";

export type { Lab, Reset } from "../machine/lab";

export function labOf(machine: Machine): Lab {
  return machine.lab;
}

/** The machine of a Logisim circuit, unless another is named. */
export const CIRCUIT_MACHINE = "buaa-logisim";

export function isCircuit(file: string): boolean {
  return /\.circ$/i.test(file);
}
