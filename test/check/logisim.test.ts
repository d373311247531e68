import { expect, test } from "vitest";
import { wordAddresses } from "../../core/check/backends/logisim/addresses";
import { benchOf } from "../../core/check/backends/logisim/bench";
import { findCpu, readCircuitFile, nameOf, type CpuCircuit } from "../../core/check/backends/logisim/circuit";
import { readTable } from "../../core/check/backends/logisim/table";
import { runOfSource } from "../../core/check/run";
import { builtInMachine } from "../../core/machine-file/resolve";
import { logisimCpu } from "../hardware/logisim-cpu";

const TEXT = logisimCpu();
const TOP = /<circuit name="cpu">[^]*<\/circuit>/;
const TWO = TEXT.replace(TOP, (top) => top + top.replace('"cpu"', '"old"'));
const read = (text: string, top?: string): CpuCircuit => findCpu(readCircuitFile("a.circ", text), "a.circ", top);
const slots = [{ run: runOfSource(builtInMachine("buaa-logisim"), "a.asm", "ori $1, $0, 1\n"), cycles: 3 }];

test.each([
  ["", "a.circ is damaged at line 1"],
  ["module mips; endmodule", "is not a Logisim circuit"],
  [TEXT.slice(0, TEXT.indexOf("</circuit>")), /damaged at line \d\d/],
  ['<!DOCTYPE p [<!ENTITY e "x">]><project>&e;</project>', "is damaged"],
  [`<project>${"<a>".repeat(100)}`, "is damaged"],
  [TEXT.replace('source="2.7.1"', 'source="3.8.0"'), "Logisim-evolution"],
  [TEXT.replace('name="ROM"', 'name="Register"'), "has no ROM"],
  [TEXT.replace('name="RAM"', 'name="ROM"'), "has 2 ROMs"],
  [TEXT.replaceAll('"output" val="true"', '"output" val="false"'), "The circuit cpu does not show its writes"],
  [TEXT.replace(/.*val="Reset".*/, ""), "an input pin with the label reset"],
  [TEXT.replace(/.*name="Clock".*/, ""), "needs a Clock"],
  [TWO, "Choose with --top: cpu, old."],
])("bad input %# gets its remedy", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("of two CPUs, --top or <main> chooses", () => {
  expect(nameOf(read(TWO, "old").top)).toBe("old");
  expect(nameOf(read(TWO.replace(/<main .*/, '<main name="old"/>')).top)).toBe("old");
  expect(() => read(TWO, "new")).toThrow("no circuit called new");
});

test("the copy finds a library of circuits from its own folder, and loads no Java", () => {
  const benchWith = (desc: string): string =>
    benchOf(read(TEXT.replace("#Gates", desc)), slots, (file) => `/lab/${file}`);
  expect(benchWith("file#gates.circ")).toContain('desc="file#/lab/gates.circ"');
  expect(() => benchWith("jar#gates.jar#Gates")).toThrow("Java code");
});

test("the table gives the writes before each rising edge, unknown ones too", () => {
  const word = (last: string): string => `${"0000 ".repeat(7)}${last}`;
  const rows = [
    ["0", "000", "1", "0 0111", word("0111"), "0", "0 0000", word("0000")],
    ["0", "001", "1", "0 0001", word("1x10"), "0", "x xxxx", word("xxxx")],
    ["1", "001", "1", "0 0111", word("0111"), "0", "0 0000", word("0000")],
    ["0", "010", "0", "0 0001", word("0000"), "1", "0 0011", word("1010")],
    ["0", "011", "E", "0 0010", word("0001"), "0", "0 0000", word("0000")],
    ["0", "100", "0", "0 0000", word("0000"), "0", "0 0000", word("0000")],
  ].map((cells) => `${cells.join("\t")}\r\n`);
  expect(readTable(rows.join(""), read(TEXT), slots)).toEqual([
    [
      { kind: "register", place: 1, value: "0000000x", time: 0 },
      { kind: "memory", place: 12, value: "0000000a", time: 2 },
      { kind: "register", place: 2, value: "xxxxxxxx", time: 4 },
    ],
  ]);
  expect(readTable(rows.slice(0, 4).join(""), read(TEXT), slots)).toBeUndefined();
});

test("MemAddr wraps round only where the program's own address does", () => {
  const run = runOfSource(builtInMachine("buaa-logisim"), "a.asm", "sw $0, 8($0)\nsw $0, 0x1084($0)\n");
  expect([8, 0x3008, 0x88, 0x1084, 0x84, 4].map(wordAddresses(run, 32))).toEqual([8, 0x3008, 0x88, 4, 0x84, 4]);
  expect([2, 0x22, 0x21].map(wordAddresses(run, 10))).toEqual([8, 0x88, 4]);
});
