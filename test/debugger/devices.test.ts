import { readFileSync } from "node:fs";
import { h } from "preact";
import { renderToString } from "preact-render-to-string";
import { expect, test } from "vitest";
import { Caches } from "../../client/webview/panel/parts/caches";
import { Predictor } from "../../client/webview/panel/parts/predictor";
import type { Snapshot } from "../../core/view/snapshot";
import { check, outputOf, start, type Launched } from "./support";

/** Paints the next unit with each key, and echoes it. */
const PAINT = `# Unit width: 32
# Display width: 64, display height: 32
# Base address: $gp
        lui   $t0, 0xffff
wait:   li    $a0, 1
        li    $v0, 32
        syscall
        lw    $t1, 0($t0)
        beqz  $t1, wait
        lw    $t1, 4($t0)
        sw    $t1, 0($gp)
        sw    $t1, 12($t0)
        addiu $gp, $gp, 4
        j     wait`;

const shown = (client: Launched) => {
  const { bitmap, text } = client.bodies("mips-lab/screen").at(-1).view;
  return [bitmap.runs, text];
};
const showing = (client: Launched, text: string, from = 0) =>
  client.waitFor(({ event, body }) => event === "mips-lab/screen" && body.view.text === text, from);

test("a game needs no set-up, is shown while it runs, and can be rewound and played otherwise", async () => {
  const client = await start({ source: PAINT, stopOnEntry: true });
  expect(shown(client)).toEqual([[2, 0], undefined]);
  await client.request("continue");
  await showing(client, "");
  for (const [code, text] of [
    [65, "A"],
    [66, "AB"],
  ] as const) {
    await client.request("mips-lab/key", { code });
    await showing(client, text);
  }
  await client.move("pause");
  expect(shown(client)).toEqual([[1, 65, 1, 66], "AB"]);

  await client.move("mips-lab/lastWriter", { expression: "mem32[0x10008004]" });
  expect((await client.request("stackTrace")).stackFrames[0].line).toBe(11);
  expect(shown(client)).toEqual([[1, 65, 1, 0], "A"]);

  await client.move("mips-lab/goToCycle", { cycle: 1 });
  const rewound = client.messages.length;
  await client.request("continue");
  await showing(client, "AB", rewound);
  await client.move("pause");
  expect(outputOf(client, "stdout")).toBe("AB");

  await client.move("mips-lab/lastWriter", { expression: "mem32[0x10008000]" });
  await client.request("mips-lab/key", { code: 67 });
  await client.request("continue");
  await showing(client, "AC");
  await expect(client.request("mips-lab/key", { code: "C" })).rejects.toThrow("A key is a number from 0 to 255.");
});

test("a program that uses no device shows none", async () => {
  const client = await start({ source: "nop", stopAtEnd: true });
  expect(client.bodies("mips-lab/screen")).toEqual([]);
});

const DIALOGS = `.data
m: .asciiz "n = "
.text
la $a0, m
li $v0, 51
syscall
move $a1, $a0
la $a0, m
li $v0, 56
syscall`;

test("dialogs are the client's own where it has them, and a replay shows none", async () => {
  const client = await start({ source: DIALOGS, showsDialogs: true, stopAtEnd: true });
  await client.request("mips-lab/answer", { id: 7, text: "1" });
  await client.move("mips-lab/answer", { id: 1, text: "42" });
  await client.move("mips-lab/answer", { id: 2 });
  await client.move("reverseContinue");
  await client.move("continue");
  expect(client.bodies("mips-lab/dialog")).toEqual([
    { id: 1, kind: "input", message: "n = " },
    { id: 2, kind: "information", message: "n = 42" },
  ]);
  expect(await client.evaluate("$a1")).toMatch(/^0x0000002a/);
});

test("otherwise they use the Debug Console", () =>
  check(
    { source: DIALOGS },
    `start => waits
     type 42 => exit 0
     stdout => n = ⏎n = 42⏎`,
  ));

test("the panel shows the access, the sets, the misses by line and the predictor's table", async () => {
  const source = readFileSync("examples/cache.asm", "utf8");
  const client = await start({ source, options: { predictor: { history: 2 } }, stopOnEntry: true, stopAtEnd: true });
  const textOf = (view: typeof Caches) =>
    renderToString(h(view, { snapshot: client.snapshot as Snapshot })).replace(/(<[^>]*>)+/g, " ");
  const line = source.split("\n").findIndex((text) => text.startsWith("down:")) + 1;
  await client.request("setBreakpoints", {
    source: { path: client.program },
    breakpoints: [{ line, hitCondition: "2" }],
  });
  await client.move("continue");
  expect(textOf(Caches)).toContain(
    "lw $t2, 0($t0) 0x10010040 Miss, evicts 0001000000000001000000000 tag  0200200 100 index  4 0000 offset  0",
  );
  expect(client.snapshot.parts.caches[0].slots[4].block).toEqual({
    tag: 0x200207,
    address: 0x100103c0,
    isDirty: false,
  });
  await client.request("setBreakpoints", { source: { path: client.program }, breakpoints: [] });
  await client.move("continue");
  expect(textOf(Caches)).toMatch(/37\.5% hit rate 192 hits, 320 misses.* 256 \/ 256 .* 64 \/ 256/);
  expect(textOf(Predictor)).toContain("544 branches, 40 mispredicted");
});
