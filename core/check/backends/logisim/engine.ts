/** The engine for a Logisim circuit. */
import { hex } from "../../../base/bits";
import { InputError } from "../../../base/diagnostics";
import { t } from "../../../base/l10n";
import { folderOf, joinPath } from "../../../base/paths";
import type { Disk, Platform } from "../../../base/platform";
import type { Observation, PreparedCpu, PrepareRequest } from "../../engine";
import type { Run } from "../../run";
import { romImageOf } from "../bench/stimulus";
import { benchOf, cyclesOf, MOST_SLOTS, type Slot } from "./bench";
import { findCpu, readCircuitFile, type CpuCircuit } from "./circuit";
import { describeCircuit, requireReset } from "./findings";
import { Logisim } from "./program";
import { readTable } from "./table";

function slotOf(run: Run, longTimeouts: boolean): Slot {
  if (run.program.data.length > 0)
    throw new InputError(
      t("{0} has a .data part, which cannot be put into a circuit's RAM. Store the values with sw.", run.program.file),
    );
  // Past the end of any other program, a small ROM would start it again.
  const isHeld = run.stop === "halt" || run.stop === "self-loop";
  return { run, cycles: !isHeld ? run.cycles : longTimeouts ? 2 * run.cycles + 16 : run.cycles + 3 };
}

async function prepareIn(logisim: Logisim, cpu: CpuCircuit, request: PrepareRequest, disk: Disk): Promise<PreparedCpu> {
  const locate = (library: string): string => {
    const file = disk.absolute(joinPath(folderOf(request.path), library));
    // For one that is missing, Logisim would try to open a window.
    disk.readText(file);
    return file;
  };
  const simulate = async (slots: readonly Slot[]): Promise<Observation[]> => {
    const bench = benchOf(cpu, slots, locate);
    const observed = await logisim.simulate(bench, cyclesOf(slots), (table) => readTable(table, cpu, slots));
    return observed.map((changes) => ({ changes }));
  };
  await requireReset(cpu, request.machine, simulate);
  return {
    ...describeCircuit(cpu, request.machine),
    suspects: [],
    // Even isolated runs share a start of Java. A failure is confirmed by itself, and so in a Logisim of its own.
    async run(runs, { longTimeouts = false } = {}) {
      const slots = runs.map((run) => slotOf(run, longTimeouts));
      const batches = Array.from({ length: Math.ceil(slots.length / MOST_SLOTS) }, (_, index) =>
        slots.slice(index * MOST_SLOTS, (index + 1) * MOST_SLOTS),
      );
      return (await Promise.all(batches.map(simulate))).flat();
    },
    keep(run, stem) {
      const words = romImageOf(run.program).map((word) => hex(word));
      disk.writeText(`${stem}.rom.txt`, ["v2.0 raw", ...words, ""].join("\n"));
      return Promise.resolve();
    },
    dispose: () => logisim.folder.close(),
  };
}

export async function prepareCircuit(request: PrepareRequest, platform: Platform): Promise<PreparedCpu> {
  const cpu = findCpu(readCircuitFile(request.path, platform.disk.readText(request.path)), request.path, request.top);
  const logisim = await Logisim.open(platform, request);
  return prepareIn(logisim, cpu, request, platform.disk).catch(async (error: unknown) => {
    await logisim.folder.close();
    throw error;
  });
}
