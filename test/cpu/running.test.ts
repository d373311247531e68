import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { BUILT_INS } from "../../core/machine-file/built-ins";
import { everything, run, start, startUnobserved } from "../support/run";

const example = (machine: string) => readFileSync(`examples/${machine}.asm`, "utf8");

describe.each(Object.keys(BUILT_INS))("%s", (machine) => {
  test("runs its example to a clean end", () => {
    const { cpu, warnings } = run(example(machine), machine, ["5"]);
    expect([cpu.ending?.exitCode, warnings]).toEqual([0, []]);
  });

  test("comes back from a checkpoint as it was, in every cycle", () => {
    const { cpu } = start(example(machine), machine, [], { readLine: () => "3" });
    const seen = [];
    for (; !cpu.ending; cpu.run(cpu.cycle + 1)) seen.push({ checkpoint: cpu.save(), state: everything(cpu) });
    const last = everything(cpu);
    for (const { checkpoint, state } of seen.reverse()) {
      cpu.restore(checkpoint);
      expect(everything(cpu)).toEqual(state);
      cpu.run(Infinity);
      expect(everything(cpu)).toEqual(last);
    }
  });

  test("breaks once for each execution of an address", () => {
    const arrivals = (addresses: number[], depth?: number) => {
      const { cpu } = startUnobserved(example(machine), machine, ["3"]);
      const found = [];
      cpu.breakAt(addresses, depth);
      while (cpu.run(Infinity) === "break") found.push([cpu.cycle, cpu.arrival()!.address]);
      return found;
    };
    const all = arrivals([], Infinity);
    const chosen = all[5][1];
    expect(new Set(all.map(([cycle]) => cycle)).size).toBe(all.length);
    expect(arrivals([chosen])).toEqual(all.filter(([, address]) => address === chosen));
  });

  test("names each signal once", () => {
    const names = start(example(machine), machine)
      .cpu.describe()
      .signals.map(({ name }) => name);
    expect([...new Set(names)]).toEqual(names);
  });
});
