/** The tests of one check, whatever their programs come from. */
import { t } from "../base/l10n";
import type { Answerer } from "../machine/lab";
import type { Program } from "../machine/program";
import { generatedTests, type TestGroup } from "../testgen/suite";
import type { Target } from "../testgen/target";
import { exceptionTests } from "./exception-tests";
import { labOf } from "./labs";
import type { PlannedTest } from "./planned-test";
import { runOnModel } from "./run";
import { sampleOf, sampleOfSource, type Sample } from "./trials";
import { writtenTests } from "./written-tests";

/** More than a default check has. */
const MAX_KEPT_TESTS = 200;
const ORDER: readonly TestGroup[] = ["instruction", "system", "hazard", "random", "exception"];

/** `names` are all that the CPU should have, which may be more than can be generated. */
export function planOf(
  whole: Target,
  names: readonly string[],
  seed: number,
  randomTests: number,
  answerer?: Answerer,
): PlannedTest[] {
  const generated = generatedTests(whole, seed, randomTests).map((test): PlannedTest => ({
    name: { id: test.id, group: test.group, title: test.title },
    instruction: test.instruction,
    samples: (target) => test.listings(target).map((listing) => sampleOf(target, listing)),
  }));
  const written = writtenTests(labOf(whole.machine))
    .filter((test) => test.covers.every((name) => names.includes(name)) && test.sources(whole).length > 0)
    .map((test): PlannedTest => ({
      name: { id: `${test.group}/${test.name}`, group: test.group, title: t(test.title) },
      covers: test.covers,
      samples: (target) => test.sources(target).map((source) => sampleOfSource(target.machine, source)),
    }));
  const handled = exceptionTests(whole, names, answerer, seed, randomTests);
  return [...generated, ...written, ...handled].sort(
    (a, b) => ORDER.indexOf(a.name.group) - ORDER.indexOf(b.name.group),
  );
}

/** Throws an InputError for a program that faults on the model. */
export function planOfPrograms(programs: readonly Program[]): PlannedTest[] {
  return programs.map((program) => {
    const run = runOnModel(program, !labOf(program.machine).clearsOnReset);
    return { name: { id: `program/${program.file}`, group: "program", title: program.file }, samples: () => [{ run }] };
  });
}

/** The search for a fix runs the same programs again, so those for the whole instruction set are made only once. */
export function keepingSamples(plan: readonly PlannedTest[], whole: Target): PlannedTest[] {
  return plan.map((test, index) => {
    let kept: Sample[] | undefined;
    const isKept = (target: Target): boolean => target === whole && index < MAX_KEPT_TESTS;
    return { ...test, samples: (target) => (isKept(target) ? (kept ??= test.samples(whole)) : test.samples(target)) };
  });
}
