import { expect, test } from "vitest";
import { exportProgram, type ExportFormat } from "../../core/formats/export";
import { csvText } from "../../core/formats/table";
import { assembleText } from "../support/assemble";

const exported = (
  source: string,
  format: ExportFormat,
  segment: "text" | "data" = "text",
  machine = "loongson-multi",
) => exportProgram(assembleText(source, machine), format, segment);

test.each<[ExportFormat, string]>([
  ["hex", "00000000\n24010001\n"],
  ["bin", "00000000000000000000000000000000\n00100100000000010000000000000001\n"],
  ["bytes", "00000000 00000000 00000000 00000000\n00100100 00000001 00000000 00000001\n"],
  ["coe", "memory_initialization_radix = 16;\nmemory_initialization_vector =\n00000000,\n24010001;\n"],
  ["ihex", ":0400000000000000FC\n:0400040024010001D2\n:00000001FF\n"],
  [
    "mif",
    "DEPTH = 2;\nWIDTH = 32;\nADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\nCONTENT BEGIN\n0 : 00000000;\n1 : 24010001;\nEND;\n",
  ],
  ["logisim", "v2.0 raw\n00000000\n24010001\n"],
])("%s starts at the ROM's first address", (format, text) =>
  expect(exported(".text 4\naddiu $1,$0,1", format)).toBe(text),
);

test("the table lines up under Chinese text", () => {
  expect(exported("循环: j 循环\njr $31", "table").split("\n")).toEqual([
    "Address     Source  Fields                                 Word",
    "0x00000000  j 循环  000010 00000000000000000000000000      0x08000000",
    "0x00000004  jr $31  000000 11111 00000 00000 00000 001000  0x03e00008",
    "",
  ]);
});

test("the table says what a pseudo-instruction's words are", () => {
  expect(exported("li $2,0x10002", "csv").split("\r\n")).toEqual([
    "Address,Source,Fields,Word,Instruction",
    '0x00000000,"li $2,0x10002",001111 00000 00001 0000000000000001,0x3c010001,"lui $1, 1"',
    '0x00000004,,001101 00001 00010 0000000000000010,0x34220002,"ori $2, $1, 2"',
    "",
  ]);
});

test("CSV holds no formula, and is marked as UTF-8 when it needs to be", () => {
  const csv = exported("标签: nop\nj 标签", "csv");
  expect(csv[0]).toBe("\ufeff");
  expect(csvText([["=1+1", "-2", "@a", 'say "hi"']])).toBe(`'=1+1,'-2,'@a,"say ""hi"""\r\n`);
});

test("data is exported as the words that a load would read", () => {
  expect(exported(".data\n.byte 1,2,3,4,5", "hex", "data")).toBe("04030201\n00000005\n");
  expect(exported(".data\n.byte 1,2,3,4,5", "hex", "data", "sysu-multi")).toBe("01020304\n05000000\n");
  expect(exported(".data\na: .byte 1\nb: .byte 2", "csv", "data")).toContain('0x00000000,"a, b (+1)",');
});

test("a handler is in the image when it is in the same memory", () => {
  expect(exported("nop\n.ktext 0x4180\neret", "hex", "text", "buaa-pipeline").split("\n")[0x1180 / 4]).toBe("42000018");
  expect(exported("nop\n.ktext 0x80000180\neret", "hex", "text", "mips32")).toBe("00000000\n");
});

test("an empty segment is refused", () =>
  expect(() => exported("nop", "coe", "data")).toThrow("program.asm has no data to export."));

const results = (source: string, machine: string) =>
  exportProgram(assembleText(source.replaceAll(";", "\n"), machine), "table", "text", true)
    .trimEnd()
    .split("\n")
    .slice(1)
    .map((line) => line.replace(/^.*0x[\da-f]{8} */, "").replace(/  +/g, " | "));

test("a table with results says what each instruction first did, and when", () => {
  const source =
    "addiu $1,$0,1; x: sw $1,20($0); addiu $1,$1,-1; bgez $1,x; beq $0,$0,y; addiu $9,$0,9; y: lw $2,20($0)";
  expect(results(source, "loongson-multi-ext")).toEqual([
    "[$1] = 0000_0001H | 1–6",
    "Mem[0000_0014H] = 0000_0001H | 7–12",
    "[$1] = 0000_0000H | 13–18",
    "[PC] = 0000_0004H | 19–21",
    "[PC] = 0000_0018H | 37–39",
    "not run",
    "[$2] = 0000_0000H | 40–46",
  ]);
});

test("on a pipeline, a flushed fetch is not a run, and a branch's target comes after its delay slot", () => {
  const source = "beq $0,$0,x; ori $1,$0,1; ori $2,$0,2; x: ori $3,$0,3";
  expect(results(source, "mips32")).toEqual([
    "[PC] = 0040_000CH | 1–5",
    "not run",
    "not run",
    "[$3] = 0000_0003H | 3–7",
  ]);
  expect(results(source, "buaa-pipeline").slice(0, 3)).toEqual([
    "[PC] = 0000_300CH | 1–5",
    "[$1] = 0000_0001H | 2–6",
    "not run",
  ]);
});

test("results stop at a fault, and only a table of instructions has them", () => {
  const [, faulted, after] = results("nop; lw $1,1($0); nop", "buaa-single");
  expect([faulted, after]).toEqual([
    expect.stringMatching(/multiple of 4|align/),
    "not reached before the run stopped",
  ]);
  expect(() => exportProgram(assembleText("nop", "mips32"), "hex", "text", true)).toThrow("Only a table");
});
