/** Which of its course's instruction sets a CPU was built for. */
import { t } from "../base/l10n";
import type { Instruction } from "../isa/instruction";
import { builtInMachine } from "../machine-file/resolve";
import type { Machine } from "../machine/machine";
import { sourceOf } from "../testgen/listing";
import { presenceListing } from "../testgen/suite";
import { canGenerate, requireTarget } from "../testgen/target";
import { changeLogOf } from "./change-log";
import type { Observation, PreparedCpu } from "./engine";
import { judge } from "./judge";
import { labOf } from "./labs";
import { runOfSource, type Run } from "./run";

export interface FoundSet {
  readonly name?: string;
  readonly instructions: readonly Instruction[];
  /** They seem to work too, but are not in the set. */
  readonly extras: readonly Instruction[];
}

/** An instruction of a set that does not work counts this much against it, where one that works counts 1 for it. */
const COST_OF_MISSING = 2;

/** The course's sets as this machine has them: less what a machine file takes out, and with what it adds. */
export function courseSets(machine: Machine): { name: string; instructions: Instruction[] }[] {
  const base = builtInMachine(machine.builtIn).isa.own.map(({ name }) => name);
  const { own } = machine.isa;
  const added = own.filter(({ name }) => !base.includes(name));
  const isRemoved = (name: string): boolean => base.includes(name) && !own.some((kept) => kept.name === name);
  return labOf(machine).sets.map(({ name, instructions }) => {
    const listed = (instructions?.split(" ") ?? base).flatMap((one) =>
      isRemoved(one) ? [] : (machine.isa.find(one) ?? []),
    );
    return { name: t(name), instructions: [...new Set([...listed, ...added])] };
  });
}

/** The instructions that every CPU of the course has. */
export function commonInstructions(machine: Machine): readonly Instruction[] {
  const sets = courseSets(machine);
  return (
    sets.at(0)?.instructions.filter((one) => sets.every(({ instructions }) => instructions.includes(one))) ??
    machine.isa.own
  );
}

/** A wrong log does not make an instruction absent. */
function works(run: Run, observation: Observation): boolean {
  const { changes, initial } = observation;
  return changes ? changeLogOf(run, changes, initial).agrees : !judge(run, observation, "");
}

export async function findInstructionSet(machine: Machine, cpu: PreparedCpu): Promise<FoundSet> {
  const sets = courseSets(machine);
  if (sets.length === 0) return { instructions: machine.isa.own, extras: [] };
  const common = commonInstructions(machine);
  const candidates = [...new Set(sets.flatMap(({ instructions }) => instructions))].filter(
    (one) => canGenerate(one) && !common.includes(one),
  );
  const trials = candidates.flatMap((instruction) => {
    const target = requireTarget(machine, [...common, instruction], cpu.sizes);
    // Only what every CPU has may end the program.
    const helpers = requireTarget(machine, common, cpu.sizes).helpers;
    const listing = presenceListing({ ...target, helpers }, instruction);
    return listing
      ? { instruction, run: runOfSource(machine, "probe.asm", sourceOf({ ...target, helpers }, listing)) }
      : [];
  });
  const observations = await cpu.run(
    trials.map(({ run }) => run),
    { isPatient: true },
  );
  const working = trials
    .filter(({ run }, index) => works(run, observations[index]))
    .map(({ instruction }) => instruction);
  const scores = sets.map(({ instructions }) =>
    instructions
      .filter((one) => candidates.includes(one))
      .reduce((sum, one) => sum + (working.includes(one) ? 1 : -COST_OF_MISSING), 0),
  );
  const best = sets[scores.indexOf(Math.max(...scores))];
  return { ...best, extras: working.filter((one) => !best.instructions.includes(one)) };
}
