import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { formatComparison } from "../../core/compare/report";
import { BUILT_INS } from "../../core/machine-file/built-ins";
import { assembleText } from "../support/assemble";
import { compareText, waveformOf, withValues } from "./support";

const read = (path: string): string => readFileSync(new URL(path, import.meta.url), "utf8");
const multi = (source: string) => assembleText(source.replaceAll("; ", "\n"), "loongson-multi");
const PROGRAM = multi("addiu $1,$0,0; addu $2,$3,$3; subu $4,$2,$2; sw $1,8($0); beq $1,$0,a; nop; a: addiu $5,$1,-1");
const WAVEFORM = waveformOf(PROGRAM);

test.each(Object.keys(BUILT_INS))("%s agrees with its own waveform, and with no other", (machine) => {
  const source = read(`../../examples/${machine}.asm`);
  const program = assembleText(source, machine);
  const waveform = waveformOf(program);
  const { difference, cycles } = compareText(program, waveform);
  expect(difference).toBeUndefined();
  expect(cycles).toBeGreaterThan(3);
  const flipped = withValues(waveform, "(?:IF_pc|PC|pc)", (digits) => `${digits.slice(0, -1)}1`);
  expect(compareText(program, flipped).verdict).toBe("different");
});

describe("waveforms from Icarus Verilog", () => {
  const alu = assembleText(read("data/alu.asm"), "loongson-multi");

  test("a right pipeline, with x in all that it has not written", () => {
    const program = assembleText(read("../cpu/fixtures/loongson-pipeline/mult_exc.asm"), "loongson-pipeline");
    expect(compareText(program, read("data/pipeline-correct.vcd"), {}, 333).verdict).toBe("same");
  });

  test("an sra that fills with zeros", () => {
    expect(compareText(alu, read("data/multi-sra-fills-zeros.vcd")).difference).toMatchObject({
      cycle: 131,
      observedAt: { time: "1416 ns" },
      instruction: { pc: 0x54 },
      reads: [{ register: "$1", value: "800000f1" }],
      stage: "EXE",
      signal: "EXE_MEM_bus_r",
      field: "alu_result",
      expected: "ffffc000",
      observed: "00004000",
    });
  });

  test("a ROM with its output register on", () => {
    const report = formatComparison(compareText(alu, read("data/multi-rom-output-register.vcd")));
    expect(report).toMatch(/address 00000004[^]*Primitives Output Register/);
  });
});

describe("x", () => {
  const blamed = (name: string, options = {}) =>
    compareText(
      PROGRAM,
      withValues(WAVEFORM, name, (digits) => (digits === "0" ? "x" : digits)),
      options,
    ).difference?.instruction?.pc;

  test("is a difference where 0 is due", () => expect(blamed("rf_wdata")).toBe(0));
  test("is none where nothing is due", () => expect(blamed("dm_addr")).toBeUndefined());
  test("is none when worked out from a register that was never written", () => {
    const program = multi("addu $2,$3,$3; subu $4,$2,$2; sw $4,0($0); lw $5,0($0)");
    expect(
      compareText(
        program,
        withValues(waveformOf(program), "rf_wdata", () => "x"),
      ).verdict,
    ).toBe("same");
  });
});

test("a wrong target is blamed on the branch that uses it", () => {
  const waveform = withValues(WAVEFORM, "jbr_bus", (digits) => (BigInt(`0b${digits}`) + 4n).toString(2));
  const comparison = compareText(PROGRAM, waveform);
  expect(comparison.difference).toMatchObject({ instruction: { pc: 0x10 }, field: "target" });
  expect(formatComparison(comparison)).toMatch(/off by 4[^]*already differed in cycle 3/);
  expect(compareText(PROGRAM, waveform, { ignore: ["jbr_bus.target"] }).verdict).toBe("same");
});

describe("finds its way", () => {
  const renamed = WAVEFORM.replace(" clk ", " tick ").replace(" resetn ", " go ").replace(" rf_wdata ", " wb_value ");
  const names = { clock: "tick", reset: "!go", signals: new Map([["rf_wdata", "cpu.wb_value"]]) };
  const cycles = compareText(PROGRAM, WAVEFORM).cycles;

  test.each([
    [
      "with a reset that is active high",
      withValues(WAVEFORM, "resetn", (bit) => `${1 - +bit}`).replace(" resetn ", " reset "),
      {},
    ],
    ["with a reset that is active low but not named so", WAVEFORM.replace(" resetn ", " Reset "), {}],
    ["with a clock of another name", WAVEFORM.replace(" clk ", " tick "), {}],
    ["with no reset", WAVEFORM.replace(" resetn ", " go "), {}],
    ["with other names, when told", renamed, names],
    ["deep in a test bench", WAVEFORM.replace("$scope", "$scope module tb $end $var wire 32 ~~ IF_pc $end $scope"), {}],
    ["with CRLF and comments", WAVEFORM.replace("#20\n", "$comment #0 b $end #20\n").replaceAll("\n", "\r\n"), {}],
    ["when cut off", `${WAVEFORM}b10`, {}],
  ])("%s", (_, waveform, options) =>
    expect(compareText(PROGRAM, waveform, options)).toMatchObject({ verdict: "same", cycles }),
  );

  test("and says what it compared", () => {
    expect(compareText(PROGRAM, renamed, names).waveform?.signals).toContainEqual({
      name: "rf_wdata",
      observed: "wb_value",
    });
  });

  test("with a vector that is dumped bit by bit", () => {
    const header =
      "$scope module cpu $end $var reg 1 ! clk $end $var reg 1 a state [2] $end $var reg 1 b state [1] $end";
    const body = "#0 0! 0a 0b 0c #1 1! 1c #2 0! #3 1! #4 0! #5 1! 1a #6 0! #7 1!\n";
    const waveform = `${header} $var reg 1 c state [0] $end $enddefinitions $end ${body}`;
    expect(compareText(PROGRAM, waveform).difference).toMatchObject({ cycle: 3, expected: "2", observed: "5" });
  });
});

test("a vector that is dumped bit by bit has its top bit first, even when that is bit 0", () => {
  const bits = ["a", "b", "c"].map((code, index) => `$var reg 1 ${code} state [${index}] $end`).join(" ");
  const body = "#0 0! 0a 0b 0c #1 1! 1c #2 0! #3 1! #4 0! #5 1! 1b #6 0! #7 1!\n";
  const waveform = `$scope module cpu $end $var reg 1 ! clk $end ${bits} $enddefinitions $end ${body}`;
  expect(compareText(PROGRAM, waveform).difference).toMatchObject({ cycle: 3, expected: "2", observed: "3" });
});

test("on Loongson, the first line says whether the results agree when a signal does not", () => {
  const late = withValues(WAVEFORM, "IF_over", () => "0");
  expect(formatComparison(compareText(PROGRAM, late))).toMatch(/^The results agree in 5 writes, but a signal differs/);
  const wrong = compareText(
    PROGRAM,
    withValues(late, "dm_wdata", () => "1"),
  );
  expect(wrong).toMatchObject({ resultsAgree: false, difference: { signal: "IF_over" } });
  expect(formatComparison(wrong)).toMatch(/^The results are wrong. Cycle \d+, at 0000000c/);
});

test("a bus of another width is named, and left out", () => {
  const wider = waveformOf(assembleText("addiu $1,$0,1", "loongson-multi-ext"));
  expect(compareText(multi("addiu $1,$0,1"), wider).notes).toEqual([
    expect.stringMatching(/ID_EXE_bus_r has 153 bits, but 150/),
  ]);
});

test("control encodings are the designer's own on BUAA machines, unless asked for", () => {
  const program = assembleText("ori $1,$0,5\nsw $1,0($0)", "buaa-single");
  const waveform = withValues(waveformOf(program), "ALUOp", () => "101").replace(" PC4 ", " other ");
  expect(compareText(program, waveform).verdict).toBe("same");
  expect(compareText(program, waveform, { allSignals: true }).difference?.signal).toBe("ALUOp");
});

test("--writes-only takes a CPU with other timing", () => {
  const source = "addiu $1,$0,1\nsb $1,5($0)\naddu $2,$1,$1";
  const program = assembleText(`${"nop\n".repeat(13)}${source}`, "loongson-pipeline");
  const slower = waveformOf(assembleText(`${"nop\n".repeat(13)}${source}`, "loongson-multi"));
  expect(compareText(program, slower).verdict).toBe("different");
  expect(compareText(program, slower, { writesOnly: true })).toMatchObject({ verdict: "same", writes: 3 });
});

test.each([
  ["$scope module tb $end $var wire 1 ! go $end $enddefinitions $end", {}, "no clock was found"],
  [withValues(WAVEFORM, "clk", () => "0"), {}, "never rises"],
  [withValues(WAVEFORM, "resetn", () => "0"), {}, "never released"],
  [WAVEFORM.slice(0, WAVEFORM.indexOf("#20")), {}, "ends before the CPU has done anything"],
  [WAVEFORM.slice(0, 300), {}, "ends among its declarations"],
  [WAVEFORM.replace("#20\n", "#2\n"), {}, "time goes back"],
  [WAVEFORM.replace("#20\n", "#20\n1???\n"), {}, 'identifier code "???"'],
  ["$scope module a $end ".repeat(1000), {}, "nested beyond the limit"],
  [`$date $end ${"b".repeat(3 << 20)}`, {}, "length limit"],
  [WAVEFORM, { scope: "uut" }, "nothing called uut"],
  [WAVEFORM, { ignore: ["IF_cp"] }, "Did you mean IF_pc?"],
  [WAVEFORM, { signals: new Map([["IF_pc", "state"]]) }, "has 3 bits"],
])("refusal %#", (waveform, options, message) =>
  expect(() => compareText(PROGRAM, waveform, options)).toThrow(message),
);

test("a PC that moves in mid-instruction is blamed on that instruction", () => {
  const program = assembleText("addiu $1,$0,1\naddiu $2,$0,2\nhalt", "sysu-multi");
  const waveform = waveformOf(program);
  const code = /(\S+) PC /.exec(waveform)![1];
  const { difference } = compareText(
    program,
    waveform.replace("#60\n", () => `#60\nb1000 ${code}\n`),
  );
  expect(difference).toMatchObject({ cycle: 6, instruction: { pc: 4 }, signal: "PC" });
  expect(difference!.hints).toContain("The PC has moved too soon.");
});

test("a control signal that agreed until the instruction at fault is given as a clue", () => {
  const [right, wrong] = ["addu", "subu"].map((name) => assembleText(`ori $1,$0,5\n${name} $2,$1,$1`, "buaa-single"));
  const waveform = waveformOf(wrong).replace(" PC4 ", " other ");
  const { difference } = compareText(right, waveform, { ignore: ["Instr"] });
  expect(difference).toMatchObject({ cycle: 2, signal: "$2", observed: "00000000" });
  expect(difference!.hints).toContainEqual(
    expect.stringContaining("ALUOp is 011 here, where the course's CPU has 010"),
  );
});
