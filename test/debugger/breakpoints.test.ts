import { join, win32 } from "node:path";
import { expect, test } from "vitest";
import { SourceMap } from "../../core/debug/source-map";
import { loadProgram } from "../../core/load/load";
import { pathKey } from "../../host/node/files";
import { check, launch, start, variablesAt } from "./support";

const LOOP = `        .data
count:  .word 0
bytes:  .byte 1, 2, 3, 4
        .text
main:   li $t0, 0
# a comment
loop:
        addiu $t0, $t0, 1
        sw $t0, count
        lw $t1, count
        blt $t1, 10, loop
last:   sb $t0, bytes + 2
# the end`;

test("a breakpoint moves to the next instruction, or says why it cannot be set", () =>
  check(
    { source: LOOP, files: { "other.asm": "nop" } },
    `
    break 6; 13; 1       => 8; There is no instruction on this line or after it.; 5
    break in other.asm 1 => The running program has no instruction from this file.
    break 8 if $t0 ==    => Expected a value at the end.
    break 8 if cuont     => There is nothing called cuont. Did you mean count?
    break 8 hits often   => "often" is no hit count. Write 5 for the fifth hit, >= 5 from then on, or % 5 for every fifth.
    function count       => count is data. To stop when it is written, name the breakpoint "watch count".
    function 0x400002    => The program has no instruction at 0x00400002.
    watch mem32[0]       => This machine has no data memory at 0x00000000.
    start                => exit 0`,
  ));

test("hits are counted from the start of the run, whichever way it goes", () =>
  check(
    { source: LOOP, stopAtEnd: true },
    `
    break 9 hits % 3                => 9
    start                           => breakpoint 9
    ? $t0                           => 3
    continue
    continue
    ? $t0                           => 9
    reverse
    ? $t0                           => 6
    continue
    ? $t0                           => 9
    continue                        => end 12
    break 9 if $t0 % 2 == 0 hits 2  => 9
    reverse                         => breakpoint 9
    ? $t0                           => 4
    reverse                         => entry 5
    break 9 hits >= 10
    type :cycle 30
    continue                        => breakpoint 9
    ? $t0                           => 10`,
  ));

test("a log point writes once for each execution, and does not stop", () =>
  check(
    { source: LOOP, stopAtEnd: true },
    `
    break 11 if $t1 > 8 log t1 is {$t1}, less ten {$t1 - 10}, at {count,x}
    start   => end 12
    console => t1 is 9, less ten -1, at 0x10010000⏎t1 is 10, less ten 0, at 0x10010000⏎The program has run to its end.⏎
    reverse => entry 5
    console => nothing`,
  ));

test("a condition that cannot be worked out stops, and says why", () =>
  check(
    { source: LOOP },
    `
    break 9 if mem32[$t0]
    start  => breakpoint 9
    stderr => A breakpoint's condition has failed: This machine has no data memory at 0x00000001.⏎`,
  ));

test("function and instruction breakpoints", () =>
  check(
    { source: LOOP },
    `
    function main; last => 5; 12
    address 0x0040000c hits 2 => 9
    start               => function breakpoint 5
    continue            => instruction breakpoint 9
    ? $t0               => 2
    continue            => function breakpoint 12
    reverse             => instruction breakpoint 9
    function 0x400004   => 8
    continue            => function breakpoint 8`,
  ));

test("a watchpoint says who wrote what, and a byte store hits a watched word", () =>
  check(
    { source: LOOP },
    `
    watch mem32[bytes]
    start    => data breakpoint 12
    console  => Cycle 105: "sb $t0, bytes + 2" at 0x00400024 wrote mem32[0x10010004]: 0x04030201 → 0x040a0201.⏎
    watch mem8[bytes + 1]; read count
    reverse  => data breakpoint 11
    console  => "lw $t1, count" at 0x00400014 read mem32[0x10010000]: 0x0000000a.⏎
    watch $t1
    reverse  => data breakpoint 11
    console  => Cycle 90: "lw $t1, count" at 0x00400014 wrote $t1: 0x00000008 → 0x00000009.⏎
    watch read $t1
    continue => data breakpoint 11
    watch mem8[bytes + 1]
    continue => exit 0`,
  ));

test("a watchpoint hears of a syscall's writes, and a breakpoint after a syscall is hit", () =>
  check(
    { source: ".data\nname: .space 8\n.text\nla $a0, name\nli $a1, 8\nli $v0, 8\nsyscall\nnop\nnop", input: "ab" },
    `
    watch name
    break 8
    start     => data breakpoint 8
    show name => 0x10010000 → "ab\\n"
    watch
    restart   => breakpoint 8`,
  ));

test("a watchpoint can be set from Variables or by address, under an id that lasts", async () => {
  const client = await start({ source: LOOP, stopOnEntry: true });
  const info = async (args: object) => (await client.request("dataBreakpointInfo", args)).dataId;
  const { variablesReference: registers } = await variablesAt(client, "Registers");
  const { variablesReference: bytes } = await variablesAt(client, "Data", "bytes");
  expect(await info({ variablesReference: registers, name: "$t0" })).toBe("reg:8");
  expect(await info({ variablesReference: registers, name: "pc" })).toBe(null);
  expect(await info({ variablesReference: bytes, name: "[2]" })).toBe(`mem:${0x10010006}:1`);
  expect(await info({ name: "0x10010000", asAddress: true, bytes: 8 })).toBe(`mem:${0x10010000}:8`);
  expect(await info({ name: `${0x10010004}`, asAddress: true })).toBe(`mem:${0x10010004}:4`);
  const { breakpoints } = await client.request("setDataBreakpoints", {
    breakpoints: [{ dataId: "reg:8" }, { dataId: "reg:99" }],
  });
  expect(breakpoints.map(({ verified }) => verified)).toEqual([true, false]);
  expect((await client.move("continue")).body).toMatchObject({ hitBreakpointIds: [breakpoints[0].id], threadId: 1 });
});

test("replies keep the client's spelling of a path, and its way of counting lines", async () => {
  const client = await launch({ source: LOOP, abilities: { linesStartAt1: false, columnsStartAt1: false } });
  const path = `${join(client.folder, "lib")}/../main.asm`;
  const { breakpoints } = await client.request("setBreakpoints", { source: { path }, breakpoints: [{ line: 5 }] });
  expect(breakpoints[0]).toMatchObject({ verified: true, line: 7 });
  await client.move("configurationDone");
  expect((await client.request("stackTrace")).stackFrames[0]).toMatchObject({ source: { path }, line: 7, column: 0 });
});

test("a Windows path matches in any letter case and with either slash", () => {
  const key = (path: string) => pathKey(path, win32);
  const files = { resolve: (from, name) => win32.join(from, "..", name), read: () => "nop\nnop", key };
  const { program } = loadProgram("C:\\Users\\张 三\\计组 Lab\\Main.asm", files);
  const found = new SourceMap(program, key).resolve("c:/users/张 三/计组 lab/main.asm", 2);
  expect(found).toEqual({ line: 2, starts: [{ address: 0x00400004, level: 0 }] });
});

test("an image is debugged as its disassembly", async () => {
  const source = "memory_initialization_radix=16;\nmemory_initialization_vector=24010005,24020007,\n00221821;";
  const client = await start({ source, name: "rom.coe", machine: "loongson-multi", stopOnEntry: true });
  const [top] = (await client.request("stackTrace")).stackFrames;
  const lines = (await client.request("source", top.source)).content.split("\n");
  expect([top.source.path, top.instructionPointerReference]).toEqual([undefined, "0x00000000"]);
  expect(lines[top.line - 1]).toContain("addiu $1, $0, 5");
  await client.move("next");
  expect(await client.evaluate("pc")).toBe("0x00000004");
  const line = lines.findIndex((text: string) => text.includes("addu $3, $1, $2")) + 1;
  await client.request("setBreakpoints", { source: top.source, breakpoints: [{ line }] });
  expect((await client.move("continue")).body.reason).toBe("breakpoint");
  expect((await client.request("stackTrace")).stackFrames[0]).toMatchObject({ source: top.source, line });
});
