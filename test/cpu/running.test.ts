import fc from "fast-check";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { BUILT_INS } from "../../core/machine-file/built-ins";
import type { Cpu } from "../../core/sim/cpu";
import { formatSignal } from "../../core/sim/inspect/signals";
import { run, start } from "../support/run";
import { anyPrograms, sourceOf } from "./random-programs";

const example = (machine: string) => readFileSync(`examples/${machine}.asm`, "utf8");

function everything(cpu: Cpu) {
  const description = cpu.describe();
  return {
    counts: [cpu.cycle, cpu.instructions, cpu.stalls, cpu.flushes, description.stallCounts()],
    registers: [...cpu.registers],
    signals: description.signals.map((signal) => formatSignal(signal)),
    memory: Array.from({ length: 9 }, (_, index) =>
      cpu.memory.peek(cpu.program.machine.memory.dataStart + 4 * index, 4),
    ),
    others: [
      cpu.ending,
      cpu.calls(10),
      cpu.arrival(),
      description.stages(),
      description.forwards(),
      description.explain(),
    ],
  };
}

/** With no observer, so that nothing keeps a run out of its fast lane. */
function unobserved(...args: Parameters<typeof start>) {
  const { cpu } = start(...args);
  cpu.observe({}, {});
  return cpu;
}

describe("running equals stepping", () => {
  const machines = [
    { extends: "mips32-single" },
    ...[true, false].flatMap((forwarding) =>
      [true, false].map((delaySlot) => ({ extends: "mips32", options: { forwarding, delaySlot } })),
    ),
  ];
  test.each(machines)("on %j", (machine) => {
    const property = fc.property(anyPrograms, fc.integer({ min: 2, max: 25 }), (program, stride) => {
      const [running, stepping] = [unobserved(sourceOf(program), machine), unobserved(sourceOf(program), machine)];
      while (!running.ending) {
        running.run(running.cycle + stride);
        for (let step = 0; step < stride; step++) stepping.run(stepping.cycle + 1);
        expect(everything(running)).toEqual(everything(stepping));
      }
    });
    fc.assert(property, { seed: 21, numRuns: 30 });
  });
});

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
    const arrivals = (addresses: number[] | "all") => {
      const cpu = unobserved(example(machine), machine, ["3"]);
      const found = [];
      cpu.breakAt(addresses);
      while (cpu.run(Infinity) === "break") found.push([cpu.cycle, cpu.arrival()!.address]);
      return found;
    };
    const all = arrivals("all");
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
