import { describe, expect, test } from "vitest";
import { hex } from "../../core/base/bits";
import { compareText, waveformOf, withValues } from "../compare/support";
import { eachCycle, run, signal, start } from "../support/run";

const lines = (source: string) => source.replaceAll("; ", "\n");
const wordsOf = (source: string, machine: string) =>
  Array.from(start(lines(source), machine).cpu.program.text[0].words, (word) => hex(word));

describe("SYSU's single-cycle CPU", () => {
  const CONTROLS = "PCWre ALUSrcA ALUSrcB DBDataSrc RegWre InsMemRW mRD mWR RegDst ExtSel PCSrc ALUOp".split(" ");
  // prettier-ignore
  const TABLE = [
    ["add $1,$2,$3",    "00430800", "00430820", "1 0 0 0 1 1 0 0 1 1 00 000"],
    ["sub $1,$2,$3",    "04430800", "00430822", "1 0 0 0 1 1 0 0 1 1 00 001"],
    ["addiu $1,$2,-1",  "0841ffff", "2441ffff", "1 0 1 0 1 1 0 0 0 1 00 000"],
    ["andi $1,$2,3",    "40410003", "30410003", "1 0 1 0 1 1 0 0 0 0 00 100"],
    ["and $1,$2,$3",    "44430800", "00430824", "1 0 0 0 1 1 0 0 1 1 00 100"],
    ["ori $1,$2,3",     "48410003", "34410003", "1 0 1 0 1 1 0 0 0 0 00 011"],
    ["or $1,$2,$3",     "4c430800", "00430825", "1 0 0 0 1 1 0 0 1 1 00 011"],
    ["sll $1,$2,3",     "600208c0", "000208c0", "1 1 0 0 1 1 0 0 1 1 00 010"],
    ["slti $1,$2,3",    "70410003", "28410003", "1 0 1 0 1 1 0 0 0 1 00 110"],
    ["sw $1,4($2)",     "98410004", "ac410004", "1 0 1 0 0 1 0 1 0 1 00 000"],
    ["lw $1,4($2)",     "9c410004", "8c410004", "1 0 1 1 1 1 1 0 0 1 00 000"],
    ["l: beq $1,$2,l",  "c022ffff", "1022ffff", "1 0 0 0 0 1 0 0 0 1 01 001"],
    ["l: bne $1,$2,l",  "c422ffff", "1422ffff", "1 0 0 0 0 1 0 0 0 1 00 001"],
    ["l: bltz $1,l",    "c820ffff", "0420ffff", "1 0 0 0 0 1 0 0 0 1 00 001"],
    ["l: j l",          "e0000000", "08000000", "1 0 0 0 0 1 0 0 0 1 10 000"],
    ["halt",            "fc000000", "fc000000", "0 0 0 0 0 1 0 0 0 1 00 000"],
  ];

  test.each(TABLE)("%s has the course's words and control signals", (source, own, standard, controls) => {
    expect([...wordsOf(source, "sysu-single"), ...wordsOf(source, "sysu-single-mips")]).toEqual([own, standard]);
    for (const machine of ["sysu-single", "sysu-single-mips"]) {
      const { cpu } = start(source, machine);
      expect(CONTROLS.map((name) => signal(cpu, name)).join(" ")).toBe(controls);
    }
  });

  test("the board shows the values that a write is made from", () => {
    const { cpu } = start(lines("addiu $1,$0,0x108; addiu $1,$1,1; sw $1,4($0); lw $2,4($0); halt"), "sysu-single");
    const board = () => cpu.describe().board!.map((display) => hex(display.read(), 4));
    expect(eachCycle(cpu, () => board().join(" "))).toEqual([
      "0004 0000 0100 0808",
      "0408 0108 0108 0909",
      "080c 0000 0109 0404",
      "0c10 0000 0200 0409",
      "1010 0000 0000 0000",
    ]);
  });

  test("halt is one instruction of one cycle, and holds the PC", () => {
    const { cpu } = run(lines("ori $1,$0,1; halt; ori $1,$0,2"), "sysu-single");
    expect([cpu.ending?.stop, cpu.cycle - 1, cpu.instructions]).toEqual(["halt", 2, 2]);
    const free = start(lines("ori $1,$0,1; halt; ori $1,$0,2"), "sysu-single");
    free.cpu.freeRunning = true;
    free.cpu.run(9);
    expect([signal(free.cpu, "PC"), free.register("$1")]).toEqual(["00000004", "00000001"]);
  });

  test("the RAM is big-endian bytes, and ends at 256", () => {
    const { register, cpu, warnings } = run(
      lines("ori $1,$0,0x1234; sw $1,0($0); lw $2,1($0); lw $3,253($0)"),
      "sysu-single",
    );
    expect([register("$2"), warnings.length]).toEqual(["00123400", 1]);
    expect([cpu.ending?.stop, cpu.ending?.address, cpu.cycle]).toEqual(["fault", 12, 4]);
  });

  test("a trace goes on past a fault", () => {
    const { cpu, register } = start(lines(".word 0xf0000000; ori $1,$0,7; halt"), "sysu-single");
    cpu.freeRunning = true;
    cpu.run(5);
    expect([cpu.ending?.stop, register("$1")]).toEqual(["fault", "00000007"]);
  });
});

describe("Loongson's single-cycle CPU", () => {
  test("warns of an unaligned address and of an unknown word, and goes on", () => {
    const { writes, warnings, cpu } = run(lines("addiu $1,$0,-1; sw $1,0x86($0); .word 0x342e0001"), "loongson-single");
    expect([writes.at(-1), cpu.ending?.stop]).toEqual(["@00000004: *00000004 <= ffffffff", "end"]);
    expect(warnings).toEqual([
      "00000004: sw uses the unaligned address 0x00000086. This CPU ignores the low bits, and uses 0x00000004.",
      "00000008: The word 0x342e0001 is not an instruction of loongson-single, and does nothing.",
    ]);
  });

  test.each(["00000005", "00008000", "12347fff", "12348000", "7fffffff", "ffff8000"])("li %s needs no ori", (value) => {
    expect(run(`li $2, 0x${value}`, "loongson-single").register("$2")).toBe(value);
  });

  test.each([
    ["1", true],
    ["11", false],
  ])("compare blames the kit for a dm_wen of %s: %s", (enables, isKits) => {
    const { program } = start(lines("addiu $1,$0,-1; sw $1,4($0); nop"), "loongson-single").cpu;
    const waveform = withValues(waveformOf(program), "dm_wen", (digits) => (digits === "1111" ? enables : digits));
    const { difference } = compareText(program, waveform);
    expect(difference?.instruction?.pc).toBe(4);
    expect(difference?.hints.join().includes("assign dm_wen = {4{inst_SW & resetn}};")).toBe(isKits);
  });

  test.each([
    ["xxxxxxff", true],
    ["000000ff", true],
    ["0000ffff", false],
  ])("compare blames the kit for a logged store of %s: %s", (word, isKits) => {
    const { program } = start(lines("addiu $1,$0,-1; sw $1,4($0)"), "loongson-single").cpu;
    const { difference } = compareText(program, `@00000000: $ 1 <= ffffffff\n@00000004: *00000004 <= ${word}\n`);
    expect(difference?.hints.join().includes("bug in the kit itself")).toBe(isKits);
  });

  test("compare excuses the x of a word that was never stored, and of no other", () => {
    const differing = (source: string) => {
      const { program } = start(lines(source), "loongson-single").cpu;
      const unknown = withValues(waveformOf(program), "dm_rdata", () => "x");
      return compareText(program, unknown).difference?.signal;
    };
    expect(differing("addiu $1,$0,4; sw $1,0($0); lw $2,4($0); addiu $3,$0,9")).toBeUndefined();
    expect(differing("addiu $1,$0,4; sw $1,4($0); lw $2,4($0); addiu $3,$0,9")).toBe("dm_rdata");
  });

  test("an added sb and lb use one lane", () => {
    const machine = { extends: "loongson-single", instructions: { sb: {}, lb: {} } };
    const { cpu, register } = start(lines("addiu $1,$0,0x180; sb $1,6($0); lb $2,6($0)"), machine);
    expect(eachCycle(cpu, () => `${signal(cpu, "dm_wen")} ${signal(cpu, "dm_wdata")}`)[1]).toBe("4 00800000");
    expect(register("$2")).toBe("ffffff80");
  });
});
