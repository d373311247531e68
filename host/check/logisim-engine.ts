/** The engine for a Logisim circuit. */
import path from "node:path";
import { hex } from "../../core/base/bits";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import type { Engine, Observation, PreparedCpu, PrepareRequest } from "../../core/check/engine";
import { benchOf, cyclesOf, MOST_SLOTS, type Slot } from "../../core/check/logisim/bench";
import { findCpu, type CpuCircuit } from "../../core/check/logisim/circuit";
import { describeCircuit, requireReset } from "../../core/check/logisim/findings";
import { readTable } from "../../core/check/logisim/table";
import { readXml } from "../../core/check/logisim/xml";
import type { Run } from "../../core/check/run";
import { romImageOf } from "../../core/check/verilog/bench-io";
import { diskFiles } from "../files";
import { writeFileSafely } from "../write-file";
import { Logisim } from "./logisim";

function slotOf(run: Run, isPatient: boolean): Slot {
  if (run.program.data.length > 0)
    throw new InputError(
      t("{0} has a .data part, which cannot be put into a circuit's RAM. Store the values with sw.", run.program.file),
    );
  // Past the end of any other program, a small ROM would start it again.
  const isHeld = run.stop === "halt" || run.stop === "self-loop";
  return { run, cycles: !isHeld ? run.cycles : isPatient ? 2 * run.cycles + 16 : run.cycles + 3 };
}

async function prepareIn(logisim: Logisim, cpu: CpuCircuit, request: PrepareRequest): Promise<PreparedCpu> {
  const files = diskFiles();
  const locate = (library: string): string => {
    const file = path.resolve(files.resolve(request.path, library));
    // For one that is missing, Logisim would try to open a window.
    files.read(file);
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
    async run(runs, { isPatient = false } = {}) {
      const slots = runs.map((run) => slotOf(run, isPatient));
      const batches = Array.from({ length: Math.ceil(slots.length / MOST_SLOTS) }, (_, index) =>
        slots.slice(index * MOST_SLOTS, (index + 1) * MOST_SLOTS),
      );
      return (await Promise.all(batches.map(simulate))).flat();
    },
    keep(run, stem) {
      const words = romImageOf(run.program).map((word) => hex(word));
      writeFileSafely(`${stem}.rom.txt`, ["v2.0 raw", ...words, ""].join("\n"));
      return Promise.resolve();
    },
    dispose: () => logisim.close(),
  };
}

/** Each of `tools` is a path. Without it, the PATH and the usual places are searched. */
export function logisimEngine(tools: { java?: string; logisim?: string } = {}): Engine {
  return {
    async prepare(request) {
      const cpu = findCpu(readXml(request.path, diskFiles().read(request.path)), request.path, request.top);
      const logisim = await Logisim.open(tools, request.signal);
      return prepareIn(logisim, cpu, request).catch(async (error: unknown) => {
        await logisim.close();
        throw error;
      });
    },
  };
}
