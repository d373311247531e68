/** States that generated programs seldom reach, and in which the fast path must not take over or must stop short. */
import { describe, expect, test } from "vitest";
import { everything, startUnobserved, type MachineChoice } from "../support/run";

const lines = (source: string) => source.replaceAll("; ", "\n");

/** Runs of several lengths, from each cycle, end as single steps do. Gives the CPU in the last cycle. */
function expectRunsEqualSteps(source: string, machine: MachineChoice, cycles: number) {
  const { cpu } = startUnobserved(lines(source), machine);
  const steps = [];
  for (; cpu.cycle <= cycles; cpu.run(cpu.cycle + 1)) steps.push({ checkpoint: cpu.save(), state: everything(cpu) });
  for (const [index, { checkpoint }] of steps.entries()) {
    for (const length of [4, 12, cycles]) {
      const goal = steps[Math.min(index + length, cycles - 1)];
      cpu.restore(checkpoint);
      cpu.run(goal.checkpoint.cycle);
      expect(everything(cpu)).toEqual(goal.state);
    }
  }
  return cpu;
}

describe.each(["mips32", "mips32-single"])("running equals stepping on %s", (base) => {
  const withSlots = { extends: base, options: { delaySlot: true } };
  const SPIN = "spin: addiu $9,$9,1; j spin; nop";

  test.each(["addiu $2,$0,1", "mflo $2"])("where a jump in a delay slot leaves after %s", (first) => {
    const source = `mult $0,$0; j one; j two; nop; one: ${first}; ori $3,$0,1; ori $3,$0,2; two: ori $4,$0,1; ${SPIN}`;
    const { registers } = expectRunsEqualSteps(source, withSlots, 30);
    expect([registers[3], registers[4]]).toEqual([0, 1]);
  });

  test("where the delay slot of a call traps, and the handler calls too", () => {
    const source = `jal f; teq $0,$0; f: nop; .ktext 0x80000180; jal spin; nop; ${SPIN}`;
    expect(expectRunsEqualSteps(source, withSlots, 30).callDepth).toBe(2);
  });
});
