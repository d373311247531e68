import { describe, expect, test } from "vitest";
import { Timeline } from "../../core/debug/timeline";
import type { BaseCpu } from "../../core/sim/base-cpu";
import type { Cpu } from "../../core/sim/cpu";
import { createCpu } from "../../core/sim/models/registry";
import type { Device } from "../../core/sim/system/device";
import { SILENT_HOST } from "../../core/sim/system/host";
import { assembleText } from "../support/assemble";
import { eachCycle, everything, preferFastPath, startUnobserved } from "../support/run";

const busOf = (cpu: Cpu) => (cpu as BaseCpu).bus;

/** A load takes its value. A store of n sets the value to the number of the cycle that comes n later, and input sets it. */
function mailbox(base: number) {
  const state = { value: 0, due: Infinity, loads: 0 };
  const device: Device = {
    name: "mailbox",
    region: { base, size: 4 },
    peek: () => state.value,
    load() {
      const { value } = state;
      Object.assign(state, { value: 0, loads: state.loads + 1 });
      return value;
    },
    store: (_, __, value, cycle) => void (state.due = cycle + value),
    get nextEvent() {
      return state.due;
    },
    act: (cycle) => void Object.assign(state, { value: cycle, due: Infinity }),
    receive: (value) => void (state.value = value),
    save: () => ({ ...state }),
    restore: (saved) => void Object.assign(state, saved),
  };
  return { device, state };
}

test.each([
  "mips32",
  "mips32-single",
  "mips32-multi",
  "buaa-pipeline",
  "loongson-multi",
  "loongson-pipeline",
  "sysu-multi",
])("on %s a device sees each load once, and nothing of being looked at", (machine) => {
  const options = machine.startsWith("mips32") ? { dataBase: 0 } : { textBase: 0, resetPc: 0 };
  const { cpu } = startUnobserved("lw $2,8($0)\nlw $3,8($0)\nlw $4,12($0)", { extends: machine, options });
  const { device, state } = mailbox(8);
  busOf(cpu).attach(device);
  eachCycle(cpu, () => JSON.stringify(everything(cpu)));
  expect(state.loads).toBe(2);
  expect([cpu.memory.poke(8, 4, 1), cpu.memory.poke(12, 4, 1), cpu.memory.peek(9, 4)]).toEqual([
    false,
    true,
    undefined,
  ]);
});

describe.each(["mips32", "mips32-single"])("on %s", (machine) => {
  const POLL = `
poll:   li    $9, 40
busy:   addiu $9, $9, -1
        bgtz  $9, busy
        lw    $2, 0($gp)
        addu  $3, $3, $2
        j     poll`;

  test("a device acts in the very cycle that it asked for", () => {
    const { cpu } = startUnobserved(`li $8, 1000\nsw $8, 0($gp)\n${POLL}`, machine);
    busOf(cpu).attach(mailbox(0x10008000).device);
    cpu.run(5000);
    expect(cpu.registers[3]).toBe(1000 + (machine === "mips32" ? 5 : 2));
  });

  test("input is met again in a replay, and is dropped with the future", () => {
    const timeline = new Timeline((host) => {
      const cpu = createCpu(assembleText(POLL, machine), host);
      preferFastPath(cpu);
      busOf(cpu).attach(mailbox(0x10008000).device);
      return cpu;
    }, SILENT_HOST);
    const sumAt = (time: number) => {
      timeline.jump(time);
      while (timeline.now < time) timeline.advance(time);
      return timeline.cpu.registers[3];
    };
    sumAt(1000);
    timeline.send("mailbox", 5);
    sumAt(2000);
    timeline.send("mailbox", 30);
    expect([3000, 999, 1900, 3000].map(sumAt)).toEqual([35, 0, 5, 35]);
    sumAt(1500);
    timeline.send("mailbox", 100);
    expect([3000, 1, 3000].map(sumAt)).toEqual([105, 0, 105]);
  });
});
