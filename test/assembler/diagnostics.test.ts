import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { formatDiagnostic } from "../../core/base/diagnostics";
import { loadText } from "../support/assemble";
import { fixed, problems } from "./check";

const [MULTI, PIPELINE] = ["loongson-multi", "buaa-pipeline"];

test.each<[source: string, problem: string, machine?: string]>([
  ["addu $1", "1 operands addu $1"],
  ["addu $32,$1,$1", "1 unknown-register $32"],
  ["sll $2,$3,32", "1 out-of-range 32"],
  ["li $2,0x100000000", "1 out-of-range 0x100000000"],
  ["li $2,1.5", "1 bad-number 1.5"],
  ["li $2,1/0", "1 bad-number /"],
  ["lw $2,4($3", "1 syntax $3"],
  ["li $2,%a", "1 unknown-parameter %a"],
  ["a: nop\na: nop", "2 duplicate-name a"],
  ["A = B\nB = A", "1 circular-name A"],
  ["li $2,N\n.eqv N 1", "1 undefined-name N"],
  [".data\n.space z\nz:", "2 undefined-name z"],
  [".data\n.asciiz 5", "2 directive 5"],
  [".ktext\nnop", "1 wrong-segment .ktext", MULTI],
  [".text 2\nnop", "1 bad-address 2", MULTI],
  ["nop\nnop\n.text 4\nnop", "4 overlap nop", MULTI],
  [".word 0:32\nhalt", "2 memory-full halt", "sysu-multi"],
  [".data\n.space 256\n.byte 1", "3 memory-full .byte 1", "sysu-multi"],
  ["j 6", "1 bad-target 6", MULTI],
  ["addiu $1,$0,65536", "1 out-of-range 65536", MULTI],
  ["l: beq $1,5,l", "1 one-word beq $1,5,l", MULTI],
  ["div $1,$2,$3\nb -1", "1 one-word div $1,$2,$3"],
  ["rem $1,$2,$3", "1 missing-instruction rem", MULTI],
  ['.include "program.asm"', '1 include "program.asm"'],
  [".macro m\nnop", "1 macro m"],
  ["m\n.macro m\n.end_macro", "1 macro m"],
  [".macro m(%a)\n.end_macro\nm", "3 macro m"],
  [".macro m\nm\n.end_macro\nm", "2 macro m"],

  ["li $2,1\nli $3,2", "1 extra-instruction li", "buaa-single"],
  ["lw $2,2($0)", "1 unaligned-address 2($0)"],
  [".data\n.byte 1\nx: .space 4\n.text\nsh $2,x", "5 unaligned-address x"],
  ["li $1,5\nli $2,0x12345\naddu $3,$1,$2", "2 at-overwritten li $2,0x12345"],
  ["li $1,5\nl: addu $2,$2,$1\nblt $2,$3,l", "3 at-overwritten blt $2,$3,l", MULTI],
  ["addi $2,$1,0x12345", "1 at-overwritten $1"],
  ["l: j l\nj l\nnop", "2 branch-in-delay-slot j l", PIPELINE],
  ["beq $0,$0,9", "1 target-outside 9", MULTI],
  [".data\nx: .word 0\n.text\nb x", "4 unreachable-target x"],
  ["l: ble $2,0x7fffffff,l", "1 wrong-expansion 0x7fffffff"],
  ["add.d $f2,$f3,$f4", "1 odd-register $f3"],
  [".data\n.byte 256", "2 truncated-value 256"],
  [".data\n.word 5-1", "2 split-value -"],
  ['.data\n.ascii "\\033"', '2 unknown-escape "\\033"'],
  [".data\n.space 300", "2 space-outside .space 300", "sysu-multi"],
  [".data\n.word 1\n.data 0\n.word 2", "4 data-overlap .word 2", MULTI],
  [".text main\nnop", "1 ignored-text main"],
])("%j: %s", (source, problem, machine) => expect(problems(source, machine)).toEqual([problem]));

test.each<[source: string, mended: string, machine?: string]>([
  ["adud $1,$2,$3", "addu $1,$2,$3"],
  ["loop: j lopo", "loop: j loop"],
  ["loop\nj loop", "loop:\nj loop"],
  ["ori $1,$0,0x1O", "ori $1,$0,0x10"],
  ["ori $tO,$0,1", "ori $t0,$0,1"],
  ["ori $1,$0,Ox10", "ori $1,$0,0x10"],
  ["ori $1,$0,FFH", "ori $1,$0,0FFH"],
  ["nxor $1,$2,$3", "# machine: loongson-multi-ext\nnxor $1,$2,$3"],
  ["# machine: loongson-multi\nnxor $1,$2,$3", "# machine: loongson-multi-ext\nnxor $1,$2,$3"],
  ["halt", "# machine: sysu-single\nhalt"],
  ["mov $t0,$t1", "move $t0,$t1"],
  ["f: call f", "f: jal f"],
  ["ret", "jr $ra"],
  ["store\nj store", "store:\nj store"],
  ["lw $2,4[$sp]", "lw $2,4($sp)"],
  ["lw $2, [$sp-4]", "lw $2, -4($sp)"],
  ["lw $2, [$sp, #8]", "lw $2, 8($sp)"],
  ["00H\taddiu $1,$0,#1\t24010001", "addiu $1,$0,#1  # 00H\t24010001", MULTI],
  ["nop\nbeq $5,$1,-1(=,转 14)", "nop\nbeq $5,$1,-1  # (=,转 14)", MULTI],
  ["sw $5,4($1) 存入内存", "sw $5,4($1)  # 存入内存", MULTI],
  [
    "地址\t汇编程序\t代码\n0x00000000\taddiu\t$1,\t$0,8\t000010\t00000\n0x00000004\thalt\t111111\t=\tFC000000\n0x00000008",
    "# 地址\t汇编程序\t代码\naddiu\t$1,\t$0,8  # 0x00000000\t000010\t00000\nhalt  # 0x00000004\t111111\t=\tFC000000\n# 0x00000008",
    "sysu-multi",
  ],
  [
    "| at | code |\n|--|--|\n| 00H | l: sw $5,#20($0) | AC050014 |\nj l",
    "# | at | code |\n# |--|--|\nl: sw $5,#20($0)  # 00H\tAC050014\nj l",
    MULTI,
  ],
  ["addu t0,$1,$2", "addu $t0,$1,$2"],
  ["x： sw $1，4（$0） # 好，\n", "x: sw $1,4($0) # 好，\n"],
  [".data\n.asciiz “好，”", '.data\n.asciiz "好，"'],
  ["addi $1,$0,1", "addiu $1,$0,1", MULTI],
  ["addu $1,$2,$3", "add $1,$2,$3", "sysu-multi"],
  ["addu $1,$2,3", "addiu $1,$2,3", MULTI],
  ["slt $1,$2,3", "slti $1,$2,3"],
  ["subu $sp,4", "subu $sp, $sp,4"],
  ["lw $2,$4", "lw $2,0($4)"],
  ["addiu $1,$0,0xAAAA", "addiu $1,$0,-21846", MULTI],
  ["sw $5,#65532($4)", "sw $5,#-4($4)", MULTI],
  ["ori $1,$0,-1", "ori $1,$0,65535", MULTI],
  ['.data\n.asciiz "abc', '.data\n.asciiz "abc"'],
  [".data\n.wrod 1", ".data\n.word 1"],
  [".data\nx: word 1", ".data\nx: .word 1"],
  [".data\nnop", ".data\n.text\nnop"],
  ["nop", ".text 0x00000034\nnop", "loongson-pipeline"],
  ["l: j l\nli $2,0x12345", "l: j l\n   nop\nli $2,0x12345", PIPELINE],
  [".macro m(%l)\nj %l\n.end_macro\nloop: m(lopo)", ".macro m(%l)\nj %l\n.end_macro\nloop: m(loop)"],
  ["subu $5,$3,$4 # 0064_282AH", "subu $5,$3,$4 # 0064_2823H", MULTI],
  ["j 0 # 000011 00000000000000000000000000", "j 0 # 000010 00000000000000000000000000", MULTI],
])("the quick fix for %j", (source, mended, machine) => {
  expect(fixed(source, machine)).toBe(mended);
  expect(problems(mended, machine)).toEqual([]);
});

test.each<[source: string, machine?: string]>([
  ["li $1,0x12345\naddu $2,$1,$1"],
  ["li $1,5\naddu $2,$1,$1\nli $3,0x12345\nli $1,6\naddu $2,$1,$1"],
  ["l: li $1,5\naddu $2,$2,$1\nblt $2,$3,l", MULTI],
  ["lwl $2,3($0)\nulw $2,1\nlb $2,1($0)\nlw $2,2($3)"],
  ["l: j l\nli $2,0x12345"],
  ["beq $0,$0,1\nlui $1,-1"],
  [".ktext 0x4180\nnop", PIPELINE],
  ["addiu $1,$0,1 # $1 = 00000001\nsll $2,$1,4 # 00000010\nlui $3,0x3c03 # 3c030000", MULTI],
  ["addiu $1,$0,1 # 00000000: 24010001", MULTI],
])("%j is left in peace", (source, machine) => expect(problems(source, machine)).toEqual([]));

const messages = (...input: Parameters<typeof loadText>) =>
  loadText(...input)
    .diagnostics.map(formatDiagnostic)
    .join("\n");

test("a wrong hand-encoded word is named for what it is", () => {
  expect(messages("nxor $3,$1,$2 # 00221826", "loongson-multi-ext")).toContain(
    "00221826 is really xor $3, $1, $2. This line encodes as 0022182c.",
  );
  expect(messages("addiu $1,$0,1 # 20010001", MULTI)).toContain("in MIPS32 it is addi $1, $0, 1.");
  expect(problems("jr $1 # 00200008\njr $2 # 8c0a001c", MULTI)).toEqual(["2 comment-word 8c0a001c"]);
});

test("a pasted table is one error, and its words are checked after the fix", () => {
  const table = "00H\tl: addiu $1,$0,#1\t24010001\n04H\tsll $2,$1,#4\t00011140\nj l";
  expect(problems(table, MULTI)).toEqual(["1 pasted-table 00H\tl: addiu $1,$0,#1\t24010001"]);
  expect(problems(fixed(table, MULTI), MULTI)).toEqual(["2 comment-word 00011140"]);
});

test.each(["addu $1,$2,$3,$4", "addu $1,$2,$3 $4", "lw $1,4($t11) # 取数", "j lopo\t# 转 x\t转", "1: nop"])(
  "%j is no pasted row",
  (source) => expect(problems(source).join()).toMatch(/^1 (?!pasted)/),
);

test("every error is reported, and a bad line keeps its word's room", () => {
  const source = "foo $1\naddu $1\nj nowhere\nlast: nop";
  expect(problems(source)).toEqual(["1 unknown-instruction foo", "2 operands addu $1", "3 undefined-name nowhere"]);
  expect(loadText(source).program.labels.get("last")?.address).toBe(0x40000c);
});

test("an error in a macro or an included file points at both places", () => {
  const files = { "m.asm": ".macro m(%n)\nsll $1,$1,%n\n.end_macro\nbad $1" };
  expect(messages('.include "m.asm"\nm(40)', "mips32", files).match(/^\S+ \w+/gm)).toEqual([
    "m.asm:2:11: error",
    "program.asm:2:1: note",
    "m.asm:4:1: error",
    "program.asm:1:10: note",
  ]);
});

test("the manual lists exactly the codes that exist", () => {
  const sources = ["core/assembler", "core/formats"].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`),
  );
  const code = sources
    .filter((file) => file.endsWith(".ts"))
    .map((file) => readFileSync(file, "utf8"))
    .join("");
  const reported = [...code.matchAll(/\.(?:error|warning|hint|fail)\(\s*"([a-z-]+)",/g)].map(([, name]) => name);
  const [, warnings, errors] = readFileSync("docs/editor.md", "utf8").split(/^##+ (?:Warnings|Errors|Commands)$/m);
  const cells = [...(warnings.match(/^\|[^|]*/gm) ?? []), errors].join();
  const listed = [...cells.matchAll(/`([a-z-]+)`/g)].map(([, name]) => name);
  expect(listed.sort()).toEqual(
    [
      ...new Set([
        ...reported,
        "dialect",
        "image-machine",
        "machine",
        "machine-line",
        "machine-option",
        "pasted-table",
      ]),
    ].sort(),
  );
});

test.each([
  ["addu $1,$2", "addu $1,$2"],
  ["ld $31,($2)", "$31"],
])("%j is an error here, and another dialect's instruction", (source, place) => {
  expect(problems(source)).toEqual([`1 operands ${place}`, `1 dialect ${place}`]);
});
