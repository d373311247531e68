import type { Machine } from "../../machine/machine";
import { SILENT_HOST } from "../system/host";
import { createCpu } from "./registry";

export type Design = "single-cycle" | "multi-cycle" | "pipeline";

const designs = new WeakMap<Machine, Design>();

/** How a machine's CPU is built, as its own description shows. */
export function designOf(machine: Machine): Design {
  const known = designs.get(machine);
  if (known) return known;
  const { text, resetPc: entry = text.base } = machine.memory;
  const empty = {
    machine,
    file: "",
    isImage: true,
    text: [],
    data: [],
    entry,
    labels: new Map(),
    constants: new Map(),
  };
  const description = createCpu(empty, SILENT_HOST).describe();
  const design = description.stateMachine
    ? "multi-cycle"
    : description.stages().length > 1
      ? "pipeline"
      : "single-cycle";
  designs.set(machine, design);
  return design;
}
