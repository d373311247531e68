import { expect, test } from "vitest";
import { wordAddresses } from "../../core/check/backends/logisim/addresses";
import { benchOf, romContentsOf, spellBench } from "../../core/check/backends/logisim/bench";
import { findCpu, readCircuitFile, nameOf, type CpuCircuit } from "../../core/check/backends/logisim/circuit";
import { CircuitSimulation } from "../../core/check/backends/logisim/simulate/simulation";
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
    spellBench(
      benchOf(read(TEXT.replace("#Gates", desc)), (file) => `/lab/${file}`),
      slots,
    );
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
      { kind: "register", place: 1, value: "0000000x", time: 2 },
      { kind: "memory", place: 12, value: "0000000a", time: 4 },
      { kind: "register", place: 2, value: "xxxxxxxx", time: 6 },
    ],
  ]);
  expect(readTable(rows.slice(0, 4).join(""), read(TEXT), slots)).toBeUndefined();
});

test("MemAddr wraps round only where the program's own address does", () => {
  const run = runOfSource(builtInMachine("buaa-logisim"), "a.asm", "sw $0, 8($0)\nsw $0, 0x1084($0)\n");
  expect([8, 0x3008, 0x88, 0x1084, 0x84, 4].map(wordAddresses(run, 32))).toEqual([8, 0x3008, 0x88, 4, 0x84, 4]);
  expect([2, 0x22, 0x21].map(wordAddresses(run, 10))).toEqual([8, 0x88, 4]);
});

function simulate(text: string, source: string): string[] | undefined {
  const cpu = read(text);
  const bench = benchOf(cpu, (file) => file);
  const run = runOfSource(builtInMachine("buaa-logisim"), "a.asm", source);
  const own = [{ run, cycles: run.cycles }];
  const table = CircuitSimulation.of(bench.project)?.run(romContentsOf(bench, own), 100);
  return readTable(table ?? "", cpu, own)?.[0].map(({ kind, place, value }) => `${kind} ${place} ${value}`);
}

test("the built-in simulator runs a circuit, with its faults", () => {
  const source = "ori $1, $0, 0x8001\nsubu $2, $0, $1\nsw $2, 8($0)\nlw $3, 8($0)\n";
  const writes = ["register 1 00008001", "register 2 ffff7fff", "memory 8 ffff7fff", "register 3 ffff7fff"];
  expect(simulate(TEXT, source)).toEqual(writes);
  expect(simulate(logisimCpu({ fault: "ori" }), source)?.[0]).toBe("register 1 ffff8001");
});

test.each([
  ["an oscillation", logisimCpu({ fault: "oscillation" })],
  ["a component that is not modelled", TEXT.replace('name="Subtractor"', 'name="Multiplier"')],
  ["a library of circuits", TEXT.replace("#Gates", "file#gates.circ")],
  [
    "widths that do not fit",
    TEXT.replace('name="Subtractor"><a name="width" val="32"', 'name="Subtractor"><a name="width" val="8"'),
  ],
  ["a damaged setting", TEXT.replace('name="inputs" val="2"', 'name="inputs" val="1e9"')],
  ["random delays", TEXT.replace("<main", '<options><a name="simrand" val="32"/></options><main')],
  ["a circuit inside itself", TEXT.replace("</circuit>", '<comp loc="(0,0)" name="指令 &amp; ROM"/></circuit>')],
])("the built-in simulator leaves %s to Logisim", (_, text) => {
  expect(simulate(text, "ori $1, $0, 1\n")).toBeUndefined();
});
