/** Which built-in machines a CPU may be, likeliest first. The last is a textbook's, which fits any. */
import type { Instruction } from "../../isa/instruction";
import { BUILT_INS } from "../../machine-file/built-ins";
import { builtInMachine } from "../../machine-file/resolve";
import type { Machine } from "../../machine/machine";
import { designOf, type Design } from "../../sim/models/design";
import { canGenerate } from "../../testgen/target";
import { CIRCUIT_MACHINE } from "../labs";
import type { FoundGround } from "./ground";
import type { Habits } from "./habits";
import { hasSameCode } from "./machine-text";
import { yearsOf, type Table } from "./table";

export interface Survey {
  readonly top: string;
  readonly ground: FoundGround;
  readonly table: Table;
  readonly habits: Habits;
}

function agreement(table: readonly Instruction[], present: readonly Instruction[]): number {
  const shared = table.filter((one) => present.some((other) => other.does === one.does && hasSameCode(one, other)));
  return shared.length - (table.length - shared.length) / 2;
}

function isOfCourse(machine: Machine, { top, ground, table }: Survey): boolean {
  const { lab, traits, memory } = machine;
  const { harness, resetPort, ports } = ground.experimenter.wiring;
  if (ports || ground.textBase !== memory.text.base || traits.hasMipsEncodings === table.isOwn) return false;
  if (harness ? !lab.harnesses.includes(harness) : lab.lacksHarness) return false;
  if (lab.topModules.length > 0)
    return (
      harness !== undefined ||
      (lab.printsLog && ground.printsLog) ||
      (lab.topModules.includes(top) && resetPort === lab.resetPort)
    );
  // A course that names no module is known by its table, or by its halt.
  return table.isOwn ? table.year !== undefined : table.halts && ground.experimenter.wiring.rom.lanes.length > 1;
}

function textbooksOf(machines: readonly Machine[], design: Design): Machine[] {
  const all = machines.filter(({ traits }) => !traits.isLabCpu);
  return [design, "single-cycle"].flatMap((wanted) => all.filter((machine) => designOf(machine) === wanted));
}

export function nearestMachines(survey: Survey): Machine[] {
  const machines = Object.keys(BUILT_INS)
    .filter((name) => name !== CIRCUIT_MACHINE)
    .map(builtInMachine);
  const { design } = survey.habits;
  const score = (machine: Machine): number =>
    Math.max(...yearsOf(machine).map((year) => agreement(year, survey.table.present)));
  const courses = machines
    .filter((machine) => machine.traits.isLabCpu && isOfCourse(machine, survey) && designOf(machine) === design)
    .sort((a, b) => score(b) - score(a));
  return [...courses, ...textbooksOf(machines, design)];
}

/** Instructions that some course has invented. They are looked for only in a CPU of that course. */
export function inventedByCourses(): Instruction[] {
  const own = Object.keys(BUILT_INS)
    .map(builtInMachine)
    .flatMap(({ isa, traits }) => (traits.isLabCpu && traits.hasMipsEncodings ? isa.own : []));
  return own.filter((one) => canGenerate(one) && !builtInMachine("mips32").isa.find(one.name));
}
