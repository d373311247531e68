/** One small program for each rule of the five-stage pipeline, with the counts that the rule gives. */
import { describe, expect, test } from "vitest";
import type { FiveStageCpu } from "../../core/sim/models/five-stage/cpu";
import { Stall } from "../../core/sim/models/five-stage/hazards";
import { run, start } from "../support/run";
import { withInvented } from "./looping-programs";

const lines = (source: string) => source.replaceAll("; ", "\n");
const machineWith = (options: object) => withInvented({ extends: "mips32", options });
const HANDLER = ".ktext 0x80000180; mfc0 $26,$14; mfc0 $27,$13; mfc0 $25,$8; mfc0 $24,$12";

test.each<[string, object, keyof typeof Stall, number]>([
  ["lw $2,0($gp); addu $3,$2,$0", {}, "LoadUse", 1],
  ["lw $2,0($gp); nop; addu $3,$2,$0", {}, "LoadUse", 0],
  ["lw $2,0($gp); sw $2,4($gp)", {}, "LoadUse", 0],
  ["li $2,1; beq $2,$0,e; e: nop", {}, "BranchOperand", 1],
  ["lw $2,0($gp); bne $2,$0,e; e: nop", {}, "BranchOperand", 2],
  ["lw $2,0($gp); nop; bne $2,$0,e; e: nop", {}, "BranchOperand", 1],
  ["mtc1 $0,$f2; lw $3,0($gp); nop; bne $0,$0,e; e: add.s $f0,$f2,$f2", {}, "LoadUse", 0],
  ["li $2,1; sw $2,0($gp)", { forwarding: false }, "NoForwarding", 2],
  ["li $2,1; nop; addu $3,$2,$0", { forwarding: false }, "NoForwarding", 1],
  ["mult $2,$3; mflo $4", {}, "Multiplier", 6],
  ["mult $2,$3; nop; nop; mthi $4", {}, "Multiplier", 4],
  ["div $2,$3; mult $2,$3; nop; mfhi $4", {}, "Multiplier", 11 + 5],
  // Once before the syscall flushes it, and once after.
  ["mult $2,$3; li $v0,30; syscall; mflo $4", {}, "Multiplier", 2],
  ["mthi $2; mfhi $4", {}, "Multiplier", 0],
])("%s with %o has as its %s stalls %i", (source, options, cause, cycles) => {
  const cpu = run(lines(source), machineWith(options)).cpu as FiveStageCpu;
  expect([cpu.stalls, cpu.stallCycles[Stall[cause]]]).toEqual([cycles, cycles]);
});

test.each([
  ["a load to the store behind it", "li $2,7; sw $2,0($gp); lw $3,0($gp); sw $3,4($gp); lw $9,4($gp)", 7],
  ["a load to a store's rs", "li $2,7; sw $2,0($gp); lw $3,0($gp); swrs $3,$gp,4; lw $9,4($gp)", 7],
  ["$0 to a store", "li $2,7; sw $2,0($gp); lw $0,0($gp); sw $0,4($gp); lw $9,4($gp)", 0],
  ["$0 to a store's rs", "li $2,7; sw $2,0($gp); lw $0,0($gp); swrs $0,$gp,4; lw $9,4($gp)", 0],
  ["$0 to EXE", "ori $0,$0,1; ori $0,$0,2; addu $9,$0,$0", 0],
  ["$0 to a branch", "ori $0,$0,1; nop; bgtz $0,e; li $9,1; e: nop", 1],
  ["a link to the branch behind it", "li $3,1; nop; nop; bevenal $3,e; bgtz $31,e; li $9,1; e: nop", 0],
  ["a link to an added branch", "li $3,1; nop; nop; bevenal $3,e; blink e; li $9,1; e: nop", 0],
  ["a flag to its branch", "c.eq.s $f0,$f0; bc1t e; li $9,1; e: nop", 0],
  ["a result to an added branch", "li $31,1; blink e; li $9,1; e: nop", 0],
])("the value goes from %s", (_, source, expected) => {
  const machine = machineWith({});
  const instructions = {
    ...machine.instructions,
    swrs: { syntax: "rs, rt, imm", opcode: "100111", does: "mem32[rt + imm] = rs" },
    blink: { syntax: "offset", opcode: "101100", does: "pc = $31 ? offset : next" },
  };
  expect(run(lines(source), { ...machine, instructions }).cpu.registers[9]).toBe(expected);
});

describe("a syscall", () => {
  test.each([
    ["li $v0,30; syscall; nop; nop; nop; nop", 3],
    ["li $v0,30; syscall; nop", 1],
    ["li $v0,10; syscall; nop; nop; nop", 0],
  ])("in %s flushes %i instructions", (source, flushes) => expect(run(lines(source)).cpu.flushes).toBe(flushes));

  test("in a delay slot goes on at the jump's target, even one that has stalled", () => {
    const source = "li $v0,30; mult $0,$0; j e; syscall; li $8,1; e: mflo $2; li $9,1";
    const { registers } = run(lines(source), machineWith({ delaySlot: true })).cpu;
    expect([registers[8], registers[9], registers[2]]).toEqual([0, 1, 0]);
  });
});

test.each([
  ["lw $2,0($0); nop", 4, 0],
  ["li $8,0x100; jr $8; nop", 8, 1],
  ["j e; nop; e:", 7, 1],
  ["", 1, 0],
  ["j a; a: j b; b: j b", 10, 2],
])("%s ends in cycle %i with %i flushed", (source, cycle, flushes) => {
  const { cpu } = run(lines(source));
  expect([cpu.cycle, cpu.flushes]).toEqual([cycle, flushes]);
});

test("with a delay slot, a self-loop has flushed nothing", () => {
  const { cpu } = run("l: j l\nnop", "buaa-pipeline");
  expect([cpu.ending?.stop, cpu.flushes, cpu.current().pc]).toEqual(["self-loop", 0, 0x3000]);
});

test("each fetch arrives once, however long it is held, and again after a syscall", () => {
  const { cpu } = start(lines("lw $2,0($gp); addiu $2,$2,30; syscall; nop; nop"));
  const fetched = [];
  for (; !cpu.ending; cpu.run(cpu.cycle + 1)) fetched.push(((cpu.arrival("fetch")?.pc ?? NaN) - cpu.program.entry) / 4);
  expect(fetched.join(" ").replaceAll("NaN", "-")).toBe("0 1 2 - 3 4 - 3 4 - - - -");
});

describe.each(["mips32", "mips32-single"])("on %s", (machine) => {
  test.each([
    ["nop; lw $2,1($gp)", 4, "10008001"],
    ["nop; sw $2,4($0)", 5, "00000004"],
    ["nop; teq $0,$0", 13, "00000000"],
    ["lui $2,0x7fff; add $2,$2,$2", 12, "00000000"],
  ])("%s enters the handler with cause %i", (source, code, badAddress) => {
    const { cpu, register } = run(lines(`${source}; ${HANDLER}`), machine);
    // The instruction that traps takes its cycle, but does not complete.
    expect([cpu.instructions, cpu.cycle - 1]).toEqual([5, machine === "mips32" ? 13 : 6]);
    expect([...["$26", "$25", "$24"].map(register), cpu.registers[27]]).toEqual([
      "00400004",
      badAddress,
      "0000ff13",
      code << 2,
    ]);
  });

  test.each([
    ["lui $2,0x7fff; addu $2,$2,$2", "end"],
    ["li $2,1; add $2,$2,$2", "end"],
    ["lw $2,0($0); .ktext 0x80000200; nop", "fault"],
    [`li $v0,5; syscall; ${HANDLER}`, "fault"],
    ["li $31,4; jr $31", "fault"],
    ["j 0", "fault"],
    ["l: bgezal $0,l", "self-loop"],
    ["la $8,l; l: jr $8", undefined],
  ])("%s stops with %s", (source, stop) => {
    const { cpu } = start(lines(source), machine);
    cpu.run(50);
    expect(cpu.ending?.stop).toBe(stop);
  });
});

test.each([
  ["mips32", "l: bne $0,$0,l"],
  ["mips32", "j e; e:"],
  ["buaa-pipeline", "j e; nop; e:"],
  ["buaa-pipeline", "ori $1,$0,1"],
])("on %s, %s draws no warning of a missing delay slot", (machine, source) => {
  expect(run(lines(source), machine).warnings).toEqual([]);
});
