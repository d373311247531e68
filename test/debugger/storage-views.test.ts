import { describe, expect, test } from "vitest";
import { memoryRows } from "../../client/webview/panel/storage/memory-rows";
import type { RegistersView, RegisterView } from "../../core/view/registers-view";
import { launch, MACHINES, start, type Launched } from "./support";

const BUFFERS = `.data
numbers: .word 0x01020304, -1
prompt:  .asciiz "名字: "
         .align 2
buffer:  .space 16
.text
      la    $a0, buffer
      li    $t0, 0x00216948
      sw    $t0, 0($a0)
push: addiu $sp, $sp, -8
      sw    $t0, 4($sp)
      mult  $t0, $t0
last: mthi  $t0`;

async function marked(client: Launched, mark: keyof RegisterView) {
  const { general, special, float }: RegistersView = await client.request("mips-lab/registers");
  return [...general, ...special, ...float].filter((register) => register[mark] !== undefined).map(({ name }) => name);
}

async function runTo(client: Launched, name: string) {
  await client.request("setFunctionBreakpoints", { breakpoints: [{ name }] });
  await client.move("continue");
}

describe("registers", () => {
  test.each(MACHINES)("on %s, the operands and the last write are marked", async (machine) => {
    const add = machine.startsWith("sysu") ? "add" : "addu";
    const set = machine.startsWith("loongson") ? "addiu" : "ori";
    const origin = machine === "loongson-pipeline" ? ".text 0x34\n" : "";
    const source = `${origin}${set} $1, $0, 5\n${set} $2, $0, 6\nsum: ${add} $3, $1, $2\n${set} $4, $0, 1`;
    const client = await start({ source, machine, stopOnEntry: true });
    await runTo(client, "sum");
    const { cycle } = client.snapshot;
    expect(await marked(client, "isRead")).toEqual(["$1", "$2"]);
    expect(await marked(client, "isWritten")).toEqual(["$3"]);
    expect(await marked(client, "isLastWritten")).toEqual(["$2"]);
    expect(await marked(client, "before")).toEqual(["$1", "$2"]);
    expect([await client.evaluate("cycle"), await client.evaluate("$2")]).toEqual([`${cycle}`, "0x00000006 (6)"]);
  });

  test("a multiplication writes hi and lo, and mthi only hi", async () => {
    const client = await start({ source: BUFFERS, stopOnEntry: true });
    await runTo(client, "last");
    expect([await marked(client, "isLastWritten"), await marked(client, "isWritten")]).toEqual([["hi", "lo"], ["hi"]]);
  });

  test("an edit is marked, and a bad one is refused", async () => {
    const client = await start({ source: BUFFERS, stopOnEntry: true });
    await client.request("mips-lab/setValue", { expression: "$f2", value: "1.5" });
    expect(await marked(client, "before")).toEqual(["$f2"]);
    expect((await client.request("mips-lab/registers")).float[2]).toMatchObject({ float: "1.5", value: 0x3fc00000 });
    await expect(client.request("mips-lab/setValue", { expression: "$zero", value: "1" })).rejects.toThrow("always 0");
  });

  test("a view is refused during a run, which goes on", async () => {
    const client = await launch({ source: "loop: addiu $t0, $t0, 1\nj loop" });
    await client.request("configurationDone");
    await expect(client.request("mips-lab/registers")).rejects.toThrow("Running");
    expect((await client.move("pause")).body.reason).toBe("pause");
  });

  test("a run without debugging leaves its registers and its data", async () => {
    const client = await start({ source: BUFFERS, noDebug: true });
    const { registers, memory } = client.snapshot.final;
    expect(registers.general[8]).toMatchObject({ name: "$t0", value: 0x216948 });
    expect(memory.labels.at(-1)).toMatchObject({ name: "buffer", text: '"Hi!"' });
    expect(client.bodies("terminated")).toHaveLength(1);
  });
});

describe("memory", () => {
  const look = (client: Launched, at?: string, offset = 0) =>
    client.request("mips-lab/memory", { at, offset, count: 64 });

  test("labels, strings and changes", async () => {
    const client = await start({ source: BUFFERS, stopOnEntry: true });
    const texts = async () => (await look(client)).labels.map(({ text }) => text);
    expect(await texts()).toEqual([undefined, '"名字: "', undefined]);
    await runTo(client, "push");
    expect(await texts()).toEqual([undefined, '"名字: "', '"Hi!"']);
    const rows = memoryRows(await look(client), 0x10010000, 3, 8, 4);
    const changed = rows.flatMap(({ cells }) => cells).filter((cell) => cell?.before !== undefined);
    expect(changed).toMatchObject([{ expression: "mem32[0x10010014]", value: 0x216948, before: 0 }]);
    expect(rows[2].characters).toBe("····Hi!·");
  });

  test.each(["little", "big"])("a word reads as a load would, %s-endian", async (endianness) => {
    const client = await start({ source: BUFFERS, stopOnEntry: true, options: { endianness } });
    const view = await look(client, "numbers");
    const values = (size: number) => memoryRows(view, view.target, 1, 8, size)[0].cells.map((cell) => cell?.value);
    expect(values(4)).toEqual([0x01020304, 0xffffffff]);
    expect(values(1).slice(0, 4)).toEqual(endianness === "big" ? [1, 2, 3, 4] : [4, 3, 2, 1]);
  });

  test("it follows a register, and stays within the memory", async () => {
    const client = await start({ source: BUFFERS, stopOnEntry: true });
    expect((await look(client, "$sp")).target).toBe(0x7fffeffc);
    await runTo(client, "last");
    expect(await look(client, "$sp")).toMatchObject({ pointers: [{ name: "$sp", address: 0x7fffeff4 }] });
    const [low, high] = [await look(client, "", -1e9), await look(client, "", 1e9)];
    expect([low.address, high.address + high.bytes.length]).toEqual([0x10000000, 0x10400000]);
    await expect(look(client, "0x20")).rejects.toThrow("no data memory at 0x00000020");
    await expect(look(client, "bufer")).rejects.toThrow("buffer");
  });

  test("a watchpoint from the panel stops the run, also after a restart, until it is removed", async () => {
    const client = await start({ source: BUFFERS, stopOnEntry: true, stopAtEnd: true });
    const expression = "mem32[0x10010014]";
    await client.request("mips-lab/setWatchpoint", { expression, on: true });
    await client.request("setDataBreakpoints", { breakpoints: [] });
    await client.move("restart");
    expect(await client.request("mips-lab/watchpoints")).toEqual({ expressions: [expression] });
    expect((await client.move("continue")).body.text).toMatch(/sw .* wrote mem32\[0x10010014\]/);
    await client.request("mips-lab/setWatchpoint", { expression, on: false });
    await client.move("restart");
    expect((await client.move("continue")).body.reason).toBe("end");
  });
});
