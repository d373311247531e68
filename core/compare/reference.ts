import { hex } from "../base/bits";
import { t } from "../base/l10n";
import { originAt, type Program } from "../machine/program";
import type { Cpu } from "../sim/cpu";
import type { FetchedInstruction } from "../sim/inspect/description";
import { describeEnding } from "../sim/inspect/endings";
import { createCpu } from "../sim/models/registry";
import { SILENT_HOST } from "../sim/system/host";
import { instructionView } from "../view/instruction";
import type { CompareOptions, Result } from "./comparison";

const DEFAULT_MAX_CYCLES = 100_000_000;

/** The program on its machine. A run is deterministic, so the past is looked at by running again. */
export class Reference {
  readonly maxCycles: number;

  constructor(
    readonly program: Program,
    readonly options: CompareOptions,
  ) {
    this.maxCycles = options.maxCycles ?? DEFAULT_MAX_CYCLES;
  }

  start(): Cpu {
    return createCpu(this.program, this.options.createHost?.() ?? SILENT_HOST);
  }

  text(fetched: FetchedInstruction): string {
    return instructionView(this.program, fetched).text;
  }

  /** An instruction within a sentence: `00003008 (ori $1, $0, 5; a.asm:3)`. */
  mention(fetched: FetchedInstruction): string {
    const { text, source } = instructionView(this.program, fetched);
    return `${hex(fetched.pc)} (${text}${source ? `; ${source.path}:${source.line}` : ""})`;
  }

  /** Why `cpu` cannot follow the observed CPU any further, unless it has simply finished. */
  obstacle(cpu: Cpu): Pick<Result, "verdict" | "notes"> | undefined {
    const { ending } = cpu;
    if (ending?.stop === "fault") {
      const line = originAt(this.program, ending.address)?.span;
      const place = line ? `${line.file}:${line.line}` : hex(ending.address);
      return { verdict: "fault", notes: [t("The model stops at {0}: {1}", place, describeEnding(ending))] };
    }
    if (ending || cpu.cycle <= this.maxCycles) return undefined;
    const note = t("The model has reached its limit of {0} cycles. Raise --max-cycles to go on.", this.maxCycles);
    return { verdict: "limit", notes: [note] };
  }
}

/** Describing a CPU costs more than comparing a short program, and a check compares hundreds. */
const pipelined = new WeakMap<object, boolean>();

export function isPipelined(cpu: Cpu): boolean {
  const { machine } = cpu.program;
  if (!pipelined.has(machine)) {
    const description = cpu.describe();
    pipelined.set(machine, description.stages().length > 1 && !description.stateMachine);
  }
  return pipelined.get(machine) === true;
}
