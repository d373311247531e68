/** Which edits of one CPU are harmful, and which of those the check catches. */
import { InputError } from "../../core/base/diagnostics";
import type { PreparedCpu } from "../../core/check/engine";
import { setOfYear } from "../../core/check/exception-tests";
import { commonInstructions, findInstructionSet } from "../../core/check/instruction-set";
import { planOf } from "../../core/check/plan";
import type { PlannedTest } from "../../core/check/planned-test";
import type { Run } from "../../core/check/run";
import { builtInMachine } from "../../core/machine-file/resolve";
import type { Machine } from "../../core/machine/machine";
import { DEFAULT_RANDOM_TESTS, DEFAULT_SEED } from "../../core/testgen/suite";
import { requireTarget, withEssentials, type Target } from "../../core/testgen/target";
import { mutantsOf, type Mutant } from "./mutants";
import { Pool } from "./pool";
import { passes, Subject } from "./subject";

export interface Settings {
  readonly path: string;
  readonly machine: string;
  /** How many edits that compile are to be tried. */
  readonly edits: number;
  readonly seed: number;
  /** An edit is harmful if this many times the check's random programs show it. */
  readonly times: number;
  /** Hears of each harmful edit as it is found, since a measurement takes minutes. */
  readonly onHarmful: (harmful: Harmful) => void;
}

export interface Harmful {
  readonly mutant: Mutant;
  /** The id of the first random test that shows it. */
  readonly shownBy: string;
  /** Undefined if the check passes it. */
  readonly caughtBy: "directed" | "random" | undefined;
  /** It leaves a CPU that has another year's set, which passes, with what it has lost listed as not tested. */
  readonly isOtherYear: boolean;
}

/** Each edit runs this many random programs by itself, before it joins a pool. */
const PROGRAMS_ALONE = 5;

const isRandom = ({ name }: PlannedTest): boolean => /\brandom\b/.test(name.id);
const numberOf = ({ name }: PlannedTest): number => Number(/\d+$/.exec(name.id));

/** The default check's programs for one set of instructions, made once. */
class Suite {
  readonly directed: Run[];
  readonly random: Run[];

  constructor(
    readonly target: Target,
    readonly names: readonly string[],
    private readonly cpu: PreparedCpu,
  ) {
    const plan = this.plan(DEFAULT_RANDOM_TESTS);
    this.directed = plan.filter((test) => !isRandom(test)).flatMap((test) => this.runsOf(test));
    this.random = plan.filter(isRandom).flatMap((test) => this.runsOf(test));
  }

  plan(randomTests: number): PlannedTest[] {
    return planOf(this.target, this.names, DEFAULT_SEED, randomTests, this.cpu.answerer);
  }

  runsOf(test: PlannedTest): Run[] {
    return test.samples(this.target).map(({ run }) => run);
  }

  async catcherOf(cpu: PreparedCpu): Promise<Harmful["caughtBy"]> {
    for (const kind of ["directed", "random"] as const) {
      const runs = this[kind];
      for (const [index, run] of runs.entries()) {
        if (await passes(cpu, run)) continue;
        // A program that has caught one edit is likely to catch the next.
        runs.unshift(...runs.splice(index, 1));
        return kind;
      }
    }
    return undefined;
  }
}

/** The check finds each copy's instructions anew, so an edit may make it test fewer. */
function suiteFinder(machine: Machine): (cpu: PreparedCpu) => Promise<Suite> {
  const suites = new Map<string, Suite>();
  return async (cpu) => {
    // Long time-outs would take most of the time, and are only for CPUs that are slower than these.
    const quick: PreparedCpu = { ...cpu, run: (runs) => cpu.run(runs) };
    const { instructions } = setOfYear(await findInstructionSet(machine, quick), cpu.answerer);
    const key = instructions.map(({ name }) => name).join();
    const known = suites.get(key);
    if (known) return known;
    const target = requireTarget(
      machine,
      withEssentials(machine, instructions, commonInstructions(machine)),
      cpu.sizes,
    );
    const names = [...new Set([...instructions, ...target.instructions])].map(({ name }) => name);
    const suite = new Suite(target, names, cpu);
    suites.set(key, suite);
    return suite;
  };
}

async function cyclesOn(cpu: PreparedCpu, runs: readonly Run[]): Promise<number> {
  const observations = await cpu.run(runs, { longTimeouts: true });
  return observations.reduce((sum, { changes }) => sum + (changes?.at(-1)?.time ?? 0), 0);
}

/** Gives how many edits it has tried. */
export async function measure(settings: Settings): Promise<number> {
  const machine = builtInMachine(settings.machine);
  const subject = await Subject.open({ path: settings.path, machine });
  const suiteFor = suiteFinder(machine);
  const suite = await suiteFor(subject.original);
  if (await suite.catcherOf(subject.original)) throw new Error(`${settings.path} fails the check as it is.`);
  const record = async (mutant: Mutant, copy: PreparedCpu, shownBy: string): Promise<void> => {
    try {
      const own = await suiteFor(copy);
      const caughtBy = await own.catcherOf(copy);
      const isOtherYear = !caughtBy && suite.names.some((name) => !own.names.includes(name));
      settings.onHarmful({ mutant, shownBy, caughtBy, isOtherYear });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // The check ends with an error, which is no pass.
      settings.onHarmful({ mutant, shownBy, caughtBy: "directed", isOtherYear: false });
    }
  };

  const tests = suite.plan(settings.times * DEFAULT_RANDOM_TESTS).filter(isRandom);
  tests.sort((a, b) => numberOf(a) - numberOf(b));
  const first = tests.splice(0, PROGRAMS_ALONE).flatMap((test) => suite.runsOf(test).map((run) => ({ test, run })));
  const runs = first.map(({ run }) => run);
  const usualCycles = await cyclesOn(subject.original, runs);
  // An edit that adds stalls could hide one that loses a forward, so those that slow the CPU have a pool of their own.
  const [pool, slowPool] = [new Pool(subject), new Pool(subject)];
  let edits = 0;
  for (const mutant of mutantsOf(subject.verilog.sources, settings.seed)) {
    if (edits === settings.edits) break;
    const copy = await subject.edited([mutant]);
    if (!copy) continue;
    edits++;
    let shownBy: string | undefined;
    for (const { test, run } of first) shownBy ??= (await passes(copy, run)) ? undefined : test.name.id;
    if (shownBy) await record(mutant, copy, shownBy);
    else ((await cyclesOn(copy, runs)) > usualCycles ? slowPool : pool).add(mutant);
  }

  for (const test of tests)
    for (const run of suite.runsOf(test)) {
      const shown = [...(await pool.takeShownBy(run)), ...(await slowPool.takeShownBy(run))];
      if (shown.length > 0 && !(await passes(subject.original, run)))
        throw new Error(`${settings.path} fails ${test.name.id} as it is.`);
      for (const mutant of shown) await record(mutant, (await subject.edited([mutant])) as PreparedCpu, test.name.id);
    }
  return edits;
}
