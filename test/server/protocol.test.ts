import { afterEach, expect, test, vi } from "vitest";
import type { InlayHint, WorkspaceEdit } from "vscode-languageserver";
import { startServer } from "./client";

vi.setConfig({ testTimeout: 30_000 });

let server: Awaited<ReturnType<typeof startServer>>;
afterEach(async () => expect(await server.stop()).toBe(0));

const eventually = <T>(read: () => T) => expect.poll(read, { timeout: 20_000 });
const EVERYTHING = { range: { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } } };
const hints = async (name: string) =>
  (await server.ask<InlayHint[]>("textDocument/inlayHint", name, EVERYTHING)).map(({ label }) => String(label).trim());
const withNand = (funct: string) =>
  JSON.stringify({
    extends: "loongson-multi",
    instructions: { nand: { syntax: "rd, rs, rt", opcode: "000000", funct, does: "rd = ~(rs & rt)" } },
  });

test.each([[["--stdio"]], [[]]])(
  "diagnostics follow typing and clear on closing, when started with %j",
  async (args) => {
    server = await startServer({}, { args });
    await server.open("a.asm", "# machine: loongson-multi\naddi $1,$0,1");
    await eventually(() => server.problems("a.asm")).toEqual(["2 missing-instruction"]);
    await server.type("a.asm", "# machine: loongson-multi\naddiu $1,$0,#1\nj x");
    await eventually(() => server.problems("a.asm")).toEqual(["3 undefined-name"]);
    expect(await hints("a.asm")).toEqual(["0000: 24010001", "0004"]);
    const secondLine = { range: { start: { line: 1, character: 0 }, end: { line: 1, character: 14 } } };
    const colours = { data: [1, 0, 5, 0, 0, 0, 13, 1, 7, 0] };
    expect(await server.ask("textDocument/semanticTokens/range", "a.asm", secondLine)).toEqual(colours);
    await server.close("a.asm");
    await eventually(() => server.problems("a.asm")).toEqual([]);
  },
);

test("settings choose the machine, the hints and the warnings", async () => {
  server = await startServer({ "cpu/my.machine.json": withNand("101111") }, { settings: { machine: "sysu-multi" } });
  await server.open("src/a.asm", "addiu $1,$0,0xffff");
  expect(await hints("src/a.asm")).toEqual(["0000: 0801ffff"]);
  await eventually(() => server.problems("src/a.asm")).toEqual(["1 extended-immediate"]);
  await server.configure({
    machine: "cpu/my.machine.json",
    hints: { encoding: "word" },
    diagnostics: { ignore: ["extended-immediate"] },
  });
  expect(await hints("src/a.asm")).toEqual(["2401ffff"]);
  await eventually(() => [server.problems("src/a.asm"), server.state.refreshes > 0]).toEqual([[], true]);
});

test("a changed machine file refreshes the documents that name it, saved or not", async () => {
  server = await startServer();
  await server.open("a.asm", "# machine: my.machine.json\nnand $1,$2,$3");
  await eventually(() => server.problems("a.asm")).toEqual(["1 machine"]);
  expect(await hints("a.asm")).toEqual([]);
  await server.save("my.machine.json", withNand("101111"));
  await eventually(() => [server.problems("a.asm"), server.state.refreshes > 0]).toEqual([[], true]);
  expect(await hints("a.asm")).toEqual(["0000: 0043082f"]);
  await server.open("my.machine.json", withNand("100001"), "json");
  await eventually(() => server.state.diagnostics.get(server.uri("my.machine.json"))?.[0]?.message).toMatch(/addu/);
  await eventually(() => server.problems("a.asm")).toEqual(["1 machine"]);
});

test("an included file is read as part of the open program that includes it", async () => {
  server = await startServer({
    "main.asm": '# machine: sysu-multi\nstart: halt\n.include "lib/part.asm"',
    "lib/part.asm": "j start",
  });
  await server.open("lib/part.asm");
  await server.open("main.asm");
  await eventually(() => server.problems("lib/part.asm")).toEqual([]);
  expect(await hints("lib/part.asm")).toEqual(["0004: e0000000"]);
  await server.type("lib/part.asm", "j strat");
  await eventually(() => [server.problems("lib/part.asm"), server.problems("main.asm")]).toEqual([
    ["1 undefined-name"],
    ["3 undefined-name"],
  ]);
});

test("an included file that is opened alone is read as part of a closed program, if it needs one", async () => {
  const main = '# machine: sysu-multi\nstart: halt\n.include "LIB/Part.asm"\n.include "whole.asm"';
  server = await startServer({ "main.asm": main, "lib/part.asm": "j start", "whole.asm": "nop" });
  await server.open("lib/part.asm");
  await server.open("whole.asm");
  await eventually(() => server.problems("lib/part.asm")).toEqual([]);
  expect([await hints("lib/part.asm"), await hints("whole.asm")]).toEqual([["0004: e0000000"], ["00400000: 00000000"]]);
  await server.type("lib/part.asm", "j start\nj strat");
  await eventually(() => server.problems("lib/part.asm")).toEqual(["2 undefined-name"]);
  await server.save("main.asm", "start: nop");
  await eventually(() => server.problems("lib/part.asm")).toEqual(["1 undefined-name", "2 undefined-name"]);
  await server.save("new.asm", 'start:\nstrat:\n.include "lib/part.asm"');
  await eventually(() => server.problems("lib/part.asm")).toEqual([]);
});

test("a rename reaches programs that are not open", async () => {
  const user = '.include "lib/macros.asm"\ndone';
  server = await startServer({
    "lib/macros.asm": ".macro done\nnop\n.end_macro",
    "a.asm": user,
    "b.asm": user,
    "other.asm": "done: nop",
  });
  await server.open("lib/macros.asm");
  const edit = await server.ask<WorkspaceEdit>("textDocument/rename", "lib/macros.asm", {
    position: { line: 0, character: 8 },
    newName: "finish",
  });
  expect(
    Object.keys(edit.changes!)
      .map((uri) => uri.split("/").at(-1))
      .sort(),
  ).toEqual(["a.asm", "b.asm", "macros.asm"]);
  await expect(
    server.ask("textDocument/rename", "lib/macros.asm", { position: { line: 0, character: 8 }, newName: "1x" }),
  ).rejects.toThrow("cannot be a name");
});

test("a .coe gets warnings, and another tool's .hex is left alone", async () => {
  server = await startServer();
  await server.open("firmware.hex", ":10010000214601360121470136007EFE09D2190140", "mips-lab-image");
  await server.open(
    "rom.coe",
    "memory_initialization_radix=16;\nmemory_initialization_vector=\n2401001;",
    "mips-lab-image",
  );
  await eventually(() => [server.problems("rom.coe"), server.problems("firmware.hex")]).toEqual([
    ["3 image-digits"],
    [],
  ]);
  expect(await hints("firmware.hex")).toEqual([]);
  await server.open("code.hex", "34010005\n", "mips-lab-image");
  expect(await hints("code.hex")).toEqual(["00400000: ori $1, $0, 5"]);
  expect(await server.ask("textDocument/formatting", "firmware.hex", { options: {} })).toBeNull();
});

test("the reference is that of the program's machine, with its options", async () => {
  server = await startServer();
  await server.open("a.asm", "# machine: buaa-single\n# machine-options: delaySlot=true\nnop");
  expect(await server.askOwn("mips-lab/reference", "a.asm")).toMatchObject({
    name: "buaa-single",
    notes: expect.arrayContaining([expect.stringContaining("next is pc + 8")]),
  });
  await server.type("a.asm", "# machine: sysu\nnop");
  expect(await server.askOwn("mips-lab/reference", "a.asm")).toEqual({ error: expect.stringContaining("sysu") });
});

test("the machine and export requests", async () => {
  server = await startServer();
  await server.open("a.asm", "nop\r\nj x");
  expect(await server.askOwn("mips-lab/machine", "a.asm")).toMatchObject({ name: "mips32", named: false });
  expect(await server.askOwn("mips-lab/setMachine", "a.asm", { name: "sysu-multi" })).toMatchObject([
    { newText: "# machine: sysu-multi\r\n" },
  ]);
  expect(await server.askOwn("mips-lab/export", "a.asm", { format: "hex", segment: "text" })).toEqual({
    error: expect.stringContaining("a.asm:2:3"),
  });
  await server.type("a.asm", "# machine: sysu-multi\nhalt");
  expect(await server.askOwn("mips-lab/export", "a.asm", { format: "hex", segment: "text" })).toEqual({
    text: "fc000000\n",
  });
  await server.type("a.asm", "# machine: sysu\nhalt");
  expect(await server.askOwn("mips-lab/machine", "a.asm")).toMatchObject({
    name: "sysu",
    named: true,
    error: expect.any(String),
  });
});

test("the options setting is applied again when it changes, under the file's own comment", async () => {
  server = await startServer({}, { settings: { options: { textBase: "0x100", forwarding: true } } });
  await server.open("a.asm", "# machine: buaa-single\nori $1,$0,1");
  expect(await hints("a.asm")).toEqual(["0100: 34010001"]);
  await server.configure({ options: { textBase: "0x200" } });
  expect(await hints("a.asm")).toEqual(["0200: 34010001"]);
  await server.type("a.asm", "# machine: buaa-single\n# machine-options: textBase=0x300\nori $1,$0,1");
  expect(await server.askOwn("mips-lab/machine", "a.asm")).toMatchObject({ options: "textBase=0x00000300" });
  await server.configure({ options: { forwading: true } });
  await eventually(() => server.problems("a.asm")).toEqual(["1 machine-option"]);
  expect(await hints("a.asm")).toEqual([]);
});
