/** The engine for a Logisim circuit. */
import { hex } from "../../../base/bits";
import { InputError } from "../../../base/diagnostics";
import { t } from "../../../base/l10n";
import { folderOf, joinPath } from "../../../base/paths";
import type { Disk, Platform } from "../../../base/platform";
import { requireTarget } from "../../../testgen/target";
import type { Change, PreparedCpu, PrepareRequest } from "../../engine";
import type { Run } from "../../run";
import { romImageOf } from "../bench/stimulus";
import { benchOf, cyclesOf, MOST_SLOTS, spellBench, type Slot } from "./bench";
import { findCpu, readCircuitFile, type CpuCircuit } from "./circuit";
import { describeCircuit, requireReset } from "./findings";
import { Logisim } from "./program";
import { readTable } from "./table";
import { findTwin } from "./twin";

/** The `--simulator` that runs every test in Logisim itself. */
export const ONLY_LOGISIM = "logisim";

function slotOf(run: Run, longTimeouts: boolean): Slot {
  if (run.program.data.length > 0)
    throw new InputError(
      t("{0} has a .data part, which cannot be put into a circuit's RAM. Store the values with sw.", run.program.file),
    );
  // Past the end of any other program, a small ROM would start it again.
  const isHeld = run.stop === "halt" || run.stop === "self-loop";
  return { run, cycles: !isHeld ? run.cycles : longTimeouts ? 2 * run.cycles + 16 : run.cycles + 3 };
}

type CircuitRequest = PrepareRequest & Required<Pick<PrepareRequest, "machine">>;

function agreed(ours: Change[] | undefined, theirs: Change[] | undefined): Change[] | undefined {
  if (!ours || !theirs || JSON.stringify(ours) === JSON.stringify(theirs)) return ours ?? theirs;
  throw new InputError(
    t("The built-in simulator and Logisim differ on this circuit. Check it again with --simulator logisim."),
  );
}

async function prepareIn(logisim: Logisim, cpu: CpuCircuit, request: CircuitRequest, disk: Disk): Promise<PreparedCpu> {
  const locate = (library: string): string => {
    const file = disk.absolute(joinPath(folderOf(request.path), library));
    // For one that is missing, Logisim would try to open a window.
    disk.readText(file);
    return file;
  };
  const bench = benchOf(cpu, locate);
  const described = describeCircuit(cpu, request.machine);
  const { machine, sizes } = described;
  const twin =
    request.simulator === ONLY_LOGISIM
      ? undefined
      : await findTwin(bench, logisim, requireTarget(machine, machine.isa.own, sizes));
  const inLogisim = (slots: readonly Slot[]): Promise<Change[][]> =>
    logisim.simulate(spellBench(bench, slots), cyclesOf(slots), (table) => readTable(table, cpu, slots));
  const inTwin = (slots: readonly Slot[]): Change[][] | undefined => readTable(twin?.(slots) ?? "", cpu, slots);
  await requireReset(cpu, request.machine, async (slots) => inTwin(slots) ?? inLogisim(slots));
  const title = twin ? t("the built-in simulator, held to Logisim") : "Logisim";
  return {
    ...described,
    facts: [...described.facts, [t("Simulator"), title]],
    suspects: [],
    async run(runs, { longTimeouts = false, isReported = false } = {}) {
      const slots = runs.map((run) => slotOf(run, longTimeouts));
      const ours = slots.map((slot) => inTwin([slot])?.[0]);
      // Even isolated runs share a start of Java. A failure is confirmed by itself, and so in a Logisim of its own.
      const asked = slots.filter((_, index) => isReported || !ours[index]);
      const batches = Array.from({ length: Math.ceil(asked.length / MOST_SLOTS) }, (_, index) =>
        asked.slice(index * MOST_SLOTS, (index + 1) * MOST_SLOTS),
      );
      const theirs = (await Promise.all(batches.map(inLogisim))).flat();
      return slots.map((slot, index) => ({ changes: agreed(ours[index], theirs[asked.indexOf(slot)]) }));
    },
    keep(run, stem) {
      const words = romImageOf(run.program).map((word) => hex(word));
      disk.writeText(`${stem}.rom.txt`, ["v2.0 raw", ...words, ""].join("\n"));
      return Promise.resolve();
    },
    dispose: () => logisim.folder.close(),
  };
}

export async function prepareCircuit(request: CircuitRequest, platform: Platform): Promise<PreparedCpu> {
  const cpu = findCpu(readCircuitFile(request.path, platform.disk.readText(request.path)), request.path, request.top);
  const logisim = await Logisim.open(platform, request);
  return prepareIn(logisim, cpu, request, platform.disk).catch(async (error: unknown) => {
    await logisim.folder.close();
    throw error;
  });
}
