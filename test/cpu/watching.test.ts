/** What an observer hears and where a run breaks, with the fast path taken wherever it may be. */
import { describe, expect, test } from "vitest";
import { hex } from "../../core/base/bits";
import { Reg } from "../../core/isa/registers";
import type { Access, Cpu, Interest } from "../../core/sim/cpu";
import { NOT_YET } from "../../core/sim/system/host";
import { startUnobserved, type MachineChoice } from "../support/run";

const lines = (source: string) => source.replaceAll("; ", "\n");
const PADDING = "nop; ".repeat(8);

function heard(source: string, machine: MachineChoice, interest: Interest) {
  const { cpu } = startUnobserved(lines(`${PADDING}${source}; ${PADDING}`), machine);
  const log: string[] = [];
  const note = ({ bySystem }: Access, text: string) => void log.push(bySystem ? `system ${text}` : text);
  cpu.observe(
    {
      registerRead: (by, register, value) => note(by, `$${register} is ${value}`),
      registerWritten: (by, register, before, after) => note(by, `$${register} ${before}>${after}`),
      memoryRead: (by, address, size) => note(by, `read ${size} at ${address & 0xff}`),
      memoryWritten: (by, address, size, before, after) =>
        note(by, `write ${size} at ${address & 0xff} ${hex(before)}>${hex(after)}`),
    },
    interest,
  );
  cpu.run(1000);
  return log;
}

describe.each(["mips32", "mips32-single", "mips32-multi", "loongson-multi", "loongson-pipeline", "sysu-multi"])(
  "on %s",
  (name) => {
    const options = name.startsWith("mips32") ? { dataBase: 0 } : { textBase: 0, resetPc: 0 };
    const machine = { extends: name, options };

    test("a watched register is heard once for each instruction that reads or writes it, and $0 never", () => {
      const source = "ori $8,$0,3; and $9,$8,$8; ori $8,$9,4; ori $0,$9,1; sw $8,0($0)";
      expect(heard(source, machine, { registerReads: [8], registerWrites: [0, 8] })).toEqual([
        "$8 0>3",
        "$8 is 3",
        "$8 3>7",
        "$8 is 7",
      ]);
    });

    test("watched memory is heard, and its neighbours are not", () => {
      const source = "ori $8,$0,3; sw $8,4($0); sw $8,8($0); sw $0,8($0); sw $8,12($0); lw $9,4($0); lw $9,8($0)";
      expect(heard(source, machine, { memory: { low: 8, high: 11 } })).toEqual([
        "write 4 at 8 00000000>00000003",
        "write 4 at 8 00000003>00000000",
        "read 4 at 8",
      ]);
    });
  },
);

describe.each(["mips32", "mips32-single"])("on %s", (machine) => {
  test.each<[string, Interest, string[]]>([
    ["li $8,6; mthi $8; mtlo $8; mult $8,$8", { registerWrites: [Reg.Hi] }, [`$${Reg.Hi} 0>6`, `$${Reg.Hi} 6>0`]],
    ["li $8,6; mthi $8; mult $8,$8; div $8,$0", { registerWrites: [Reg.Lo] }, [`$${Reg.Lo} 0>36`]],
    ["li $8,6; mtlo $8; mfhi $9; mflo $9", { registerReads: [Reg.Lo] }, [`$${Reg.Lo} is 6`]],
    ["li $8,6; mtc1 $8,$f1; mov.d $f2,$f0", { registerWrites: [Reg.Float + 3] }, [`$${Reg.Float + 3} 0>6`]],
    ["movt.d $f2,$f0", { registerWrites: [0, Reg.Float + 2, Reg.Float + 3] }, []],
    ["li $a0,6; li $v0,1; syscall", { registerReads: [4] }, ["system $4 is 6"]],
    [
      "lw $8,1($0); .ktext 0x80000180",
      { registerWrites: [8, Reg.BadAddress, Reg.Cause, Reg.Epc, Reg.Status] },
      [
        `system $${Reg.BadAddress} 0>1`,
        `system $${Reg.Cause} 0>16`,
        `system $${Reg.Epc} 0>${0x400020}`,
        `system $${Reg.Status} ${0xff11}>${0xff13}`,
      ],
    ],
    ["teq $0,$0; .ktext 0x80000180", { registerWrites: [Reg.BadAddress] }, []],
  ])("%s is heard", (source, interest, expected) => expect(heard(source, machine, interest)).toEqual(expected));

  test("a breakpoint in IF stops at each fetch, also on a wrong path", () => {
    const { cpu } = startUnobserved(lines(`li $8,5; top: ${PADDING}addiu $8,$8,-1; bgtz $8,top; after: nop`), machine);
    const cycles = [];
    cpu.breakStage = "fetch";
    cpu.breakAt([cpu.program.labels.get("after")!.address]);
    while (cpu.run(Infinity) === "break") cycles.push(cpu.cycle);
    // A round is ten instructions, and on five stages a stall and a flushed fetch too.
    expect(cycles).toEqual(machine === "mips32" ? [12, 24, 36, 48, 60] : [52]);
  });

  describe.each([0, 1, 2])("a step at depth %i", (depth) => {
    const SOURCE = lines(`jal a; ${PADDING}jal a; j end
      a: move $16,$ra; ${PADDING}jal b; ${PADDING}jal b; ${PADDING}jr $16
      b: move $17,$ra; ${PADDING}jal c; ${PADDING}jal c; ${PADDING}addiu $ra,$17,0; jr $ra
      c: ${PADDING}addiu $ra,$ra,4; jr $ra
      end: nop`);
    const stops = (cpu: Cpu, within: number) => {
      const found = [];
      cpu.breakAt([], within);
      while (cpu.run(5000) === "break") found.push({ cycle: cpu.cycle, depth: cpu.callDepth });
      return found;
    };

    test("stops at every instruction that is no deeper, however the calls return", () => {
      const all = stops(startUnobserved(SOURCE, machine).cpu, Infinity);
      expect(Math.max(...all.map((stop) => stop.depth))).toBe(3);
      expect(stops(startUnobserved(SOURCE, machine).cpu, depth)).toEqual(all.filter((stop) => stop.depth <= depth));
    });
  });

  test("a run that waits for input stays in its cycle, and then goes on", () => {
    const answers = [NOT_YET, NOT_YET, "7"] as const;
    let asked = 0;
    const { cpu } = startUnobserved("li $v0,5\nsyscall", machine, [], { readLine: () => answers[asked++] });
    const waitsIn = machine === "mips32" ? 5 : 2;
    expect([cpu.run(99), cpu.cycle, cpu.run(99), cpu.cycle]).toEqual(["input", waitsIn, "input", waitsIn]);
    expect([cpu.run(99), cpu.registers[2], cpu.arrival()]).toEqual(["ended", 7, undefined]);
  });

  test("the instruction that faults is still the one that has arrived", () => {
    const { cpu } = startUnobserved("nop\nlw $8,0($0)", machine);
    cpu.run(99);
    expect([cpu.arrival()?.pc, cpu.current().pc, cpu.registers[Reg.Sp]]).toEqual([0x400004, 0x400004, 0x7fffeffc]);
  });
});

test("on the SYSU CPU, an unaligned access is heard in each word that it touches", () => {
  const source = "ori $8,$0,0x102; sw $8,9($0); lw $9,5($0); lw $9,4($0); lw $9,17($0)";
  expect(heard(source, "sysu-multi", { memory: { low: 8, high: 15 } })).toEqual([
    "write 4 at 8 00000000>00000001",
    "write 4 at 12 00000000>02000000",
    "read 4 at 5",
  ]);
});
