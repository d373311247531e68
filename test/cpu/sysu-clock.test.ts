import { expect, test } from "vitest";
import { eachCycle, run, signal, start } from "../support/run";

const lines = (source: string) => source.replaceAll("; ", "\n");

const WITH_ADDED = {
  extends: "sysu-multi",
  instructions: {
    avg: { syntax: "rd, rs, rt", opcode: "000100", does: "rd = (rs + rt) >> 1" },
    lwadd: { syntax: "rt, imm(rs)", opcode: "000101", does: "rt = rt + mem32[rs + sext(imm)]" },
    bodd: { syntax: "rs, offset", opcode: "000110", does: "pc = rs & 1 ? offset : next" },
  },
};

test("an instruction arrives once, in IF", () => {
  const { cpu } = start(lines("ori $1,$0,1; lw $2,0($0); j e; e: halt"), "sysu-multi");
  expect(eachCycle(cpu, () => (cpu.arrival() ? `${cpu.cycle}` : "")).filter(Boolean)).toEqual(["1", "5", "10", "12"]);
});

test.each([
  ["lw $1,252($0)", "end", undefined],
  ["lw $1,253($0)", "fault", /cannot read/],
  ["sw $1,253($0)", "fault", /cannot write/],
  ["lw $1,-1($0)", "fault", /cannot read/],
  ["ori $1,$0,64; jr $1", "fault", /jumped to 0x00000040/],
  ["l: j l", "self-loop", undefined],
])("%s stops with %s", (source, stop, message) => {
  const { cpu } = start(lines(source), "sysu-multi");
  cpu.run(100);
  expect([cpu.ending?.stop, cpu.ending?.message]).toEqual([stop, message && expect.stringMatching(message)]);
});

test("an unaligned store keeps the bytes on either side, and only unaligned accesses draw a warning", () => {
  const source = ".data; .word 0x11223344, 0x55667788, 0; .text; sw $0,2($0); lw $1,0($0); lw $2,4($0)";
  const { register, warnings } = run(lines(source), "sysu-multi");
  expect([register("$1"), register("$2")]).toEqual(["11220000", "00007788"]);
  expect(warnings).toEqual([expect.stringMatching(/^00000000: sw uses the unaligned address 0x00000002/)]);
});

test.each([
  ["avg $3,$1,$2", 7],
  ["sw $1,4($0); lwadd $2,4($0); add $3,$2,$0", 14],
  ["bodd $1,e; ori $3,$0,1; e: halt", 0],
  ["ori $1,$0,4; bodd $1,e; ori $3,$0,1; e: halt", 1],
])("an added instruction works in %s", (source, expected) => {
  expect(run(lines(`ori $1,$0,5; ori $2,$0,9; ${source}`), WITH_ADDED).cpu.registers[3]).toBe(expected);
});

test.each([
  ["avg $3,$1,$2", "00000007"],
  ["lwadd $2,4($0)", "0000000e"],
])("in the last state of %s, DBDR holds what it writes", (source, expected) => {
  const { cpu } = start(lines(`ori $1,$0,5; ori $2,$0,9; sw $1,4($0); ${source}`), WITH_ADDED);
  expect(eachCycle(cpu, () => signal(cpu, "DBDR")).at(-1)).toBe(expected);
});
