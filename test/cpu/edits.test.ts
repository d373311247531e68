import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { Cpu } from "../../core/sim/cpu";
import { start, startUnobserved } from "../support/run";
import { loopingPrograms, withInvented } from "./looping-programs";

function edit(cpu: Cpu, register: number, value: number) {
  cpu.registers[register] = value;
  cpu.edited(register);
}

describe.each(["mips32", "buaa-pipeline"])("on %s, an edit replaces the value that WB would forward", (machine) => {
  test.each([
    ["to EXE", "nop\naddu $9,$8,$0"],
    ["to a store in MEM", "sw $8,0($gp)\nlw $9,0($gp)"],
  ])("%s", (_, rest) => {
    const { cpu } = start(`ori $8,$0,1\n${rest}`, machine);
    cpu.breakAt([cpu.program.entry + 4]);
    cpu.run(Infinity);
    edit(cpu, 8, 5);
    cpu.run(Infinity);
    expect(cpu.registers[9]).toBe(5);
  });
});

test.each([true, false].flatMap((forwarding) => [true, false].map((delaySlot) => ({ forwarding, delaySlot }))))(
  "edits at any instruction do the same on five stages with %o as on the single-cycle CPU",
  ({ forwarding, delaySlot }) => {
    const value = fc.constantFrom(0, 1, -1, 6);
    const edits = fc.array(fc.tuple(value, value, value), { minLength: 80, maxLength: 80 });
    const property = fc.property(loopingPrograms, edits, (source, list) => {
      const statesOn = (machine: object) => {
        const { cpu } = startUnobserved(source, withInvented(machine));
        cpu.breakAt([], Infinity);
        if (!cpu.arrival()) cpu.run(100);
        return list.map((values, turn) => {
          // Some instructions pass with no edit, so that those behind them keep what they have read.
          for (let step = 0; step <= turn % 3; step++) cpu.run(cpu.cycle + 100);
          const state = cpu.ending ?? `${cpu.arrival()?.pc} ${cpu.callDepth} ${cpu.registers.join()}`;
          if (!cpu.ending) values.forEach((value, index) => edit(cpu, 2 + index, value));
          return state;
        });
      };
      expect(statesOn({ extends: "mips32", options: { forwarding, delaySlot } })).toEqual(
        statesOn({ extends: "mips32-single", options: { delaySlot } }),
      );
    });
    fc.assert(property, { seed: 26, numRuns: Number(process.env.FUZZ_RUNS ?? 15) });
  },
);

test("an edit at a jump through a register changes where it goes", () => {
  const { cpu } = start("la $8,a\nhere: jr $8\na: li $9,1\nnop\nb: addiu $9,$9,2");
  const addressOf = (name: string) => cpu.program.labels.get(name)!.address;
  cpu.breakAt([addressOf("here")]);
  cpu.run(Infinity);
  edit(cpu, 8, addressOf("b"));
  cpu.run(Infinity);
  expect(cpu.registers[9]).toBe(2);
});

test("an edit that leaves a jump's way as it was costs no cycle", () => {
  const { cpu } = start("j e\nnop\ne: nop\nnop");
  cpu.run(4);
  edit(cpu, 8, 1);
  cpu.run(Infinity);
  expect([cpu.cycle - 1, cpu.instructions, cpu.flushes]).toEqual([3 + 4 + 1, 3, 1]);
});
