/** Plants one bug at a time in a right CPU. The slips are those of ../mutation, which knows nothing of how fixes are sought. */
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setOfYear } from "../../core/check/exception-tests";
import { commonInstructions, findInstructionSet } from "../../core/check/instruction-set";
import { planOf } from "../../core/check/plan";
import type { PreparedCpu } from "../../core/check/engine";
import type { Run } from "../../core/check/run";
import { builtInMachine } from "../../core/machine-file/resolve";
import { DEFAULT_SEED } from "../../core/testgen/suite";
import { requireTarget, withEssentials } from "../../core/testgen/target";
import { lineAt } from "../../core/verilog/syntax/source";
import { mutantsOf, type Mutant } from "../mutation/mutants";
import { passes, Subject } from "../mutation/subject";

export interface Bug extends Mutant {
  /** Every instruction works when it is by itself. */
  readonly isHazard: boolean;
  /** The first and the last line that count as its own. */
  readonly lines: readonly [number, number];
}

const RANDOM_PROGRAMS = 4;
/** Hazards are rare among slips, so the search for them gives up after this many for each that is wanted. */
const SLIPS_FOR_A_HAZARD = 60;

/** An arm of `?:` that is lost may come back anywhere in its chain. Any other bug has only its own line. */
function linesOf({ line, before, after, edit: { file, offset, end } }: Mutant): Bug["lines"] {
  if (after !== "" || !before.trimEnd().endsWith(":")) return [line, line];
  const start = file.text.lastIndexOf("assign", offset);
  const isInAssign = start > file.text.lastIndexOf(";", offset);
  return [isInAssign ? lineAt(file, start) : line, lineAt(file, file.text.indexOf(";", end))];
}

async function passesAll(cpu: PreparedCpu, runs: readonly Run[]): Promise<boolean> {
  for (const run of runs) if (!(await passes(cpu, run))) return false;
  return true;
}

/** The first `count` slips that a few random programs show, and on a pipeline half as many more that are hazards. */
export async function bugsOf(folder: string, machineName: string, count: number, seed: number): Promise<Bug[]> {
  const machine = builtInMachine(machineName);
  const subject = await Subject.open({ path: folder, machine });
  const { original } = subject;
  const { instructions } = setOfYear(await findInstructionSet(machine, original), original.answerer);
  const target = requireTarget(
    machine,
    withEssentials(machine, instructions, commonInstructions(machine)),
    original.sizes,
  );
  const names = [...instructions, ...target.instructions].map(({ name }) => name);
  const plan = planOf(target, names, DEFAULT_SEED, RANDOM_PROGRAMS, original.answerer);
  const [alone, random] = [/^instruction\//, /\brandom\b/].map((id) =>
    plan.filter(({ name }) => id.test(name.id)).flatMap((test) => test.samples(target).map(({ run }) => run)),
  );
  if (!(await passesAll(original, [...alone, ...random]))) throw new Error(`${folder} fails the check as it is.`);
  const hazards = target.hazardDistance > 0 ? count >> 1 : 0;
  const bugs: Bug[] = [];
  for (const [tried, mutant] of mutantsOf(subject.verilog.sources, seed).entries()) {
    if (bugs.length >= count + (tried < hazards * SLIPS_FOR_A_HAZARD ? hazards : 0)) break;
    const copy = await subject.edited([mutant]);
    if (!copy || (await passesAll(copy, random))) continue;
    const isHazard = hazards > 0 && (await passesAll(copy, alone));
    if (isHazard || bugs.length < count) bugs.push({ ...mutant, isHazard, lines: linesOf(mutant) });
  }
  return bugs;
}

/** It keeps the file's bytes, whatever its encoding. */
export function writeCopy(folder: string, copy: string, { file, line, before, after, edit }: Bug): void {
  cpSync(folder, copy, { recursive: true });
  const target = path.join(copy, path.relative(folder, file));
  const lines = readFileSync(target, "latin1").split("\n");
  const { text } = edit.file;
  const earlier = text.slice(text.lastIndexOf("\n", edit.offset) + 1, edit.offset);
  let at = -1;
  for (let from = 0; from <= earlier.length; from = (earlier + before).indexOf(before, from) + 1)
    at = lines[line - 1].indexOf(before, at + 1);
  lines[line - 1] = lines[line - 1].slice(0, at) + after + lines[line - 1].slice(at + before.length);
  writeFileSync(target, lines.join("\n"), "latin1");
}
