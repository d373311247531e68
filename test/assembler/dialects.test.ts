/** The expected words are those of GNU as 2.40 with -mips32r2, and the expected output that of SPIM 8.0. */
import { describe, expect, test } from "vitest";
import { formatDiagnostic } from "../../core/base/diagnostics";
import { disassembleProgram } from "../../core/formats/disassembly";
import { loadProgram } from "../../core/load/load";
import { createCpu } from "../../core/sim/models/registry";
import { SILENT_HOST } from "../../core/sim/system/host";
import { formatFixed, formatGeneral } from "../../core/sim/system/syscalls/c-format";
import { assembleText, loadText, memoryFiles } from "../support/assemble";
import { run } from "../support/run";
import { bytes, fixed, problems, words } from "./check";

const gnu = (source: string) => `# machine-options: dialect=gnu\n${source}`;
const spim = (source: string) => `# machine-options: dialect=spim\n${source}`;
const PRINT = "\nli $v0,1\nsyscall\nli $v0,10\nsyscall\n";
const DATA = ".data\n.word 0\nx: .word 1\n.text\n";

describe("gnu", () => {
  test.each([
    ["li $2,0x10000; li $2,0x12345; move $2,$3", "3c020001 3c020001 34422345 00601025"],
    [
      `${DATA}la $2,x($2); lw $2,x($3); sw $2,x`,
      "3c011001 24210004 00221021 3c021001 00431021 8c420004 3c011001 ac220004",
    ],
    ["subu $2,8; slt $2,$3,5; nor $2,$3,5; seq $2,$3,-5", "2442fff8 28620005 34620005 00401027 24620005 2c420001"],
    ["div $0,$4,$5; divu $4,$5", "0085001a 14a00002 0085001b 0007000d 00002012"],
    ["ext $3,$4,4,8; ins $3,$4,4,8; clz $2,$3; teq $5,$0,7; break 7,1", "7c833900 7c835904 70621020 00a001f4 0007004d"],
    ["1: bne $2,$3,1f; 1: b 1b; b .+8", "14430001 00000000 1000ffff 00000000 10000001 00000000"],
    [".set n,1; .rept 2; ori $2,$0,n; n = n + 1; .endr", "34020001 34020002"],
    [".macro m r, v=7\nl\\@: ori $\\r,$0,\\v\n.endm\nm 2\nm 3,1", "34020007 34030001"],
    ["#define N 5\nori $2,$0,N /* a\nb */\n.org 8\nsync", "34020005 00000000 0000000f"],
    ['.section .debug_info\n.uleb128 1\n.previous\n.section .x,"ax"\nssnop', "00000040"],
  ])("assembles %j", (source, expected) => expect(words(gnu(source))).toBe(expected));

  test.each([
    ["moves the word before into the slot", "addu $4,$5,$6; jr $31", "03e00008 00a62021"],
    ["takes only the last word of an expansion", "li $4,0x12345; jr $31", "3c040001 03e00008 34842345"],
    ["leaves what the branch reads", "addu $31,$5,$6; jr $31", "00a6f821 03e00008 00000000"],
    ["leaves what reads the link", "addu $4,$31,$6; jalr $2", "03e62021 0040f809 00000000"],
    ["does not cross a label", "addu $4,$5,$6; l: jr $31", "00a62021 03e00008 00000000"],
    ["leaves a syscall", "syscall; jr $31", "0000000c 03e00008 00000000"],
    [
      "leaves an address whose label is further down",
      "lw $3,y; jr $31; .data; y: .word 0",
      "3c031001 8c630000 03e00008 00000000",
    ],
    [
      "does nothing under noreorder",
      ".set push; .set noreorder; addu $4,$5,$6; jr $31; .set pop; nop; jr $2",
      "00a62021 03e00008 00000000 00400008 00000000",
    ],
  ])("filling delay slots %s", (_, source, expected) => expect(words(gnu(source))).toBe(expected));

  test("adds no slots on a CPU that has none", () => {
    expect(words(gnu("addu $4,$5,$6; jr $31"), "buaa-single")).toBe("00a62021 03e00008");
  });

  test("lays out data", () => {
    const source = gnu('.data\n.byte 1; .4byte 2; .balign 2; .fill 2,1,7; .ascii "\\101\\x42\\\\"; .byte 5-1');
    expect(Buffer.from(assembleText(source).data[0].bytes).toString("hex")).toBe("010200000000070741425c04");
    expect(bytes('.ascii "\\101"')).toBe("313031");
  });

  test("disassembles its own instructions to the same words", () => {
    const source = gnu(
      "l: ext $3,$4,4,8; ins $3,$4,31,1; clo $2,$3; teq $5,$0,7; break 7,1; beql $2,$3,l; div $0,$4,$5; addu $4,$5,$6; b l",
    );
    expect(words(disassembleProgram(assembleText(source)))).toBe(words(source));
  });

  test.each(["mips32", "mips32-single"])("runs on %s what gcc writes", (machine) => {
    const source = gnu(`
        .local n
        .comm  n,4,4
        .rdata
$LC0:   .word  30
table:  .gpword $L2
        .text
        .set   noreorder
add:    j      $31
        addu   $4,$4,$2
        .globl main
main:   .cpload $25
        addiu  $sp,$sp,-32
        .cprestore 16
        sdc1   $f0,24($sp)
        lw     $2,%got($LC0)($28)
        lw     $3,%lo(table)($2)
        addu   $3,$3,$28
        jr     $3
        lw     $2,%lo($LC0)($2)
$L2:    lw     $25,%call16(add)($28)
        jalr   $25
        sw     $2,%gp_rel(n)($28)
        lw     $28,16($sp)
        lw     $3,%gp_rel(n)($28)
        beql   $3,$0,main
        li     $3,1000
        bnel   $3,$0,1f
        addu   $4,$4,$3
1:      ${PRINT}`);
    expect(run(source, machine).output()).toBe("61");
  });

  test.each([
    ["seb $4,$8", -128],
    ["seh $4,$8", 0x5680],
    ["wsbh $4,$8", 0x34128056],
    ["ext $4,$8,4,8", 0x68],
    ["ext $4,$8,0,32", 0x12345680],
    ["li $4,-1; ins $4,$8,8,12", 0xfff680ff | 0],
    ["rotr $4,$8,8", 0x80123456 | 0],
    ["li $9,36; rotrv $4,$8,$9", 0x01234568],
    ["mthc1 $8,$f2; mfc1 $4,$f3", 0x12345680],
    ["li.d $f2,-2; mfhc1 $4,$f2", 0xc0000000 | 0],
    ["li.s $f0,0; div.s $f0,$f0; c.ult.s $fcc1,$f0,$f0; movt $4,$8,$fcc1", 0x12345680],
  ])("%s gives %d", (line, value) => {
    expect(run(gnu(`li $8,0x12345680; ${line}${PRINT}`)).output()).toBe(`${value}`);
  });

  test.each([
    [".if 1", "2 not-supported .if"],
    ["#include <regdef.h>", "2 not-supported #include <regdef.h>"],
    [".rept 2", "2 macro .rept"],
    [".rept 999999\nnop\n.endr", "2 limit .rept"],
    ["nop; nop; .org 4", "2 bad-address 4"],
    ["beq $2,$3,8", "2 bad-target 8"],
    ["ext $2,$3,30,8", "2 out-of-range 8"],
    ["addiu $2,$3,0x10000", "2 out-of-range 0x10000"],
    ["b 1f", "2 undefined-name 1f"],
  ])("refuses %j", (source, problem) => expect(problems(gnu(source))).toEqual([problem]));
});

describe("spim", () => {
  test.each([
    [`h: jr $ra\nmain: li $a0,010; addi $a0,2; sll $a0,$a0,$a0${PRINT}`, "49152"],
    [`main: move $a0,$0; j x\n__start: la $t9,f; jal $ra,$t9\nx: ${PRINT}f: li $a0,5; j $ra`, "5"],
    [`main: li $a0,1; beql $0,$sp,x; li $a0,2\nx: ${PRINT}`, "1"],
    [`main: lh $a0,k+2${PRINT}k: .word 0x70000`, "7"],
    ['.data\ns: .asciiz "a\\040\nb\\q"\n.text\nmain: la $a0,s; li $v0,4; syscall', "a \nb\\q"],
    ["main: li.d $f12,0.1; li $v0,3; syscall; li.s $f12,-2.5; li $v0,2; syscall", "0.100000000000000006-2.50000000"],
    [`main: sd $ra,-8($sp); li $a0,0; li $v0,9; syscall; move $a0,$v0${PRINT}`, "268566528"],
  ])("runs %j", (source, output) => expect(run(spim(source)).output()).toBe(output));

  test("reads its input as a stream of characters", () => {
    const read = (service: number) =>
      `li $v0,${service}; syscall; move $a0,$v0; li $v0,1; syscall; li $a0,32; li $v0,11; syscall\n`;
    expect(run(spim([12, 5, 5, 5, 12].map(read).join("")), "mips32", ["x 42 y", ""]).output()).toBe("120 42 0 0 10 ");
  });

  test("prints numbers as C does", () => {
    expect([2 ** -9, 3 * 2 ** -9, 1e22, -0, -Infinity].map((value) => formatFixed(value, 8))).toEqual([
      "0.00195312",
      "0.00585938",
      "10000000000000000000000.00000000",
      "-0.00000000",
      "-inf",
    ]);
    expect([100, 1e18, 1e-5, 0.0001, 2.5].map((value) => formatGeneral(value, 18))).toEqual([
      "100",
      "1e+18",
      "1.00000000000000008e-05",
      "0.000100000000000000005",
      "2.5",
    ]);
  });
});

describe("the default dialect", () => {
  test.each([
    ["addi $t0,1", "spim"],
    ["li $a0,4; addiu $a0,$a0,1", "spim"],
    ["h: jr $ra\nmain: nop", "spim"],
    ["nop\n__start: nop", "spim"],
    [".org 8\nnop", "gnu"],
    [".set noreorder\nl: j l\nnop", "gnu"],
    ["1: b 1b", "gnu"],
    ["/* a */\nnop", "gnu"],
  ])("names the dialect of %j once, with a fix", (source, dialect) => {
    const advice = loadText(source).diagnostics.filter(({ code }) => code === "dialect");
    expect(advice.map(({ fixes }) => fixes?.[0].edits[0].text)).toEqual([
      expect.stringContaining(`dialect=${dialect}`),
    ]);
  });

  test("the fix leaves no problem", () => {
    expect(problems(fixed("li $a0,4; addiu $a0,$a0,1"))).toEqual([]);
  });

  test.each([
    "li $a0,4 ; add one",
    "; li $a0,4",
    "jal main\nh: jr $ra\nmain: nop",
    ".set noreorder\nnop\n.set reorder\nl: j l\nnop",
    "addd $t0,1",
    "# machine-options: dialect=mars\naddi $t0,1",
  ])("says nothing of dialects for %j", (source) => {
    expect(loadText(source).diagnostics.filter(({ code }) => code === "dialect")).toEqual([]);
  });
});

describe("a program in several files", () => {
  function outputOf(files: Record<string, string>, options: Parameters<typeof loadProgram>[2] = {}) {
    const { program, diagnostics } = loadProgram("main.s", memoryFiles(files), options);
    let output = diagnostics.map(formatDiagnostic).join();
    createCpu(program, { ...SILENT_HOST, print: (printed) => (output += Buffer.from(printed).toString()) }).run(1000);
    return output;
  }

  test("keeps each file's own labels and names apart", () => {
    const files = {
      "main.s": `.eqv N 1\nli $a0,N\njal f\nlw $t0,x\nadd $a0,$a0,$t0${PRINT}.data\nx: .word 20`,
      "f.s": ".eqv N 300\n.globl f\nf: lw $t0,x\nadd $a0,$a0,$t0\naddi $a0,$a0,N\njr $ra\n.data\nx: .word 4000",
    };
    expect(outputOf(files, { otherFiles: ["f.s"] })).toBe("4321");
  });

  test("has its handler file in front", () => {
    const files = {
      "main.s":
        "# machine-options: dialect=spim handlerFile=trap.handler\n.data\nend: .word 0\n.text\nmain: la $a0,end; jr $ra",
      "trap.handler": `.data\n.word 0\n.text\n.globl __start\n__start: jal main; andi $a0,0xff${PRINT}`,
    };
    expect(outputOf(files)).toBe("4");
  });

  test.each([
    ["", "2b"],
    [spim(""), "3a"],
  ])("gets its arguments after %j", (header, output) => {
    const source = `${header}li $v0,1\nsyscall\nlw $a0,4($a1)\nli $v0,4\nsyscall`;
    expect(outputOf({ "main.s": source }, { arguments: ["a", "b"] })).toBe(output);
  });
});

test.each([
  ["loongson-multi", "gnu", "seb $2,$3"],
  ["sysu-multi", "spim", "x: beql $2,$3,x"],
  ["loongson-single", "gnu", "sync"],
])("%s in the dialect %s does not take %j for a typing error", (machine, dialect, line) => {
  const { diagnostics } = loadText(`# machine: ${machine}\n# machine-options: dialect=${dialect}\n${line}`);
  expect(diagnostics.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^\S+ has no (seb|beql|sync)\. Rewrite the line/),
  ]);
});
