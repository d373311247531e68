import { expect, test } from "vitest";
import { eachCycle, run, signal, start } from "../support/run";

const CONTROLS = ["ALUSrcA", "ALUSrcB", "DBDataSrc", "WrRegDSrc", "mRD", "ExtSel", "PCSrc", "RegDst", "ALUOp"];

test.each(
  [
    ["add $1,$2,$3", "0 0 0 1 0 0 00 10 000", "000 001 110 111*w"],
    ["sub $1,$2,$3", "0 0 0 1 0 0 00 10 001", "000 001 110 111*w"],
    ["addiu $1,$2,1", "0 1 0 1 0 1 00 01 000", "000 001 110 111*w"],
    ["and $1,$2,$3", "0 0 0 1 0 0 00 10 100", "000 001 110 111*w"],
    ["andi $1,$2,1", "0 1 0 1 0 0 00 01 100", "000 001 110 111*w"],
    ["ori $1,$2,1", "0 1 0 1 0 0 00 01 011", "000 001 110 111*w"],
    ["xori $1,$2,1", "0 1 0 1 0 0 00 01 111", "000 001 110 111*w"],
    ["sll $1,$2,1", "1 0 0 1 0 0 00 10 010", "000 001 110 111*w"],
    ["slti $1,$2,1", "0 1 0 1 0 1 00 01 110", "000 001 110 111*w"],
    ["slt $1,$2,$3", "0 0 0 1 0 0 00 10 110", "000 001 110 111*w"],
    ["sw $1,4($2)", "0 1 0 1 0 1 00 00 000", "000 001 010 011*m"],
    ["lw $1,4($2)", "0 1 1 1 1 1 00 01 000", "000 001 010 011 100*w"],
    ["beq $1,$2,0", "0 0 0 1 0 1 01 00 001", "000 001 101*"],
    ["bne $1,$2,0", "0 0 0 1 0 1 00 00 001", "000 001 101*"],
    ["bltz $1,0", "0 0 0 1 0 1 00 00 000", "000 001 101*"],
    ["j 4", "0 0 0 1 0 0 11 00 000", "000 001*"],
    ["jal 4", "0 0 0 0 0 0 11 00 000", "000 001*w"],
    ["halt", "0 0 0 1 0 0 00 00 000", "000 001"],
  ].flatMap((row) => ["sysu-multi", "sysu-multi-mips"].map((machine) => [...row, machine])),
)("%s has the controls %s and the states %s on %s", (source, controls, states, machine) => {
  const { cpu } = start(source, machine);
  const marks = { PCWre: "*", RegWre: "w", mWR: "m" };
  const raised = () => Object.entries(marks).map(([name, mark]) => (signal(cpu, name) === "1" ? mark : ""));
  const rows = eachCycle(
    cpu,
    () => `${signal(cpu, "state")}${raised().join("")}|${CONTROLS.map((name) => signal(cpu, name)).join(" ")}`,
  );
  expect(rows.map((row) => row.split("|")[0]).join(" ")).toBe(states);
  expect(rows.at(-1)!.split("|")[1]).toBe(controls);
});

test("the latches load on every rising edge, and see what the falling edge wrote", () => {
  const { cpu } = start("addiu $1,$1,5\nhalt", "sysu-multi");
  const names = ["state", "ADR", "BDR", "ALUoutDR", "DBDR", "ReadData1"];
  expect(
    eachCycle(cpu, () => names.map((name) => parseInt(signal(cpu, name), name === "state" ? 10 : 16)).join(" ")),
  ).toEqual(["0 0 0 0 0 0", "1 0 0 5 5 0", "110 0 0 5 5 0", "111 0 0 5 5 5", "0 5 5 5 5 0", "1 0 0 10 10 0"]);
});

test("the RAM is big-endian bytes at any alignment", () => {
  const { register, warnings, writes } = run(
    ".data\n.byte 1,2,3,4,5\n.text\nlw $1,0($0)\nlw $2,1($0)\nsw $1,10($0)\nlw $3,12($0)",
    "sysu-multi",
  );
  expect(["$1", "$2", "$3"].map(register)).toEqual(["01020304", "02030405", "03040000"]);
  expect(warnings).toHaveLength(2);
  expect(writes.slice(2, -1)).toEqual(["@00000008: *00000008 <= 00000102", "@00000008: *0000000c <= 03040000"]);
});

test("the board shows two low bytes for each position of the switches", () => {
  const { cpu } = start("addiu $1,$0,0x123\naddiu $2,$0,7\nsub $3,$1,$2", "sysu-multi");
  cpu.run(11);
  expect(cpu.describe().board!.map(({ switches, read }) => `${switches} ${read().toString(16)}`)).toEqual([
    "00 80c",
    "01 123",
    "10 207",
    "11 1c1c",
  ]);
});
