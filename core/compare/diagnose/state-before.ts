import { registerNameIn } from "../../machine/names";
import { hex } from "../../base/bits";
import type { Cpu } from "../../sim/cpu";
import type { Occupant } from "../../sim/inspect/description";
import { originAt } from "../../machine/program";
import { instructionView } from "../../view/instruction";
import type { Difference } from "../comparison";
import type { Model } from "../reference";
import { sourcesOf } from "../semantics";

/** Longer than any instruction takes from its fetch to its end, with a few before it. */
export const NEARBY_CYCLES = 200;

/** One executed instruction, with the registers as all older ones left them. */
export interface Step {
  readonly occupant: Occupant;
  readonly cycle: number;
  readonly registers: Int32Array;
}

/** The model just before an instruction takes effect. */
export interface Scene extends Step {
  readonly cpu: Cpu;
  /** The instructions before it, newest first. */
  readonly earlier: readonly Step[];
}

/** The instructions that execute from cycle `first` to `last`. `cpu` stands at each as it is given. */
export function* stepsOf(cpu: Cpu, first: number, last: number): Generator<Step> {
  cpu.run(first);
  cpu.breakAt("all");
  do {
    const occupant = cpu.arrival();
    if (occupant) yield { occupant, cycle: cpu.cycle, registers: cpu.registers.slice() };
  } while (cpu.cycle < last && cpu.run(last) === "break");
}

/** Undefined for an instruction that is flushed. `cycle` is any in which it is in the CPU. */
export function sceneOf(model: Model, { serial }: Occupant, cycle: number): Scene | undefined {
  const cpu = model.start();
  const earlier: Step[] = [];
  for (const step of stepsOf(cpu, cycle - NEARBY_CYCLES, cycle + NEARBY_CYCLES)) {
    if (step.occupant.serial === serial) return { ...step, cpu, earlier };
    earlier.unshift(step);
  }
  return undefined;
}

/** The instruction at fault, as a report shows it. */
export function culpritOf(
  model: Model,
  occupant: Occupant | undefined,
  cycle: number,
): Pick<Difference, "instruction" | "reads"> {
  if (!occupant) return { reads: [] };
  const { program } = model;
  const registers = sceneOf(model, occupant, cycle)?.registers;
  const sources = sourcesOf(program.machine, occupant.word).filter((source) => source !== 0);
  return {
    instruction: { ...instructionView(program, occupant), statement: originAt(program, occupant.address)?.text },
    reads: sources.flatMap((source) =>
      registers ? { register: registerNameIn(program, source), value: hex(registers[source]) } : [],
    ),
  };
}
