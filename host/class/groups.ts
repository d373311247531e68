/**
 * A verdict for each group of tests. Nearly every test needs `ori`, so one slip there fails most of them, and their count says
 * nothing of the work. A group therefore fails only for a bug that its own tests have found.
 */
import { msg } from "../../core/base/l10n";
import type { CheckResult } from "../../core/check/results";
import { GROUP_TITLES, type TestGroup } from "../../core/testgen/suite";

export const GROUPS = Object.keys(GROUP_TITLES) as TestGroup[];

export const GROUP_VERDICTS = {
  pass: msg("pass"),
  fail: msg("fail"),
  /** It fails only for other groups' bugs, and passes with the changes that were proved to mend them. */
  passesWithFix: msg("pass once fixed"),
  /** Another group's bug keeps it from being judged. */
  blocked: msg("blocked"),
  notRun: msg("no test fits"),
};

export type GroupVerdict = keyof typeof GROUP_VERDICTS;

/** Undefined if the CPU has no such tests. */
export function judgeGroup({ tests, faults }: CheckResult, group: TestGroup): GroupVerdict | undefined {
  const own = tests.filter((test) => test.group === group);
  if (own.length === 0) return undefined;
  if (faults.some(({ test }) => test.group === group)) return "fail";
  // A test that is skipped before any has failed does not fit the CPU's memories or instructions.
  const firstFailure = tests.findIndex(({ outcome }) => outcome === "failed");
  const heldUp = tests.filter(
    (test, at) => test.group === group && test.outcome !== "passed" && firstFailure >= 0 && at >= firstFailure,
  );
  if (heldUp.length === 0) return own.some(({ outcome }) => outcome === "passed") ? "pass" : "notRun";
  const isWhole = faults.at(-1)?.retest?.failing === 0;
  const isMended = heldUp.every((test) => test.outcome === "failed" && faults[test.fault - 1].retest);
  return isWhole || isMended ? "passesWithFix" : "blocked";
}
