import { expect, test } from "vitest";
import type { Cpu } from "../../core/sim/cpu";
import { eachCycle, signal, start } from "../support/run";

/** The line in each stage, with `*` for stalled and `!` for flushed. */
function picture(cpu: Cpu) {
  const marks = { idle: "", active: "", stalled: "*", flushed: "!" };
  const line = (pc: number) => (pc - cpu.program.entry) / 4 + 1;
  return cpu
    .describe()
    .stages()
    .map(({ fetched, status }) => (fetched ? line(fetched.pc) : "-") + marks[status])
    .join(" ");
}

test("each cycle says what is where, and why", () => {
  const { cpu } = start("lw $v0,0($gp)\naddu $v1,$v0,$v0\nbeq $v1,$0,e\nori $a0,$0,1\ne: sw $v1,0($gp)");
  expect(eachCycle(cpu, () => `${picture(cpu)}: ${cpu.describe().explain()}`).slice(2, 8)).toEqual([
    "3* 2* 1 - -: ID stalls: $v0 comes from the lw in EXE, and is ready after MEM.",
    "3 2 - 1 -: lw reads memory at 0x10008000.",
    "4* 3* 2 - 1: ID stalls: $v1 comes from the addu in EXE, and is ready after EXE.",
    "4! 3 - 2 -: beq in ID goes to 0x00400010, so the fetch behind it is flushed.",
    "5 - 3 - 2: addu writes 0x00000000 to $v1.",
    "- 5 - 3 -: There is nothing more to fetch, and the pipeline drains.",
  ]);
});

test.each([
  ["ori $2,$0,1\naddu $3,$2,$0", ["4: $2 EXE_MEM>EXE"]],
  ["ori $2,$0,1\nnop\naddu $3,$0,$2", ["5: $2 MEM_WB>EXE"]],
  ["ori $2,$0,1\nori $2,$0,2\naddu $3,$2,$2", ["5: $2 EXE_MEM>EXE"]],
  ["lw $2,0($0)\nsw $2,4($0)", ["5: $2 MEM_WB>MEM"]],
  ["ori $2,$0,1\nsw $2,4($0)", ["4: $2 EXE_MEM>EXE"]],
  ["jal e\nnop\ne: beq $31,$0,f\nnop\nf:", ["4: $31 EXE_MEM>ID"]],
  ["ori $2,$0,1\nlui $2,1\nori $0,$0,1\naddu $3,$0,$0", []],
])("forwards in %j", (source, expected) => {
  const { cpu } = start(source, "buaa-pipeline");
  const lines = eachCycle(cpu, () =>
    cpu
      .describe()
      .forwards()
      .map(({ register, latch, to }) => `${cpu.cycle}: $${register} ${latch}>${to}`)
      .join(),
  );
  expect(lines.filter(Boolean)).toEqual(expected);
});

test("a syscall flushes and refetches what is behind it", () => {
  const { cpu } = start("li $v0,1\nsyscall\nnop\nnop\nnop");
  expect(eachCycle(cpu, picture).slice(4, 6)).toEqual(["5! 4! 3! 2 1", "3 - - - 2"]);
});

test.each([
  ["mips32", "00000000"],
  ["buaa-pipeline", "00000001"],
])("on %s, a register edited at a breakpoint changes the way that a branch goes", (machine, slotResult) => {
  const { cpu, register } = start("nop\nbne $8,$0,e\nori $2,$0,1\nori $3,$0,1\ne: addu $4,$8,$8", machine);
  cpu.breakAt([cpu.program.entry + 4]);
  cpu.run(Infinity);
  cpu.registers[8] = 3;
  cpu.edited(8);
  expect(cpu.run(Infinity)).toBe("ended");
  expect(["$2", "$3", "$4"].map(register)).toEqual([slotResult, "00000000", "00000006"]);
});

test("an exception is shown before the edge that takes it", () => {
  const { cpu } = start("sw $0,1($gp)\nnop\nnop\nnop\n.ktext 0x80000180\nnop");
  cpu.run(4);
  expect([picture(cpu), signal(cpu, "dm_wen"), cpu.describe().explain()]).toEqual([
    "4! 3! 2! 1 -",
    "0",
    "sw raises an exception, and has no other effect.",
  ]);
});

test("a register that is only the destination is not forwarded", () => {
  const { cpu } = start("ori $1,$0,1\naddiu $1,$1,4");
  cpu.run(4);
  expect([signal(cpu, "forward_EXE_rs"), signal(cpu, "forward_EXE_rt")]).toEqual(["10", "00"]);
});
