import type { Lab } from "../machine/lab";
import { ancestorOf } from "../machine-file/resolve";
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

/** A plain mips32 is what a program gets that names no machine. It says nothing about a student's CPU. */
export function describesCpu(machine: Machine): boolean {
  const isPlain = machine.name === ancestorOf(machine).name && Object.keys(machine.addedOptions).length === 0;
  return machine.traits.isLabCpu || !isPlain;
}
