/** One instruction's way through the CPU, stage by stage, as the table that a lab report gives for it. */
import { hex32 } from "../base/bits";
import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import type { Timeline } from "../debug/timeline";
import type { Rows } from "../formats/table";
import type { Cpu } from "../sim/cpu";
import type { Signal } from "../sim/inspect/description";
import { formatSignal, isBus } from "../sim/inspect/signals";
import { createCpu } from "../sim/models/registry";
import { NOT_YET, SILENT_HOST, type Host } from "../sim/system/host";
import { visitCycles } from "./cycles";
import { instructionView } from "./instruction";
import { whoseCpu } from "./whose-cpu";

/** No instruction is in a CPU for longer, even behind a division and a slow memory. */
const LONGEST_STAY = 512;

export interface Journey {
  readonly caption: string;
  /** The first row is the heading. */
  readonly rows: Rows;
}

/** The instruction's last cycle in one stage: a stall may keep it there for several. */
interface Visit {
  readonly stage: string;
  readonly firstCycle: number;
  readonly cycle: number;
  /** The fields of the buses that hold it; on a CPU with no buses, every signal. */
  readonly rows: Rows;
}

function meaningOf(signal: Signal): string {
  if (isBus(signal)) return "";
  return signal.dontCare?.() ? t("don't care") : (signal.meaning?.() ?? "");
}

function hasBuses(cpu: Cpu): boolean {
  return cpu.describe().latches.some(({ signal }) => isBus(signal));
}

function busRows(cpu: Cpu, serial: number): Rows {
  return cpu.describe().latches.flatMap(({ signal, isLive, fetched }) => {
    if (!isBus(signal) || !isLive() || fetched()?.serial !== serial) return [];
    const fields = signal.fields.map((field) => {
      const bits = field.width > 1 ? `[${field.msb}:${field.lsb}]` : `[${field.lsb}]`;
      return [field.name, bits, formatSignal(field), meaningOf(field)];
    });
    if (signal.width === 0) return fields;
    return [[signal.name, `[${signal.width - 1}:0]`, formatSignal(signal), ""], ...fields];
  });
}

function signalRows(cpu: Cpu): Rows {
  return cpu.describe().signals.map((signal) => {
    const value = formatSignal(signal);
    return [signal.name, !isBus(signal) && signal.dontCare?.() ? "x".repeat(value.length) : value];
  });
}

/** Clocks a copy of the CPU while `visit` wants more. It prints nothing, and stops where it would ask the world. */
function lookAhead(cpu: Cpu, visit: (copy: Cpu) => boolean): void {
  if (cpu.aside) {
    const end = cpu.cycle + LONGEST_STAY;
    return cpu.aside(() => {
      while (cpu.cycle < end && !cpu.ending) if (cpu.run(cpu.cycle + 1) === "ended" || !visit(cpu)) return;
    });
  }
  let hasAsked = false;
  const asking =
    <T>(answer: T) =>
    (): T => ((hasAsked = true), answer);
  const host: Host = {
    ...SILENT_HOST,
    readLine: () => NOT_YET,
    now: asking(0),
    open: asking(-1),
    read: asking(undefined),
    write: asking(-1),
  };
  const copy = createCpu(cpu.program, host);
  copy.freeRunning = cpu.freeRunning;
  copy.restore(cpu.save());
  while (copy.cycle < cpu.cycle + LONGEST_STAY && !copy.ending) {
    if (copy.run(copy.cycle + 1) === "input" || hasAsked || !visit(copy)) return;
  }
}

/** For the instruction that is now in `stage`. Its later stages are worked out without moving the run. */
export function journeyOf(timeline: Timeline, stage: string): Journey {
  const { cpu } = timeline;
  const fetched = cpu
    .describe()
    .stages()
    .find((one) => one.stage === stage && one.status !== "idle")?.fetched;
  if (!fetched) throw new InputError(t("There is no instruction in {0} in this cycle.", stage));
  const { serial } = fetched;
  const { text, pc } = instructionView(cpu.program, fetched);
  const { design } = cpu.describe();
  const caption = `${hex32(pc)}: ${text}${design ? ` (${whoseCpu(cpu)})` : ""}`;

  const visits = new Map<string, Visit>();
  const record = (shown: Cpu): boolean => {
    const here = shown
      .describe()
      .stages()
      .find((one) => one.fetched?.serial === serial && one.status !== "idle");
    if (!here) return false;
    const rows = hasBuses(shown) ? busRows(shown, serial) : signalRows(shown);
    visits.set(here.stage, {
      stage: here.stage,
      firstCycle: visits.get(here.stage)?.firstCycle ?? shown.cycle,
      cycle: shown.cycle,
      rows,
    });
    return true;
  };
  visitCycles(timeline, { first: Math.max(1, cpu.cycle - LONGEST_STAY), last: cpu.cycle }, () => record(cpu));
  record(cpu);
  lookAhead(cpu, record);

  const all = [...visits.values()];
  if (hasBuses(cpu)) {
    const rows = all.flatMap(({ stage: name, firstCycle, cycle, rows: own }) =>
      (own.length > 0 ? own : [["", "", "", ""]]).map((row, index) => [
        ...(index ? ["", ""] : [name, [...new Set([firstCycle, cycle])].join("–")]),
        ...row,
      ]),
    );
    return { caption, rows: [[t("Stage"), t("Cycle"), t("Signal"), t("Bits"), t("Value"), t("Meaning")], ...rows] };
  }
  const heading = [t("Signal"), ...all.map((visit) => t("{0}, cycle {1}", visit.stage, visit.cycle))];
  const rows = all[0].rows.map(([name], index) => [name, ...all.map((visit) => visit.rows[index][1])]);
  return { caption, rows: [heading, ...rows] };
}
