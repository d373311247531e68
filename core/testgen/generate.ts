/** One test program as text, for a student to run in a bench of their own. */
import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import type { Instruction } from "../isa/instruction";
import type { Machine } from "../machine/machine";
import { CoverageCounter, describeCoverage, describeUnmet } from "./coverage";
import { COMMON_WORDS } from "./draft";
import { generateWithHandler, handlerTestNames } from "./exceptions/generate";
import { endingAt, NOP, sourceOf, type Listing } from "./listing";
import { Random } from "./random";
import { randomProgram } from "./random-program";
import { DEFAULT_SEED, generatedTests, RANDOM_LENGTH } from "./suite";
import { requireTarget, type Target } from "./target";

export interface GenerateOptions {
  readonly seed?: number;
  /** Words in all, with the ending. A directed program may be shorter. */
  readonly length?: number;
  readonly instructions?: readonly Instruction[];
  /** The id of a directed test, or its last part. */
  readonly test?: string;
}

function directed(target: Target, seed: number, name: string): Listing {
  const tests = generatedTests(target, seed, 0);
  const shortName = (id: string): string => id.slice(id.indexOf("/") + 1);
  const test = tests.find(({ id }) => id === name || shortName(id) === name);
  if (!test) {
    const others = tests.filter(({ instruction }) => !instruction).map(({ id }) => shortName(id));
    others.push(...handlerTestNames(target.machine));
    throw new InputError(
      t("There is no test called {0}. Name an instruction, or one of: {1}.", name, others.join(", ")),
    );
  }
  const listings = test.listings(target);
  if (listings.length === 0) throw new InputError(t("These instructions and memories allow no program for it."));
  // A test that needs several programs gives another for each seed.
  return listings[(seed + listings.length - 1) % listings.length];
}

/** Its opening comments name the machine, and say what it covers. Throws an InputError. */
export function generateProgram(machine: Machine, options: GenerateOptions = {}): string {
  const { seed = DEFAULT_SEED, instructions = machine.isa.own, length, test } = options;
  const withHandler = generateWithHandler(machine, options);
  if (withHandler !== undefined) return withHandler;
  const whole = requireTarget(machine, instructions);
  const ending = endingAt(whole, 0).length;
  if (length !== undefined && (length > whole.romWords || length <= ending))
    throw new InputError(
      t("A program for {0} can have from {1} to {2} instructions.", machine.name, ending + 1, whole.romWords),
    );
  const words = length ?? Math.min(whole.romWords, test === undefined ? RANDOM_LENGTH : COMMON_WORDS);
  const target = { ...whole, romWords: words };
  let listing =
    test === undefined
      ? randomProgram(target, Random.named(seed, "generate"), words - ending)
      : directed(target, seed, test);
  if (test === undefined)
    listing = { lines: Array.from({ length: words - ending }, (_, index) => listing.lines.at(index) ?? NOP) };
  const coverage = new CoverageCounter(target);
  coverage.add(listing);
  const covered = coverage.result();
  const heading = [t("A test program, from seed {0}.", seed), ...describeCoverage(covered)];
  return sourceOf(target, listing, [...heading, ...covered.unmet.map(describeUnmet)]);
}
