import { expect, test } from "vitest";
import { editMachine, findMachineLine } from "../../core/formats/machine-line";
import { loadProgram } from "../../core/load/load";
import { problems, words } from "../assembler/check";
import { assembleText, loadText, memoryFiles } from "../support/assemble";

const MULTI = "loongson-multi";
const COE = "memory_initialization_radix=16;\nmemory_initialization_vector=\n";

test.each([
  `${COE}24010001,\nAC010014;`,
  `; rom\r\n${COE}; first\r24010001 ; addiu, 1\nac010014\n; end`,
  "MEMORY_INITIALIZATION_RADIX = 10; memory_initialization_vector = 604045313 2885746708;",
  "memory_initialization_radix=2;\nmemory_initialization_vector=00100100000000010000000000000001，10101100000000010000000000010100；",
  "// image\n@0\n2401_0001 /* one\n*/ 0xac010014",
  "@1 ac010014\n@0 24010001",
  "001001_00000_00001_0000000000000001\n10101100000000010000000000010100\n",
  "00100100 00000001 00000000 00000001\n10101100 00000001 00000000 00010100",
  "00100100\n00000001\n00000000\n00000001\n10101100\n00000001\n00000000\n00010100",
  "24 01 00 01\nac 01 00 14",
  "v2.0 raw\n# rom\n24010001 1*ac010014",
  "v3.0 hex words addressed\n00: 24010001 ac010014",
  "v3.0 hex words addressed\n0x0001 ac010014\n0000 0x24010001",
  "v3.0 hex words\n0:24010001 ac010014",
  "v3.0 hex words plain\n24010001  ac010014",
  "v3.0 hex bytes plain big-endian\n240 10001ac\n010014",
  "v3.0 hex bytes plain little-endian\n01000124140001ac",
  "v3.0 hex bytes addressed\n00000000: 2401 0001  $../*\n00000004: ac01 0014  ....",
  ":0400000024010001D6\r\n:04000400AC01001437\r\n:00000001FF\r\n",
  ":0400000024010001D6\n:04000100AC0100143A\n:00000001FF",
  "-- rom\nDEPTH = 2; WIDTH = 32;\nADDRESS_RADIX = UNS;\nDATA_RADIX = HEX;\nCONTENT BEGIN % two\nwords %\n0:24010001 AC010014;\nEND;",
  "WIDTH=8;\nDEPTH=8;\nDATA_RADIX=DEC;\nCONTENT\nBEGIN\n[0..7]:0 1;\n0:36 1;\n4:-84;\n7:20;\nEND;",
])("%j", (image) => {
  expect(problems(image, MULTI)).toEqual([]);
  expect(words(image, MULTI)).toBe("24010001 ac010014");
});

test.each([
  ["ac010014", true],
  ["00000000", true],
  ["00000000\0\0", true],
  ["24 01 00 01", true],
  ["add $1,$2,$3", false],
  ["b f1\nadd $1,$2,$3\nf1:", false],
  ["deadbeef: nop", false],
  ["face = 1", false],
  ["WIDTH = 32\nli $2,WIDTH # content begin", false],
  ["0x00000000\taddiu $1,$0,1", false],
  ["# 24010001", false],
])("%j is an image: %s", (text, isImage) => expect(loadText(text).program.isImage).toBe(isImage));

test("only what could be either goes by its extension", () => {
  const files = memoryFiles({ "a.asm": "add", "a.hex": "add", "b.hex": "nop" });
  expect(["a.asm", "a.hex", "b.hex"].map((file) => loadProgram(file, files).program.isImage)).toEqual([
    false,
    true,
    false,
  ]);
});

test("words of only 0 and 1 stay words", () => {
  expect(words("00011100\n10000001\n00000000\n00000000", MULTI)).toBe("00011100 10000001 00000000 00000000");
});

test.each([
  [`${COE}24010001,\n2401001;`, "4 image-digits 2401001"],
  [`${COE}24,01,00,01;`, "3 image-bytes 24"],
  ["24010001\n2401000g", "2 image-value 2401000g"],
  ["24010001\n124010001", "2 image-value 124010001"],
  ["01111111\n01010101\n01111111\n01111111", "1 image-ambiguous 01111111"],
  ["memory_initialization_radix=8;\nmemory_initialization_vector=1;", "1 image-syntax 8"],
  ["24010001\nxxxxxxxx\nxxxxxxxx", "2 image-unknown xxxxxxxx"],
  ["24010001\n2401xxxx", "2 image-value 2401xxxx"],
  [":0400000024010001D7\n:00000001FF", "1 image-value D7"],
  [":04000000240100D7\n:00000001FF", "1 image-syntax :04000000240100D7"],
  [":0400000024010001D6", "1 image-syntax :0400000024010001D6"],
  ["WIDTH=16;\nCONTENT BEGIN\nEND;", "1 image-syntax WIDTH"],
  ["DEPTH=2;\nCONTENT BEGIN\n0:1\n1:2;\nEND;", "3 image-syntax 0"],
  ["DEPTH=2;\nCONTENT BEGIN\n[0..FFFFFFFF]:1;\nEND;", "3 image-value FFFFFFFF"],
  ["v3.0 hex nibbles\n1", "1 image-syntax nibbles"],
  ["v3.0 hex words addressed\n0: 24010001  ac010014", "2 ignored-text ac010014"],
  ["v2.0 raw\n256*0 1", "2 memory-full 1"],
])("%j: %s", (image, problem) => expect(problems(image, MULTI)).toEqual([problem]));

test.each([
  "@00400000\n01 00 01 34 02 00 22 24\n@10010000\n07 00 00 00",
  "@00400000\n34 01 00 01 24 22 00 02\n@10010000\n00 00 00 07",
  ":020000040040BA\n:0800000001000134020022247A\n:020000041001E9\n:0400000007000000F5\n:00000001FF",
])("objcopy's %j is read at its addresses, in the order that makes instructions", (image) => {
  const { program, diagnostics } = loadText(image);
  expect([words(image), program.entry]).toEqual(["34010001 24220002", 0x400000]);
  expect(program.data).toEqual([{ address: 0x10010000, bytes: Uint8Array.of(7, 0, 0, 0) }]);
  expect(diagnostics.map(({ code }) => code)).toEqual(["image-byte-order"]);
});

test.each([
  "v3.0 hex words\n24010001",
  ":0400000024010001D6\n:00000001FF",
  "WIDTH=32;\nCONTENT BEGIN\n0:24010001;\nEND;",
])("%j obeys the machine line that the editor writes", (image) => {
  const { span, text } = editMachine("a", image, "buaa-logisim");
  const at = span.column - 1;
  const { machine, text: segments } = assembleText(image.slice(0, at) + text + image.slice(at));
  expect([machine.name, segments[0].words[0]]).toEqual(["buaa-logisim", 0x24010001]);
});

test("padding past the ROM is dropped, and each word points at its value", () => {
  const [{ address, words, origins }] = assembleText("v2.0 raw\n 3c121234 999*0", "buaa-logisim").text;
  expect([address, words.length, origins[0].text]).toEqual([0x3000, 32, "lui $18, 0x1234"]);
  expect(origins[0].span).toMatchObject({ line: 2, column: 2, endColumn: 10 });
});

test.each([
  ["# title\n\n  # Machine : sysu-multi  (2023)\nnop", "sysu-multi"],
  ["; machine: 我的 cpu.machine.json", "我的 cpu.machine.json"],
  ["// machine：mips32\r00000000", "mips32"],
  ["v2.0 raw\n# machine: buaa-logisim", "buaa-logisim"],
  ["nop\n# machine: sysu-multi", undefined],
  ["# Machine: R2000", undefined],
  ["# state machine: idle", undefined],
])("the machine line of %j", (text, name) => expect(findMachineLine("a", text)?.name).toBe(name));

test("the machine line wins over the default, and a bad one is marked", () => {
  expect(words("# machine: sysu-multi\nhalt", MULTI)).toBe("fc000000");
  const span = { file: "program.asm", line: 2, column: 12, endColumn: 16 };
  expect(() => loadText("\n# machine: sysu\nhalt")).toThrow(
    expect.objectContaining({ diagnostics: [expect.objectContaining({ span })] }),
  );
});
