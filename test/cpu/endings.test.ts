import { describe, expect, test } from "vitest";
import { run, start } from "../support/run";

/** `stop cycles/instructions` */
function ending(source: string, machine: string) {
  const { cpu } = run(source.replaceAll("; ", "\n"), machine);
  return `${cpu.ending?.stop ?? "limit"} ${cpu.ending ? `${cpu.cycle - 1}/${cpu.instructions}` : ""}`.trim();
}

test.each([
  ["loongson-multi", "addiu $1,$0,5; sw $1,8($0); lw $2,8($0); bne $1,$2,e; e: addu $3,$1,$2", "end 28/5"],
  ["loongson-multi", "nop; l: beq $0,$0,l", "self-loop 9/2"],
  ["loongson-multi", "l: bne $0,$0,l", "end 3/1"],
  ["loongson-multi", "l: jal l", "limit"],
  ["loongson-pipeline", ".text 0x34; nop; nop", "end 8/2"],
  ["loongson-pipeline", ".text 0x34; l: j l", "self-loop 7/1"],
  ["loongson-pipeline", ".text 0x34; l: j l; addiu $1,$1,1", "limit"],
  ["loongson-pipeline", ".text 0x34; l: nop; j l", "limit"],
  ["sysu-multi", "ori $1,$0,1; halt", "halt 6/2"],
  ["sysu-multi", "lw $1,0($0); sw $1,0($0)", "end 9/2"],
  ["sysu-multi", "l: beq $0,$0,l", "self-loop 3/1"],
  ["buaa-single", "nop; l: beq $0,$0,l", "self-loop 2/2"],
  ["buaa-pipeline", "nop; l: j l; nop", "self-loop 6/2"],
  ["buaa-pipeline", "l: j l", "self-loop 5/1"],
  ["buaa-pipeline", "l: j l; addiu $1,$1,1", "limit"],
  ["mips32", "", "end 0/0"],
  ["mips32", "j e; nop; e:", "end 6/1"],
  ["mips32", "li $v0,1; syscall", "end 6/2"],
  ["mips32", "li $v0,1; syscall; syscall", "end 10/3"],
  ["mips32-single", "li $v0,1; syscall", "end 2/2"],
  ["mips32", "li $v0,10; syscall; break", "exit 5/2"],
  ["mips32-single", "nop; jr $ra", "exit 2/2"],
  // SPIM also exits here: the jump returns to its start-up code, whether it links or not.
  ["mips32-single", "nop; jalr $t0,$ra", "exit 2/2"],
  ["mips32-single", "nop; jr $t0", "fault 2/2"],
])("%s: %s", (machine, source, expected) => expect(ending(source, machine)).toBe(expected));

describe("a fault names its cause", () => {
  const fault = (source: string, machine: string) => run(source.replaceAll("; ", "\n"), machine).cpu.ending?.message;

  describe.each(["mips32", "mips32-single"])("on %s", (machine) => {
    test.each([
      [
        "addiu $t1,$gp,2; lw $t0,0($t1)",
        "lw cannot read from 0x10008002. The address is unaligned: it must be a multiple of 4. The address comes from $t1, which holds 0x10008002.",
      ],
      [
        ".data; a: .word 0; .text; li $t2,1; sh $t0,a($t2)",
        /sh cannot write to 0x10010001.*comes from \$t2, which holds 0x00000001/,
      ],
      ["sw $0,0($t0)", /There is no memory there/],
      ["x: lw $t0,x", /in the code, not the data/],
      ["li $sp,0x7fc00000; sw $ra,-4($sp)", /stack has overflowed/],
      [
        "lui $8,0x7fff; add $9,$8,$8",
        "Overflow: 2147418112 + 2147418112 does not fit in 32 signed bits. Use addu to ignore overflow.",
      ],
      [
        "li $t0,0x500000; jr $t0",
        "The program jumped to 0x00500000, where it has no instruction. The address comes from $t0.",
      ],
      [".word 0xffffffff", /0xffffffff is not an instruction/],
      ["teq $0,$0", /teq trapped/],
      ["add.d $f1,$f2,$f4", /\$f1 is odd/],
      ["ldc1 $f0,4($gp)", /multiple of 8/],
      ["li $v0,51; syscall", /syscall 51 cannot read from 0x00000000.*\$a0/],
      ["li $v0,99; syscall", /There is no syscall 99/],
      ["li $v0,4; syscall", /syscall 4 cannot read from 0x00000000.*\$a0/],
    ])("%s", (source, expected) => expect(fault(source, machine)).toMatch(expected));
  });

  test.each([
    ["sysu-multi", "lw $1,256($0)", /runs from 0x00000000 to 0x000000ff/],
    ["sysu-multi", ".word 0x7c000000", /not an instruction of sysu-multi/],
    ["buaa-single", "sw $0,0x3000($0)", /runs from 0x00000000 to 0x00002fff/],
    ["buaa-logisim", "lw $1,130($0)", /unaligned/],
  ])("%s: %s", (machine, source, expected) => expect(fault(source, machine)).toMatch(expected));
});

test.each([
  [
    "loongson-multi",
    "addiu $2,$0,2\nl: lw $1,1($0)\naddiu $2,$2,-1\nbne $2,$0,l",
    /^00000004: lw uses the unaligned address 0x00000001/,
  ],
  ["loongson-pipeline", ".text 0x34\n.word 0x00224820", /^00000034: The word 0x00224820 is not an instruction/],
  ["buaa-logisim", "sw $0,132($0)", /wraps around to 0x00000004/],
  ["buaa-pipeline", "l: nop\nj l", /no delay slot/],
  ["buaa-pipeline", "l: addiu $1,$1,1\nbne $1,$0,l", /no delay slot/],
])("%s warns once: %j", (machine, source, expected) => {
  expect(run(source, machine).warnings).toEqual([expect.stringMatching(expected)]);
});

test.each(["buaa-single", "mips32", "sysu-multi"])(
  "%s clocks on past a fault and the end when it runs free",
  (machine) => {
    const { cpu, register } = start("lw $1,0x7000($0)\nori $2,$0,7", machine);
    cpu.freeRunning = true;
    expect([cpu.run(5000), cpu.cycle, cpu.ending?.stop, register("$2")]).toEqual([
      "reached",
      5000,
      "fault",
      "00000007",
    ]);
  },
);

test("the cycles add up at a self-loop too", () => {
  const { cpu } = run("j e\nnop\ne: j e");
  expect([cpu.cycle - 1, cpu.instructions, cpu.stalls, cpu.flushes]).toEqual([7, 2, 0, 1]);
});
