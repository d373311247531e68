import { expect, test } from "vitest";
import { assembleText } from "../support/assemble";
import { compareText } from "./support";

const on = (source: string, machine = "loongson-cup") => assembleText(source.replaceAll("; ", "\n"), machine);
const trace = (...lines: string[]) => lines.map((line) => `${line}\r\n`).join("");

const CALL = on("lui $s0,0x8000; jal f; addiu $t0,$0,5; e: j e; nop; f: sw $t0,0($s0); jr $ra; lw $s1,0($s0)");
const LINES = ["1 bfc00000 10 80000000", "1 bfc00004 1f bfc0000c", "1 bfc00008 08 00000005", "1 bfc0001c 11 00000005"];

test.each([1, 7, 1000])("a right trace agrees, read in pieces of %i, and its stores are not missed", (size) => {
  expect(compareText(CALL, trace(...LINES), {}, size)).toMatchObject({ verdict: "same", registerWrites: 4, stores: 0 });
});

test.each([
  ["a wrong link", LINES.with(1, "1 bfc00004 1f bfc00008"), { field: "value", observedAt: { line: 2 } }],
  ["a wrong register", LINES.with(2, "1 bfc00008 09 00000005"), { expected: "$8", observed: "$9" }],
  ["an unknown value", LINES.with(3, "1 bfc0001c 11 xxxxxxxx"), { observed: "xxxxxxxx" }],
  ["a missing last write", LINES.slice(0, 3), { signal: "$17" }],
])("%s is a difference", (_, lines, difference) => {
  expect(compareText(CALL, trace(...lines))).toMatchObject({ verdict: "different", difference });
});

test("lines with the flag 0 are skipped, however often the model goes round their loop", () => {
  const program = on("addiu $t0,$0,3; l: addiu $t0,$t0,-1; bne $t0,$0,l; nop; addiu $t1,$0,7");
  for (const rounds of [1, 3, 5]) {
    const waiting = Array<string>(rounds).fill("0 bfc00004 08 deadbeef");
    const compare = (last: string) => compareText(program, trace("1 bfc00000 08 00000003", ...waiting, last));
    expect(compare("1 bfc00010 09 00000007")).toMatchObject({ verdict: "same", registerWrites: 2 });
    expect(compare("1 bfc00010 09 00000008").verdict).toBe("different");
  }
});

test.each([
  ["lwl $t1,1($s0)", "ffff1234", "same"],
  ["lwl $t1,1($s0)", "ffff0000", "same"],
  ["lwl $t1,1($s0)", "ff000000", "different"],
  ["lwr $t1,3($s0)", "000000ff", "same"],
  ["lwr $t1,3($s0)", "00000000", "different"],
  ["lb $t1,0($s0)", "000000ff", "different"],
])("only the bytes that %s keeps may show as 0: %s is %s", (load, value, verdict) => {
  const program = on(`.data; .word -1; .text; lui $s0,0x8000; ori $t1,$0,0x1234; ${load}`);
  expect(compareText(program, trace(LINES[0], "1 bfc00004 09 00001234", `1 bfc00008 09 ${value}`)).verdict).toBe(
    verdict,
  );
});

test("a trace may end where the Cup's bench stops, and the board says that it is simulated", () => {
  const program = on(`lui $t0,0xbfb0; lw $t1,-12($t0); ${"nop; ".repeat(62)}addiu $t2,$0,1; addiu $t3,$0,2`);
  const lines = ["1 bfc00000 08 bfb00000", "1 bfc00004 09 ffffffff", "1 bfc00100 0a 00000001"];
  expect(compareText(program, trace(...lines))).toMatchObject({ verdict: "same", registerWrites: 3 });
  expect(compareText(program, trace(...lines.slice(0, 2))).verdict).toBe("different");
});

test("a last line that is cut off is left out", () => {
  const { verdict, notes } = compareText(CALL, `${trace(...LINES)}1 bfc0`);
  expect([verdict, notes[0]]).toEqual(["same", "Line 5 is cut off, and was left out."]);
});

test.each([
  [CALL, trace(LINES[0], "1 bfc00004 31 bfc0000c"), /observed:2: Cannot read "1 bfc00004 31 bfc0000c"/],
  [CALL, trace("0 bfc00000 10 80000000"), /every line of observed has the flag 0/],
  [on("lui $s0,0x8000", "mips32"), trace(LINES[0]), /observed:1: .* Add --machine loongson-cup/],
])("what cannot be compared is an error: %#", (program, text, message) => {
  expect(() => compareText(program, text)).toThrow(message);
});

test("bgezal links even when it is not taken, as the Cup asks", () => {
  const program = on("addiu $t0,$0,-1; bgezal $t0,e; nop; e: nop");
  expect(compareText(program, trace("1 bfc00000 08 ffffffff", "1 bfc00004 1f bfc0000c")).verdict).toBe("same");
});
