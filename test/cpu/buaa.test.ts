import { expect, test } from "vitest";
import { instructionProfile } from "../../core/sim/models/profile";
import { assembleText } from "../support/assemble";
import { eachCycle, run, signal, start } from "../support/run";

function controls(source: string, machine: string) {
  const program = assembleText(source, machine);
  return instructionProfile(program.machine, program.text[0].words[0])
    .controls.map(({ value }) => value)
    .join(" ");
}

test.each([
  ["addu $1,$2,$3", "00 1 -- 00 0 00 00 0", "01 0 00 1 0 0 00 0 010"],
  ["subu $1,$2,$3", "00 1 -- 01 0 00 00 0", "01 0 00 1 0 0 00 0 011"],
  ["ori $1,$2,1", "00 1 00 11 0 01 00 1", "00 1 00 1 0 0 00 0 001"],
  ["lw $1,0($2)", "00 1 01 00 0 01 01 1", "00 1 01 1 1 0 00 1 010"],
  ["sw $1,0($2)", "00 0 01 00 1 -- -- 1", "00 1 00 0 0 1 00 1 010"],
  ["l: beq $1,$2,l", "01 0 -- 01 0 -- -- 0", "00 0 00 0 0 0 01 1 011"],
  ["lui $1,1", "00 1 10 -- 0 01 10 -", "00 0 10 1 0 0 00 0 111"],
  ["l: jal l", "10 1 -- -- 0 10 11 -", "10 0 11 1 0 0 10 0 111"],
  ["jr $31", "11 0 -- -- 0 -- -- -", "01 0 00 1 0 0 11 0 010"],
  ["nop", "00 0 00 00 0 00 00 0", "-- - -- - - 0 00 - ---"],
])("%s has the controls of both courses' tables", (source, logisim, verilog) => {
  expect([controls(source, "buaa-logisim"), controls(source, "buaa-single")]).toEqual([logisim, verilog]);
});

test.each(["buaa-logisim", "buaa-single"])("%s shows each unit's inputs and outputs", (machine) => {
  const { cpu } = start("ori $1,$0,8\nsw $1,-4($1)\nlw $2,4($0)\nbeq $1,$2,e\nnop\ne:", machine);
  const names = ["NPC", "GRF.RD1", "GRF.RD2", "ALU.B", "ALU.Result", "DM.RD"];
  expect(eachCycle(cpu, () => names.map((name) => signal(cpu, name).replace(/^0+(?=.)/, "")).join(" "))).toEqual([
    "3004 0 0 8 8 0",
    "3008 8 8 fffffffc 4 0",
    "300c 0 0 4 4 8",
    "3014 8 8 8 0 0",
  ]);
});

test.each([
  ["little", ["@00003008: *00000004 <= 00001122", "@0000300c: *00000008 <= 22334400"]],
  ["big", ["@00003008: *00000004 <= 00112233", "@0000300c: *00000008 <= 33440000"]],
])("swl and swr are one write each, %s-endian", (endianness, expected) => {
  const source = "lui $1,0x1122\nori $1,$1,0x3344\nswl $1,5($0)\nswr $1,9($0)";
  expect(run(source, { extends: "buaa-single", options: { endianness } }).writes.slice(2)).toEqual(expected);
});

test("the write log leaves out $0, hi and lo, and has whole merged words", () => {
  expect(
    run("ori $1,$0,0x1234\nori $0,$0,1\nmthi $1\nsw $1,8($0)\nsb $1,10($0)\nor $1,$1,$1", "buaa-pipeline").writes,
  ).toEqual([
    "@00003000: $ 1 <= 00001234",
    "@0000300c: *00000008 <= 00001234",
    "@00003010: *00000008 <= 00341234",
    "@00003014: $ 1 <= 00001234",
  ]);
});
