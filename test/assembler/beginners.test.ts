/** The first mistakes of a beginner get their real cause, and the right programs that look like them get nothing. */
import { describe, expect, test } from "vitest";
import { parseDoes } from "../../core/isa/effects";
import { assembleText, loadText } from "../support/assemble";
import { fixed, problems } from "./check";

const MULTI = "loongson-multi";
const messages = (source: string, machine?: string) =>
  loadText(source, machine)
    .diagnostics.map(({ message }) => message)
    .join("\n");

describe("a label without its colon", () => {
  const LABELS = "end L1 L2 sum top loop done exit next else out ret load store halt data text word min max mod".split(
    " ",
  );

  test.each(LABELS)("%s is one error, before an instruction, alone or before data", (label) => {
    expect(problems(`j ${label}\n${label}  sw $1, 0($0)`)).toEqual([`2 missing-colon ${label}`]);
    expect(problems(`${label}  sw $1, 0($0)`)).toEqual([`1 missing-colon ${label}`]);
    expect(problems(`j ${label}\n${label}\nnop`)).toEqual([`2 missing-colon ${label}`]);
    expect(problems(`.data\n${label} .word 1\n.text\nlw $2, ${label}`)).toEqual([`2 missing-colon ${label}`]);
  });

  test("its instruction keeps its word's room", () =>
    expect(loadText("end sw $1, 0($0)\nlast: nop").program.labels.get("last")?.address).toBe(0x400004));

  test.each([
    ["sub addu $1, $2, $3\njal sub", "1 missing-colon sub"],
    [".data\nb .word 5", "2 missing-colon b"],
    [".data\nx\n.word 5", "2 missing-colon x"],
    [".macro m(%a)\n.end_macro\nend m(1)", "3 missing-colon end"],
    ["sub: jla sub", "1 unknown-instruction jla"],
    ["b: bne $1, $0, b\nbeqq b, $0, b", "2 unknown-instruction beqq"],
  ])("%j: %s", (source, problem) => expect(problems(source)).toEqual([problem]));
});

test.each<[source: string, mended: string]>([
  ["mov $t0, 5", "li $t0, 5"],
  ["add t2, t0, t1", "add $t2, $t0, $t1"],
  ["add.s f0, f2, f4", "add.s $f0, $f2, $f4"],
  ["add $t0, $t1", "add $t0, $t0, $t1"],
  ["adx $t0, $t1, $t2", "add $t0, $t1, $t2"],
  ['x: .word 1\ns:\n.asciiz "a"\nmain:\nla $a0, s', '.data\nx: .word 1\ns:\n.asciiz "a"\n.text\nmain:\nla $a0, s'],
  ['main:\ns: .asciiz "a"\nj main', 'main:\n.data\ns: .asciiz "a"\n.text\nj main'],
  [".data\nx: .word 1\nmain:\nnop\nj main", ".data\nx: .word 1\n.text\nmain:\nnop\nj main"],
  [".data\nnop\nx: .byte 1", ".data\n.text\nnop\n.data\nx: .byte 1"],
  [
    '.macro say\ns: .asciiz "a"\nla $a0, s\n.end_macro\nsay',
    '.macro say\n.data\ns: .asciiz "a"\n.text\nla $a0, s\n.end_macro\nsay',
  ],
  ["lw $t0, ($t1+4)", "lw $t0, 4($t1)"],
  ["lw $t0, 0($t1 - 8)", "lw $t0, -8($t1)"],
  ["sw $t0, $t1(4)", "sw $t0, 4($t1)"],
  ["x: la $t0, x+$t1", "x: la $t0, x($t1)"],
  ["addi$t0, $t0, 1", "addi $t0, $t0, 1"],
  ["loop: jloop", "loop: j loop"],
  [".data\n.word5", ".data\n.word 5"],
  ["addu $3$2, $1", "addu $3, $2, $1"],
])("the quick fix for %j", (source, mended) => {
  expect(fixed(source)).toBe(mended);
  expect(problems(mended)).toEqual([]);
});

test.each([
  ["sw $5,#2O($0)", "#2O is not # and a number, so the rest of the line is read as a comment. Write #20."],
  ["ori $1,$0,#FFH", "#FFH is not # and a number, so the rest of the line is read as a comment. Write #0FFH."],
  ["N = 4\naddiu $1,$0,#N", "#N is not # and a number, so the rest of the line is read as a comment. Write N."],
  ["addiu $1,$0,#N", "read as a comment. If it is an operand, leave out the #."],
  [".data\n.word #1,#FFH", "read as a comment. Write #0FFH."],
  ["addu $1,$2 #sum", "An operand is missing."],
  ["lw $1,($2+$3)", "An address has only one register."],
])("%j: %s", (source, message) => expect(messages(source, MULTI)).toContain(message));

test.each(["rd <= rs + rt", "hi = 0; rd <= rs < rt ? 1 : 0", "mem32[rs] <- rt", "rd←rs", "pc := rs"])(
  "%j is told how to assign",
  (does) => expect(() => parseDoes(does)).toThrow(/^Write = to assign a value, not (<=|<-|←|:=)\.$/),
);

test("the punctuation in a string that is not closed yet is left alone", () =>
  expect(problems('.data\n.asciiz "好，“')).toEqual(['2 unclosed-string "好，“']));

test("a comparison may still follow the =", () => expect(parseDoes("rd = rs <= rt").assignments).toHaveLength(1));

describe("a variable used as a number", () => {
  const DATA = '.data\nx: .word 5\nc: .byte 1\nlist: .word 1, 2\ns: .asciiz "a"\n.text\nl: ';

  test.each(["add $a0, $t0, x", "addi $a0, $t0, x", "mul $a0, $t0, x", "blt $t0, x, l", "li $a0, x"])("%s", (line) =>
    expect(problems(DATA + line)).toEqual(["7 address-as-value x"]),
  );

  test("the load suits its size", () => expect(messages(`${DATA}beq $t0, c, l`)).toContain("with lb."));

  test.each([
    "la $a0, x",
    "lw $a0, x",
    "sw $a0, x($t0)",
    "add $a0, $t0, list",
    "li $a0, s",
    "li $a0, l",
    "add $a0, $t0, x+0",
    "ori $a0, $0, x",
    "li $a0, x\nlw $t0, 0($a0)",
  ])("%j means the address", (line) => expect(problems(DATA + line)).toEqual([]));
});

describe("the machine line", () => {
  test.each([
    ["# machine loongson-multi\nnop", "1 machine-line # machine loongson-multi"],
    ["; machine = loongson-multi\nnop", "1 machine-line ; machine = loongson-multi"],
    ["# mahcine: loongson-multi\nnop", "1 machine-line # mahcine: loongson-multi"],
    ["# machine my cpu.machine.json", "1 machine-line # machine my cpu.machine.json"],
    ["# machine: mips32\n# machine: sysu-multi", "2 machine-line # machine: sysu-multi"],
    [".text\n# machine: sysu-multi", "2 machine-line # machine: sysu-multi"],
    [".text # machine: sysu-multi", "1 machine-line # machine: sysu-multi"],
    ["# machine: mips32 forwarding=false", "1 machine-option # machine: mips32 forwarding=false"],
    ["# machine options: forwarding=false", "1 machine-option # machine options: forwarding=false"],
  ])("%j has no effect, and says so", (source, problem) => expect(problems(source)).toEqual([problem]));

  test.each([
    "# machine code for lab 3",
    "# Machine: R2000",
    "nop\n# machine state = idle",
    "# machine: mips32\nnop\n# machine: mips32",
    '.data\n.asciiz "# machine: sysu-multi"',
  ])("%j is left in peace", (source) => expect(problems(source)).toEqual([]));

  test.each(['"loongson-multi"', "'loongson-multi'", "“loongson-multi”"])("%s names a machine", (name) =>
    expect(assembleText(`# machine: ${name}\nnop`).machine.name).toBe(MULTI),
  );

  test("so does a path in quotes", () => {
    const files = { "my cpu.json": '{ "extends": "sysu-multi" }' };
    expect(assembleText('# machine: "my cpu.json"\nhalt', "mips32", files).machine.builtIn).toBe("sysu-multi");
  });
});
