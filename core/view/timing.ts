import { registerNameIn } from "../machine/names";
import type { Cpu } from "../sim/cpu";
import type { FetchedInstruction } from "../sim/inspect/description";
import { instructionView } from "./instruction";
import type { Timing, TimingRow } from "./snapshot";

/** Collects a timing diagram from a CPU that is clocked through its window. */
export class TimingRecorder {
  private readonly rows = new Map<number, { fetched: FetchedInstruction; cells: TimingRow["cells"][number][] }>();
  private readonly forwards: { cycle: number; from: number; to: number; register: number }[] = [];
  private readonly firstCycle: number;
  private lastCycle: number;

  constructor(private readonly cpu: Cpu) {
    this.firstCycle = this.lastCycle = cpu.cycle;
  }

  recordCycle(): void {
    const description = this.cpu.describe();
    const cycle = (this.lastCycle = this.cpu.cycle);
    for (const { stage, status, fetched } of description.stages()) {
      if (!fetched || status === "idle") continue;
      const row = this.rows.get(fetched.serial) ?? { fetched: { ...fetched }, cells: [] };
      row.cells.push({ cycle, stage, status });
      this.rows.set(fetched.serial, row);
    }
    for (const { producer, consumer, register } of description.forwards()) {
      this.forwards.push({ cycle, from: producer.serial, to: consumer.serial, register });
    }
  }

  finish(): Timing {
    const { program } = this.cpu;
    const rows = [...this.rows.values()].sort((a, b) => a.fetched.serial - b.fetched.serial);
    const rowOf = (serial: number): number => rows.findIndex(({ fetched }) => fetched.serial === serial);
    return {
      firstCycle: this.firstCycle,
      lastCycle: this.lastCycle,
      rows: rows.map(({ fetched, cells }) => ({ instruction: instructionView(program, fetched), cells })),
      forwards: this.forwards
        .map(({ cycle, from, to, register }) => ({
          cycle,
          fromRow: rowOf(from),
          toRow: rowOf(to),
          register: registerNameIn(program, register),
        }))
        .filter(({ fromRow, toRow }) => fromRow >= 0 && toRow >= 0),
    };
  }
}

/** Only what the run's counts include: no cycle after its last, and no fetch that its closing loop or exit has flushed. */
export function timingOfEndedRun(timing: Timing, cpu: Cpu): Timing {
  const [lastCycle, lastStage] = [cpu.cycle - 1, cpu.describe().stages().at(-1)?.stage];
  const lastRow = timing.rows.findLastIndex(({ cells }) => cells.some(({ stage }) => stage === lastStage));
  const hasFlushes = timing.rows.some(({ cells }) => cells.some(({ status }) => status === "flushed"));
  const rows = timing.rows
    .slice(0, hasFlushes && cpu.ending?.stop !== "end" ? lastRow + 1 : undefined)
    .map((row) => ({ ...row, cells: row.cells.filter(({ cycle }) => cycle <= lastCycle) }));
  const forwards = timing.forwards.filter(({ cycle, toRow }) => cycle <= lastCycle && toRow < rows.length);
  return { ...timing, lastCycle: Math.max(timing.firstCycle, lastCycle), rows, forwards };
}
