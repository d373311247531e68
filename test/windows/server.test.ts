import assert from "node:assert/strict";
import path from "node:path";
import { describe, test, type TestContext } from "node:test";
import type { InlayHint, Location, WorkspaceEdit } from "vscode-languageserver";
import { URI } from "vscode-uri";
import { decodeText } from "../../core/base/text";
import { startServer } from "../server/client";
import { folderWith, LAB } from "./support";

const EVERYTHING = { range: { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } } };

async function serverFor(context: TestContext, folders: string[], settings = {}) {
  // As VS Code writes them: file:///c%3A/...
  const workspaceFolders = folders.map((folder) => ({ uri: URI.file(folder).toString(), name: "lab" }));
  const server = await startServer({}, { settings, initialize: { workspaceFolders } });
  context.after(() => server.stop());
  const hints = async (file: string) =>
    (await server.ask<InlayHint[]>("textDocument/inlayHint", file, EVERYTHING)).map(({ label }) =>
      (label as string).trim(),
    );
  return { ...server, hints };
}

void describe("the language server", () => {
  void test("an include is read with its closed program, and a rename reaches both", async (context) => {
    const folder = folderWith(LAB);
    const [main, part] = ["主 程序.asm", "lib\\part.asm"].map((name) => path.join(folder, name));
    const server = await serverFor(context, [folder]);
    await server.open(part, LAB["lib/part.asm"]);
    assert.deepEqual(await server.hints(part), ["0004: 24220002", "0008: 1001fffe"]);
    const position = { line: 1, character: 13 };
    const edit = await server.ask<WorkspaceEdit>("textDocument/rename", part, { position, newName: "top" });
    assert.deepEqual(Object.keys(edit.changes ?? {}).sort(), [server.uri(part), URI.file(main).toString()].sort());
  });

  void test("an open include wins over the disk, however the program spells its path", async (context) => {
    const folder = folderWith(LAB);
    const [main, part] = ["主 程序.asm", "lib\\part.asm"].map((name) => path.join(folder, name));
    const server = await serverFor(context, [folder]);
    await server.open(part, "nop\r\nunsaved: nop");
    await server.open(main, `${decodeText(Buffer.from(LAB["主 程序.asm"], "latin1"))}j unsaved`);
    const position = { line: 3, character: 4 };
    const { uri, range } = await server.ask<Location>("textDocument/definition", main, { position });
    assert.deepEqual([uri, range.start.line], [server.uri(part), 1]);
  });

  void test("with folders on two drives, each has its own machine file", async (context) => {
    const folders = [
      folderWith({ "my.machine.json": '{"extends": "loongson-multi"}' }),
      folderWith({ "my.machine.json": '{"extends": "sysu-multi"}' }, "D:"),
    ];
    const server = await serverFor(context, folders, { machine: "my.machine.json" });
    const programs = folders.map((folder) => path.join(folder, "src", "a.asm"));
    for (const program of programs) await server.open(program, "addiu $1, $0, 1");
    assert.deepEqual(await Promise.all(programs.map(server.hints)), [["0000: 24010001"], ["0000: 08010001"]]);
  });
});
