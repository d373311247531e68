import { expect, test } from "vitest";
import type { CheckResult } from "../../core/check/results";
import { judgeGroup } from "../../host/class/groups";
import { marksCsv } from "../../host/class/marks";
import { shortened, studentsOf } from "../../host/class/students";

/** Each group's tests as letters: p passed, s skipped, and 1 failed for the bug, which the instructions' tests found. */
function verdicts(letters: Record<string, string>, retest?: { failing: number }): unknown[] {
  const tests = Object.entries(letters).flatMap(([group, outcomes]) =>
    [...outcomes].map((letter) => ({ group, fault: 1, outcome: { p: "passed", s: "skipped" }[letter] ?? "failed" })),
  );
  const faults = tests.some(({ outcome }) => outcome === "failed") ? [{ test: { group: "instruction" }, retest }] : [];
  const result = { tests, faults } as unknown as CheckResult;
  return (["instruction", "system", "hazard", "random"] as const).map((group) => judgeGroup(result, group));
}

test("a group that another's bug holds up is neither passed nor failed", () => {
  const tests = { instruction: "p1", system: "pp", hazard: "p1", random: "1s" };
  expect(verdicts(tests)).toEqual(["fail", "pass", "blocked", "blocked"]);
  expect(verdicts(tests, { failing: 3 })).toEqual(["fail", "pass", "passesWithFix", "blocked"]);
  expect(verdicts({ instruction: "pp", system: "ps", hazard: "ss" })).toEqual(["pass", "pass", "notRun", undefined]);
});

test("no cell is a formula, also where Excel divides at semicolons", () => {
  const mark = { name: "\t@a", verdict: "", groups: {}, problem: "x = 1;=cmd()\n-2", remarks: "+1" };
  expect(marksCsv([mark]).split("\r\n")[1]).toBe(`'@a,,,,,,"x = 1;'=cmd() -2",'+1,,`);
});

test("a report loses the teacher's folders, but no Verilog that looks like them", () => {
  const text = "c/12/a.v:3: x = 12/4; in c/12 (out/12/fault-1.asm)";
  expect(shortened({ path: "c/12", name: "12", keep: "out/12" }, text)).toBe("a.v:3: x = 12/4; in 12 (fault-1.asm)");
  expect(shortened({ path: "12", name: "12" }, "12/a.v:3: x = 12/4;")).toBe("a.v:3: x = 12/4;");
});

test("students are named by what differs, and never share a folder", () => {
  const named = (...paths: string[]): string[] =>
    studentsOf(paths, "out", false).map(({ name, keep }) => `${name} ${keep?.slice("out/".length)}`);
  expect(named("c/ann/P5", "c/bob/P5/")).toEqual(["ann ann", "bob bob"]);
  expect(named("c/ann", "c/Ann.zip", "c/...zip")).toEqual(["ann ann", "Ann.zip Ann (2)", "...zip __"]);
  expect(studentsOf(["c/ann", "c/bob"], "", true).map(({ keep }) => keep)).toEqual(["1-ann", "2-bob"]);
});
