import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { assembleText } from "../support/assemble";
import { bytes, problems, words } from "./check";

test.each([
  ["forms-integer", "mips32"],
  ["forms-memory", "mips32"],
  ["forms-float", "mips32"],
  ["forms-compact", "buaa-pipeline"],
])("%s gives the words that MARS 4.5 does", (name, machine) => {
  const source = readFileSync(`test/assembler/fixtures/${name}.asm`, "utf8");
  const expected = [...source.matchAll(/#= (.*)/g)].flatMap(([, list]) => list.trim().split(" "));
  expect(words(source, machine).split(" ")).toEqual(expected);
});

test.each([
  ["addu,$1,,$2 $3,", "00430821"],
  ["Addiu $T0 $s8 1 ; one", "27c80001"],
  ["li $2,010\nli $2,09\nli $2,0b1_01\nli $2,0BH", "24020008 24020009 24020005 2402000b"],
  ["li $2,'#' // hash\nli $2,'\\101'\nli $2,'\\''\nli $2,'，'", "24020023 24020041 24020027 3402ff0c"],
  ["sw $1，4（$0）　＃ 注释", "ac010004"],
  ["add: b: constructor: j add\nb b\nj constructor", "08100000 0401fffe 08100000"],
  ["li $2,2*N+1\nN = M<<1\nM = 10-7", "2402000d"],
  ["li $2,-(1+2)*3\nli $2,7%4|8\nli $2,~0", "2402fff7 2402000b 2402ffff"],
  ["a: nop\nz: addiu $1,$0,z-a", "00000000 24010004"],
  ["a: addiu $2,$0,a\nz: li $3,z", "3c010040 34210000 00011021 3c010040 3423000c"],
  [".data\n.space 0x8000\nx: .word 1\n.text\nlui $2,%hi(x)\nlw $2,%lo(x)($2)", "3c021002 8c428000"],
  [".data\nx: .word 1\n.text\nla $2,x+0xfffffffc", "3c011000 3422fffc"],
  ["nop\n.align 3\nx: .word x, 7:2", "00000000 00000000 00400008 00000007 00000007"],
  ["x: .align 2\nj x\ny: .align 3\nj y", "08100000 00000000 08100002"],
  [".data:\n.word 1\n.text:\nnop", "00000000"],
  [".set noreorder\n.ent main\nlui $30,-1\n.end main", "3c1effff"],
  [".extern a 8\n.extern b 4\nlw $2,b", "3c011000 8c220008"],
  [".eqv CLEAR move R,$0\n.eqv R $t0\nCLEAR", "00004021"],
])("%j", (source, expected) => expect(words(source)).toBe(expected));

test.each([
  ["sw $5,#20($0)", "ac050014"],
  ["bne $1,$0,#(-2) #1 more", "1420fffe"],
  ["andi $1,$2,#5", "30410005"],
  ["andi $1,5 #6", "30210005"],
  ["syscall #10 exits", "0000000c"],
  ["div $1,$2,#3", "0022001a"],
  [".eqv R $1\n.macro m(%r)\nori R,%r,#5\n.end_macro\nm $2\nm $3", "34410005 34610005"],
])("# is a number only where one is still needed: %j", (source, expected) => expect(words(source)).toBe(expected));

test.each([
  [".byte 1\n.half 2\n.byte 3\n.word 4", "010002000300000004000000"],
  [".align 0\n.byte 1\n.word 2\n.data\n.half 3", "0102000000000300"],
  [".byte 1 -2, -3\n4:2", "01fefd0404"],
  ["N = 5\n.byte N-1, N - 2, (5-1), 2*2+1", "04030405"],
  ['.asciz "中\\n#"\n"\\\\"', "e4b8ad0a23005c00"],
  [".float -0, 1e-1, 010\n.double -1.5", "00000080cdcccc3d0000204100000000000000000000f8bf"],
  ["a: .space 2\nz: .byte 7:z-a", "00000707"],
])("data: %j", (source, expected) => expect(bytes(source)).toBe(expected));

test("data follows the machine's byte order", () =>
  expect(bytes(".word 0x11223344\n.half 1", "sysu-multi")).toBe("112233440001"));

test("alignment moves the label before it, and a label knows its extent", () => {
  const { labels } = assembleText(".data\na: .byte 1\nb:\n.word 2\n.word 3\nend:");
  expect(labels.get("a")).toMatchObject({ address: 0x10010000, directive: ".byte", size: 1 });
  expect(labels.get("b")).toMatchObject({ address: 0x10010004, directive: ".word", size: 8 });
});

describe("listings and lab machines", () => {
  test.each([
    ["sw $5,65535($4)", "mips32", "3401ffff 00240821 ac250000"],
    ["sw $5,65535($4)\nbeq $0,$0,0xffff", "mips32", "ac85ffff 1000ffff"],
    ["li $2,0x10000\nj 0x400000", "mips32", "3c010001 34220000 08100000"],
    ["l: div $1,$2,$3", "buaa-pipeline", "14600002 00000000 0000000d 0043001a 00000812"],
    ["beq $0,$0,t\nnop\nt: j 08H", "loongson-multi", "10000002 00000000 08000002"],
    ["l: blt $2,$3,l", "loongson-multi", "0043082a 1420ffff"],
    [".data\n.word 0\nx: .word 0\n.text\nla $2,x+4\nlw $2,x-4($3)", "loongson-multi", "24020008 8c620000"],
    ["neg $2,$3\njalr $31,$4", "loongson-multi", "00031023 0080f809"],
    ["sgt $4,$1,$2", "loongson-multi-ext", "0022202d"],
    ["l: move $2,$3\nb l", "sysu-multi", "00031000 d000fffe"],
    ["li $2,0x12345678", "sysu-multi", "48021234 60021400 48425678"],
    ["not $2,$3", "sysu-multi", "04031000 0842ffff"],
  ])("%j on %s", (source, machine, expected) => expect(words(source, machine)).toBe(expected));

  test("a machine file's own instruction wins, and its load takes a label like any other", () => {
    const instructions = {
      not: { syntax: "rd, rs", opcode: "000000", funct: "111111", does: "rd = ~rs" },
      lwx: { syntax: "rt, imm(rs)", opcode: "111011", does: "rt = ~mem32[rs + sext(imm)]" },
      slt: null,
    };
    const files = { "m.machine.json": JSON.stringify({ extends: "mips32", instructions }) };
    expect(words(".data\nx: .word 0\n.text\nnot $1,$2\nlwx $2,x", "m.machine.json", files)).toBe(
      "0040083f 3c011001 ec220000",
    );
    expect(problems("l: blt $2,$3,l", "m.machine.json", files)).toEqual(["1 missing-instruction blt"]);
  });
});

describe("macros and includes", () => {
  test.each([
    [".macro m(%a)\nl: bnez %a,l\n.end_macro\nm($2)\nl: m $3\nj l", "1440ffff 1460ffff 08100001"],
    [".macro m\nli $2,1\n.end_macro\n.macro m($a)\nli $2,$a\n.end_macro\nm()\nm(-2)", "24020001 2402fffe"],
    [".macro m(%r,%a,%n)\nlw %r,%a\nli %r,%n\n.end_macro\nm($2, 4($sp), 1 + 2)", "8fa20004 24020003"],
    [".macro m(%a,%b)\nli $2,%a*%b\n.end_macro\nm (1+2), (3)", "24020009"],
    [".macro body\nnop\n.end_macro\n.macro twice(%m)\n%m\n%m\n.end_macro\ntwice(body)", "00000000 00000000"],
    [".macro go(%l)\nj %l\n.end_macro\n.macro m\nx: go(x)\n.end_macro\nm\nm", "08100000 08100001"],
  ])("%j", (source, expected) => expect(words(source)).toBe(expected));

  test("an include counts from the file that names it, and words know their calls", () => {
    const files = {
      "lib/a.asm": '.include "b.asm"\n.macro outer\n  inner\n.end_macro',
      "lib/b.asm": ".macro inner\n  li $2, 1 # one\n.end_macro",
    };
    const [origin] = assembleText('.include "lib/a.asm"\nouter', "mips32", files).text[0].origins;
    expect([origin.text, origin.span]).toEqual(["li $2, 1", { file: "lib/b.asm", line: 2, column: 3, endColumn: 11 }]);
    expect(origin.calls.map(({ file, line }) => `${file}:${line}`)).toEqual(["lib/a.asm:3", "program.asm:2"]);
  });
});

test.each([
  ["f: nop\nmain: nop", "mips32", 0x400000],
  [".globl main\nf: nop\nmain: jal main", "mips32", 0x400004],
  [".globl main\njal main\nmain: nop", "mips32", 0x400000],
  [".ktext\nnop\n.text 0x400100\nnop", "mips32", 0x400100],
  [".globl main\nnop\nmain: nop", "buaa-single", 0x3000],
  ["nop", "loongson-pipeline", 0x34],
])("the entry of %j on %s", (source, machine, entry) => expect(assembleText(source, machine).entry).toBe(entry));

test("on a lab machine, # may come before a directive's values", () => {
  expect(bytes(".byte #1,#2 #3 is no value\n.byte 4 #5", "loongson-multi")).toBe("010204");
  expect(bytes(".byte #1 follows\n7", "mips32")).toBe("07");
});
