import path from "node:path";
import { expect, test } from "vitest";
import { builtInMachine } from "../../core/machine-file/resolve";
import { checkCpu } from "../../host/check/check-cpu";

const machine = builtInMachine("buaa-p7");

function check(defines: string[], ...names: string[]) {
  const only = names.map((name) => `exception/${name}`);
  return checkCpu({ path: path.resolve("test/hardware/cpus/p7"), machine, defines, only, randomTests: 1 });
}

test.each([
  ["2022", []],
  ["2021", ["YEAR_2021"]],
])("a right CPU of %s passes", async (year, defines) => {
  const result = await check(defines, "interrupt-cp0", "interrupt-eret", "timer-masked", "random-1");
  expect(result.tests.map(({ outcome }) => outcome)).toEqual(Array(4).fill("passed"));
  expect(Object.fromEntries(result.facts)["External interrupt"]).toContain(year);
  expect(result.instructions.includes("syscall")).toBe(year === "2022");
});

test.each([
  ["VICTIM_STORES", ["interrupt-memory", "timer-sweep"], /^sw /],
  ["BD_ONLY_IF_TAKEN", ["overflow", "syscall"], /^add /],
  ["NESTS", ["interrupt-eret"], /./],
])("%s is one fault, with a short program that keeps its handler", async (define, names, culprit) => {
  const { faults, tests } = await check([define], ...names);
  expect(tests).toMatchObject(names.map(() => ({ outcome: "failed", fault: 1 })));
  const [{ source = "", comparison, interruptAt = [] }] = faults;
  const [main, handler] = source.split(".ktext 0x4180");
  expect(main.split("\n").length).toBeLessThan(16);
  expect(handler).toContain("eret");
  expect(comparison.difference?.instruction?.text).toMatch(culprit);
  expect(interruptAt.length).toBe(source.split("--interrupt-at").length - 1);
});

test("a CPU with its memories inside is refused", async () => {
  await expect(checkCpu({ path: path.resolve("examples/verilog"), machine })).rejects.toThrow(/2020.*not modelled/);
});
