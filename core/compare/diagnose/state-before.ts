import { hex } from "../../base/bits";
import { registerNameIn } from "../../machine/names";
import { originAt } from "../../machine/program";
import type { Cpu } from "../../sim/cpu";
import type { FetchedInstruction } from "../../sim/inspect/description";
import { instructionView } from "../../view/instruction";
import type { Difference } from "../comparison";
import type { Reference } from "../reference";
import { sourcesOf } from "../semantics";

/** Longer than any instruction takes from its fetch to its end, with a few before it. */
export const NEARBY_CYCLES = 200;

/** One executed instruction, with the registers as all older ones left them. */
export interface ExecutedInstruction {
  readonly fetched: FetchedInstruction;
  readonly cycle: number;
  readonly registers: Int32Array;
}

/** The model just before an instruction takes effect. */
export interface StateBefore extends ExecutedInstruction {
  readonly cpu: Cpu;
  /** The instructions before it, newest first. */
  readonly earlier: readonly ExecutedInstruction[];
}

/** The instructions that execute from cycle `first` to `last`. `cpu` stands at each as it is given. */
export function* executedInstructions(cpu: Cpu, first: number, last: number): Generator<ExecutedInstruction> {
  cpu.run(first);
  cpu.breakAt([], Infinity);
  do {
    const fetched = cpu.arrival();
    if (fetched) yield { fetched, cycle: cpu.cycle, registers: cpu.registers.slice() };
  } while (cpu.cycle < last && cpu.run(last) === "break");
}

/** Undefined for an instruction that is flushed. `cycle` is any in which it is in the CPU. */
export function stateBefore(model: Reference, { serial }: FetchedInstruction, cycle: number): StateBefore | undefined {
  const cpu = model.start();
  const earlier: ExecutedInstruction[] = [];
  for (const step of executedInstructions(cpu, cycle - NEARBY_CYCLES, cycle + NEARBY_CYCLES)) {
    if (step.fetched.serial === serial) return { ...step, cpu, earlier };
    earlier.unshift(step);
  }
  return undefined;
}

/** The instruction at fault, as a report shows it. */
export function culpritOf(
  model: Reference,
  fetched: FetchedInstruction | undefined,
  cycle: number,
): Pick<Difference, "instruction" | "reads"> {
  if (!fetched) return { reads: [] };
  const { program } = model;
  const registers = stateBefore(model, fetched, cycle)?.registers;
  const sources = sourcesOf(program.machine, fetched.word).filter((source) => source !== 0);
  return {
    instruction: { ...instructionView(program, fetched), statement: originAt(program, fetched.address)?.text },
    reads: sources.flatMap((source) =>
      registers ? { register: registerNameIn(program, source), value: hex(registers[source]) } : [],
    ),
  };
}
