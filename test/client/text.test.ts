import { expect, test } from "vitest";
import { parseCycle } from "../../client/cycle";
import { registersIn } from "../../client/extension/debug/registers-in";
import { looksMisread } from "../../client/extension/misread";

test.each([
  ["12", 12],
  [" 1,000,000 ", 1_000_000],
  ["１２", 12],
  ...["", "0", "-1", "1.5", "1e3", "0x10", "9".repeat(20)].map((text) => [text, undefined] as const),
])("the cycle %j is %s", (text, cycle) => expect(parseCycle(text)).toBe(cycle));

test.each([
  ["addu $t0, $8, $T1", ["$8", "$T1"]],
  ["sw $5,#20($4) # not $6", ["$5", "$4"]],
  ["addiu $1,$0,1 ; not $2", ["$1"]],
  ["add.s $f0, $f2, $f2 // not $f4", ["$f0", "$f2"]],
  ["li $a0, '#' # not $a1", ["$a0"]],
  ['.asciiz "costs $5"', []],
  ["j $loop", []],
])("the line %j shows the values of %j", (line, registers) => expect(registersIn(line)).toEqual(registers));

const bytes = (latin1: string) => Buffer.from(latin1, "latin1");

test.each([
  ["# \ufffd\ufffd", bytes("# \xba\xcd"), false, true],
  ["# d\ufffdbut", bytes("# début"), false, true],
  ["# ÄăşĂ", bytes("# \xc4\xe3\xba\xc3"), false, true],
  ["# 你好\r\n\r\n", bytes("# \xc4\xe3\xba\xc3\r\n\n"), false, false],
  ["# début", bytes("# début"), false, false],
  ["# dÃ©but", Buffer.from("# début"), false, true],
  ["# \ufffd", Buffer.from("# \ufffd"), false, false],
  ["# \ufffd", bytes("\xef\xbb\xbf# \xba"), false, true],
  // The editor knows encodings that we do not.
  ["# 안녕", bytes("# \xbe\xc8\xb3\xe7"), false, false],
  ["# część", bytes("# cz\xea\xb6\xe6"), false, false],
  // The user's settings name the encoding: Windows-1251, and then GBK.
  ["# Привет", bytes("# \xcf\xf0\xe8\xe2\xe5\xf2"), true, false],
  ["# 谢谢", bytes("# \xd0\xbb\xd0\xbb"), true, false],
  ["# 浣犲ソ", Buffer.from("# 你好"), true, true],
])("showing %j is judged against its file (%#)", (shown, saved, isChosen, is) =>
  expect(looksMisread(shown, saved, isChosen)).toBe(is),
);
