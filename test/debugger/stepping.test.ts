import { describe, expect, test } from "vitest";
import { check, outputOf, start } from "./support";

const CALLS = `main:   li $a0, 3
        jal sum
        li $t0, 0x12345678
        li $v0, 10
        syscall
sum:    move $v1, $zero
        beqz $a0, done
        addiu $sp, $sp, -8
        sw $ra, 0($sp)
        sw $a0, 4($sp)
        addiu $a0, $a0, -1
        jal sum
        lw $a0, 4($sp)
        lw $ra, 0($sp)
        addiu $sp, $sp, 8
        addu $v1, $v1, $a0
done:   jr $ra`;

const MACROS = `.include "lib/宏.asm"
main:   li $t0, 0
        twice($t0)
        twice($t0)
        spin
        li $t2, 1`;

const LIBRARY = `.macro bump(%r)
        addiu %r, %r, 1
.end_macro
.macro twice(%r)
        bump(%r)
        bump(%r)
.end_macro
.macro spin
again:  addiu $t0, $t0, -1
        bnez $t0, again
.end_macro`;

describe.each(["mips32", "mips32-single"])("%s", (machine) => {
  test("steps over calls and pseudo-instructions", () =>
    check(
      { source: CALLS, machine, stopOnEntry: true },
      `
      start => entry 1
      over  => step 2
      over  => step 3
      ? $v1 => 6
      over  => step 4
      ? $t0 => 305419896
      back  => step 3
      back  => step 2
      ? $v1 => 0
      over  => step 3
      over  => step 4
      over  => step 5
      over  => exit 0`,
    ));

  test("keeps to its own frame in a recursion, and steps out", () =>
    check(
      { source: CALLS, machine },
      `
      break 12 hits 2 => 12
      start           => breakpoint 12
      stack           => sum 12, sum 12, main 2
      over            => step 13
      stack           => sum 13, sum 12, main 2
      ? $v1           => 1
      out             => step 13
      stack           => sum 13, main 2
      ? $v1           => 3
      out             => step 3
      stack           => main 3
      out             => exit 0`,
    ));

  test("a breakpoint inside a call stops Step Over and Step Back", () =>
    check(
      { source: CALLS, machine, stopOnEntry: true },
      `
      start
      over                 => step 2
      break 16 if $a0 == 2 => 16
      over                 => breakpoint 16
      back                 => step 15
      back                 => step 14
      back                 => step 13
      break
      back                 => step 12
      ? $a0                => 1
      out
      out                  => step 3
      break 17 if $v1 == 3 => 17
      over                 => step 4
      back                 => step 3
      back                 => breakpoint 17`,
    ));

  test("steps by instruction through a pseudo-instruction and into a call", () =>
    check(
      { source: CALLS, machine, stopOnEntry: true },
      `
      start
      instruction-into => step 2
      instruction-into => step 6
      instruction-back => step 2
      instruction-over => step 3
      instruction-over => step 3
      show $at         => 0x12340000 (305397760)
      instruction-over => step 4
      instruction-back => step 3
      instruction-back => step 3
      instruction-back => step 17`,
    ));

  test("treats a macro call as a call", () =>
    check(
      { source: MACROS, files: { "lib/宏.asm": LIBRARY }, machine, stopOnEntry: true },
      `
      start                 => entry 2
      over                  => step 3
      stack                 => main 3
      over                  => step 4
      over                  => step 5
      ? $t0                 => 4
      over                  => step 6
      ? $t0                 => 0
      back                  => step 5
      ? $t0                 => 4
      break in lib/宏.asm 2 => 2
      reverse               => breakpoint 宏.asm:2
      stack                 => macro in main 宏.asm:2, macro in main 宏.asm:6, main 4
      reverse               => breakpoint 宏.asm:2
      stack                 => macro in main 宏.asm:2, macro in main 宏.asm:5, main 4
      break in lib/宏.asm 9 => 9
      out                   => step 宏.asm:6
      over                  => step 宏.asm:9
      over                  => step 宏.asm:10
      over                  => step 宏.asm:9
      ? $t0                 => 3`,
    ));

  test("one Step Over runs a line that branches to itself once", () =>
    check(
      { source: "li $t0, 1\nself: beq $t0, 1, self\nnop", machine, stopOnEntry: true },
      `
      start
      over => step 2
      over => step 2
      over => step 2`,
    ));

  test("a fault stops on its line, can be mended, and otherwise ends the run", async () => {
    const client = await check(
      { source: "li $t0, 6\nnop\nlw $t1, 0($t0)\nli $t2, 1", machine, stopAtEnd: true },
      `
      start       => exception 3
      back        => step 3
      clock       => exception 3
      > $t0 = $sp
      continue    => end 4
      ? $t2       => 1
      restart     => exception 3`,
    );
    const { description, breakMode } = await client.request("exceptionInfo");
    expect([description, breakMode]).toEqual([
      expect.stringMatching(/0x00000006.*\$(t0|8)|\$(t0|8).*0x00000006/),
      "always",
    ]);
    expect(client.snapshot).toMatchObject({ status: "fault", sentence: description });
    await client.move("continue");
    expect(client.bodies("exited")).toEqual([{ exitCode: 1 }]);
  });
});

describe.each(["buaa-pipeline", "loongson-pipeline"])("delay slots on %s", (machine) => {
  const source = `.text ${machine === "buaa-pipeline" ? "" : "0x34"}
main:   jal leaf
        ori $1, $0, 1
        ori $2, $0, 2
stop:   j stop
        nop
leaf:   ori $3, $0, 3
        jr $31
        ori $4, $0, 4`;

  test("a slot is a line of the function that it is written in", () =>
    check(
      { source, machine, stopOnEntry: true },
      `
      start            => entry 2
      over             => step 3
      stack            => main 3
      over             => step 4
      ? $1, $3, $4     => 1, 3, 4
      instruction-back => step 9
      stack            => leaf 9, main 2
      instruction-back => step 8
      out              => step 4`,
    ));
});

describe("breakpoints at the fetch", () => {
  const source = "li $t0, 1\nli $t1, 2\nj far\nli $t2, 3\nfar: li $t3, 4\nli $t4, 5\nli $t5, 6\nli $t6, 7";

  test("a flushed fetch stops only when breakpoints are set to IF", async () => {
    await check({ source }, "break 4\nstart => exit 0");
    const client = await check({ source, breakStage: "IF" }, "break 4\nstart => breakpoint 1");
    expect(client.snapshot.stages[0]).toMatchObject({ stage: "IF", instruction: { source: { line: 4 } } });
  });

  test("line steps still follow the top frame", () =>
    check(
      { source, breakStage: "IF", stopOnEntry: true },
      `
      start      => entry 1
      over       => step 2
      over       => step 3
      over       => step 5
      ? $t1, $t3 => 2, 0
      back       => step 3`,
    ));
});

test("Go to Cycle passes breakpoints, and stays at the end of a program that is shorter", () =>
  check(
    { source: CALLS, stopOnEntry: true },
    `
    break 6
    start
    type :cycle 40
    ? cycle         => 40
    type :cycle 0   => goto 1
    type :cycle 999 => end 5
    type :cycle 7
    ? cycle         => 7
    type :writer $s0
    ? cycle         => 7
    console         => The program has exited with code 0.⏎Nothing wrote $s0 before cycle 7.⏎`,
  ));

test("Run Without Debugging stops for nothing", async () => {
  const source = "li $a0, 7\nli $v0, 1\nsyscall\nlw $t0, 1($0)";
  const client = await check(
    { source, noDebug: true, stopOnEntry: true, stopAtEnd: true },
    "break 2\nstart => exit 1\nstdout => 7",
  );
  expect(outputOf(client, "stderr")).toContain("0x00000001");
  expect(client.bodies("stopped")).toEqual([]);
});

test("the timing diagram shows a stall and a forward, and keeps later cycles after a step back", async () => {
  const client = await start({ source: "lw $t0, 0($sp)\naddu $t1, $t0, $t0\nnop\nnop", stopAtEnd: true });
  await client.move("mips-lab/goToCycle", { cycle: 3 });
  const { rows, forwards } = client.snapshot.timing;
  const cells = rows[1].cells.map(({ cycle, stage, status }) => `${cycle} ${stage} ${status}`);
  expect(rows[1].instruction).toMatchObject({ text: "addu $t1, $t0, $t0", source: { path: client.program, line: 2 } });
  expect(cells).toEqual(["2 IF active", "3 ID stalled", "4 ID active", "5 EXE active", "6 MEM active", "7 WB active"]);
  expect(forwards).toContainEqual({ cycle: 5, fromRow: 0, toRow: 1, register: "$t0" });
});
