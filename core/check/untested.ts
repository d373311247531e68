/** What a verdict does not cover. */
import { t } from "../base/l10n";
import type { Machine } from "../machine/machine";
import { describeUnmet, type Coverage } from "../testgen/coverage";
import type { FoundSet } from "./instruction-set";
import type { PlannedTest } from "./planned-test";
import type { TestResult, Untested } from "./results";

const MAX_NAMES = 12;

/** `wasSought`: the set was found by trying the CPU, and not given. `lacked`: so was the machine. Without `coverage`, the programs were the user's. */
export function findUntested(
  machine: Machine,
  set: FoundSet & { readonly wasSought: boolean; readonly lacked?: readonly string[] },
  plan: readonly PlannedTest[],
  results: readonly TestResult[],
  coverage: Coverage | undefined,
): Untested {
  const outcomes = new Map(results.map(({ id, outcome }) => [id, outcome]));
  const skipped = results.flatMap(({ id, outcome }) => (outcome === "skipped" ? id : []));
  const tests = { skipped, notChosen: plan.length - results.length };
  if (!coverage) return { absent: [], instructions: [], conditions: [], ...tests };
  const written = plan.flatMap(({ name, covers = [] }) => (outcomes.get(name.id) === "passed" ? covers : []));
  // Those that the CPU nearly has are the news.
  const missed = [...new Set([...(set.absent ?? []), ...machine.isa.own])].filter(
    ({ name }) => name !== "nop" && !coverage.instructions[name] && !written.includes(name),
  );
  const absent = missed.filter((one) => set.wasSought && !set.instructions.includes(one) && !set.extras.includes(one));
  if (set.lacked) {
    const unrun = missed.filter((one) => set.instructions.includes(one)).map(({ name }) => name);
    return { absent: set.lacked, instructions: unrun, conditions: coverage.unmet, ...tests };
  }
  return {
    absent: absent.map(({ name }) => name),
    instructions: missed.flatMap((one) => (absent.includes(one) ? [] : one.name)),
    conditions: coverage.unmet,
    ...tests,
  };
}

function listOf(names: readonly string[]): string {
  const shown = names.slice(0, MAX_NAMES).join(" ");
  return names.length > MAX_NAMES ? t("{0} and {1} more", shown, names.length - MAX_NAMES) : shown;
}

export function describeUntested({ absent, instructions, conditions, skipped, notChosen }: Untested): string[] {
  return [
    ...(skipped.length > 0 ? [t("Tests skipped: {0}.", skipped.length)] : []),
    ...(notChosen > 0 ? [t("Tests not chosen to run: {0}.", notChosen)] : []),
    ...conditions.map(describeUnmet),
    ...(instructions.length > 0 ? [t("Not tested: {0}.", listOf(instructions))] : []),
    ...(absent.length > 0 ? [t("Not tested, as your CPU does not seem to have them: {0}.", listOf(absent))] : []),
  ];
}
