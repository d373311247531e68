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

test.each([
  ["# \ufffd\ufffd", "# 和", true],
  ["# d\ufffdbut", "# début", true],
  ["# ÄăşĂ", "# 你好", true],
  ["# 你好", "# 你好", false],
  ["# début", "# début", false],
  ["# \ufffd", "# \ufffd", false],
  // The editor knows encodings that we do not.
  ["# 안녕", "# 救崇", false],
  ["# część", "# czê¶æ", false],
])("showing %j for %j is a misreading: %s", (shown, saved, is) => expect(looksMisread(shown, saved)).toBe(is));
