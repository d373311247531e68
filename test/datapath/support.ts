import { Timeline } from "../../core/debug/timeline";
import { withInterruptsAt } from "../../core/load/interrupt-at";
import { createCpu } from "../../core/sim/models/registry";
import { SILENT_HOST } from "../../core/sim/system/host";
import { buildSnapshot } from "../../core/view/build-snapshot";
import type { Snapshot } from "../../core/view/snapshot";
import { assembleText } from "../support/assemble";

/** A built-in's name, or the contents of a machine file. */
export type MachineChoice = string | object;

/** Every cycle from 1 to the end of the run, or to `limit`. Statements may be separated by `;`, and `irq:` is interrupted. */
export function snapshotsOf(source: string, machine: MachineChoice, limit = 200): Snapshot[] {
  const text = source.replaceAll(";", "\n");
  const program =
    typeof machine === "string"
      ? assembleText(text, machine)
      : assembleText(text, "own.machine.json", { "own.machine.json": JSON.stringify(machine) });
  const tested = withInterruptsAt(program, program.labels.has("irq") ? ["irq"] : [], "irq");
  const timeline = new Timeline((host) => createCpu(tested, host), SILENT_HOST);
  const snapshots = [buildSnapshot(timeline, "stopped")];
  while (!timeline.cpu.ending && snapshots.length < limit) {
    timeline.advance(timeline.now + 1);
    snapshots.push(buildSnapshot(timeline, timeline.cpu.ending ? "ended" : "stopped"));
  }
  return snapshots;
}

/** One machine for each drawing. */
export const MACHINES: Record<string, MachineChoice> = {
  ...Object.fromEntries(
    [
      "buaa-logisim",
      "buaa-single",
      "mips32-single",
      "mips32-multi",
      "sysu-single",
      "sysu-multi",
      "loongson-single",
      "loongson-multi",
      "loongson-pipeline",
      "buaa-pipeline",
      "mips32",
      "buaa-p7",
    ].map((name) => [name, name]),
  ),
  "a predictor": { extends: "mips32", options: { predictor: { history: 2 } } },
  "branches in EXE": { extends: "mips32", options: { branchStage: "EXE" } },
  "branches in MEM, predicted": { extends: "mips32", options: { branchStage: "MEM", predictor: { history: 2 } } },
  "no forwarding": { extends: "mips32", options: { forwarding: false } },
};
