/** What the kit's traces do not hold: counts, arrivals, and operands that its test programs never use. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Reg } from "../../core/isa/registers";
import type { BreakStage } from "../../core/sim/cpu";
import type { LoongsonPipelineCpu } from "../../core/sim/models/loongson/pipeline";
import { eachCycle, run, signal, start } from "../support/run";

const lines = (source: string) => source.replaceAll("; ", "\n");
const fromReset = (source: string) => lines(`.text 0x34; ${source}`);

/** `cycle:pc` of each arrival. */
function arrivals(source: string, machine: string, stage: BreakStage) {
  const { cpu } = start(source, machine);
  const all = eachCycle(cpu, () => (cpu.arrival(stage) ? `${cpu.cycle}:${cpu.arrival(stage)!.pc.toString(16)}` : ""));
  return all.filter(Boolean).join(" ");
}

test("on the multi-cycle CPU an instruction arrives in its first FETCH cycle", () => {
  expect(arrivals(lines("nop; lw $1,0($0); j e; e: nop"), "loongson-multi", "commit")).toBe("1:0 7:4 14:8 17:c");
});

test.each(["loongson-multi", "loongson-pipeline"])("%s ends at once with no program", (machine) => {
  const { cpu } = run("", machine);
  expect([cpu.ending?.stop, cpu.cycle, cpu.instructions]).toEqual(["end", 1, 0]);
});

describe.each(["loongson-multi", "loongson-pipeline"])("the RAM of %s", (name) => {
  const instructions = {
    lhu: { syntax: "rt, imm(rs)", opcode: "100101", does: "rt = mem16[rs + sext(imm)]" },
    sh: { syntax: "rt, imm(rs)", opcode: "101001", does: "mem16[rs + sext(imm)] = rt" },
  };
  const machine = { extends: name, options: { resetPc: 0 }, instructions };
  const STORED = "lui $1,0xa1b2; ori $1,$1,0xc3d4; sw $1,8($0)";

  test.each([
    ["lw $2,9($0)", "a1b2c3c3"],
    ["lbu $2,11($0)", "000000a1"],
    ["lhu $2,10($0)", "0000a1b2"],
    ["lhu $2,11($0)", "0000a1b2"],
    ["lw $2,1032($0)", "a1b2c3d4"],
    ["sw $1,9($0); lw $2,8($0)", "0000d400"],
    ["sb $1,10($0); lw $2,8($0)", "a1d4c3d4"],
    ["sh $1,11($0); lw $2,8($0)", "c3d4c3d4"],
  ])("gives for %s %s", (source, expected) => {
    expect(run(lines(`${STORED}; ${source}`), machine).register("$2")).toBe(expected);
  });

  test.each([
    ["sb $1,1($0)", "2 0000d400"],
    ["sh $1,2($0)", "c c3d40000"],
    ["sh $1,3($0)", "c c3d40000"],
  ])("is given for %s the enables and data %s", (source, expected) => {
    const { cpu } = start(lines(`${STORED}; ${source}`), machine);
    const cycles = eachCycle(cpu, () => `${signal(cpu, "dm_wen")} ${signal(cpu, "dm_wdata")}`);
    expect(cycles.findLast((line) => !line.startsWith("0 "))).toBe(expected);
  });
});

describe("the pipeline", () => {
  test("fetches every other cycle, and commits five cycles later", () => {
    const source = fromReset("nop; nop; nop");
    expect(arrivals(source, "loongson-pipeline", "fetch")).toMatch(/^1:34 3:38 5:3c 7:40/);
    expect(arrivals(source, "loongson-pipeline", "commit")).toBe("6:34 8:38 10:3c");
  });

  test("is at its oldest instruction, in whichever stage that is", () => {
    const { cpu } = start(fromReset("addiu $1,$0,1; addu $2,$1,$1"), "loongson-pipeline");
    expect(eachCycle(cpu, () => cpu.current().pc.toString(16)).join(" ")).toBe("34 34 34 34 34 34 38 38 38 38");
  });

  test.each([
    // A consumer ends ID 4 cycles after its producer, or 5 after a load, where fetching takes 2.
    ["addiu $1,$0,1; addu $2,$1,$1", 2, 0],
    ["lw $1,0($0); addu $2,$1,$1", 3, 0],
    ["addiu $0,$0,1; addu $2,$0,$0", 0, 0],
    ["beq $0,$0,e; nop; e: nop", 0, 0],
    // mult spends 2 cycles in EXE, and one for each bit of rt.
    ["mult $0,$0", 0, 1],
    ["addiu $1,$0,-5; nop; mult $1,$1", 0, 4],
  ])("in %s stalls %i cycles for registers and %i for the multiplier", (source, register, multiplier) => {
    const cpu = run(fromReset(source), "loongson-pipeline").cpu as LoongsonPipelineCpu;
    expect([cpu.stallCycles, cpu.stalls, cpu.flushes]).toEqual([{ register, multiplier }, register + multiplier, 0]);
  });

  test("counts what a syscall cancels: one instruction in EXE, and one in IF", () => {
    const { cpu } = run(lines("l: j l; nop; .text 0x34; syscall; nop; nop; nop"), "loongson-pipeline");
    expect([cpu.flushes, cpu.registers[Reg.Epc]]).toEqual([2, 0x34]);
  });

  test("multiplies any two words", () => {
    const word = fc.oneof(fc.integer(), fc.constantFrom(-1, -(2 ** 31), 2 ** 31 - 1));
    const property = fc.property(word, word, (a, b) => {
      const { cpu } = start(fromReset("mult $1,$2; mfhi $3; mflo $4"), "loongson-pipeline");
      cpu.registers.set([a, b], 1);
      cpu.run(100);
      expect((BigInt(cpu.registers[3]) << 32n) | BigInt(cpu.registers[4] >>> 0)).toBe(BigInt(a) * BigInt(b));
    });
    fc.assert(property, { seed: 27, numRuns: 40 });
  });

  test("reports a write of HI once, though its stale bus makes it again", () => {
    const { cpu } = start(fromReset("mthi $0; nop; mthi $0; nop"), "loongson-pipeline");
    const writers: number[] = [];
    cpu.observe({ registerWritten: ({ pc }) => void writers.push(pc) }, { registerWrites: [Reg.Hi] });
    cpu.run(100);
    expect(writers).toEqual([0x34, 0x3c]);
  });
});
