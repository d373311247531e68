import { expect, test } from "vitest";
import { startServer } from "./client";

const SOURCE = "main: addu $t0, $t1, $t2\n  adddu $t0,$t1,$t2\n";

test("a client that can do little gets the plain form of each answer", async () => {
  const capabilities = { textDocument: { hover: { contentFormat: ["plaintext"] } } };
  const server = await startServer({ "a.asm": SOURCE }, { initialize: { capabilities } });
  await server.open("a.asm");
  const ask = (method: string, character: number, more = {}) =>
    server.ask<never>(`textDocument/${method}`, "a.asm", { position: { line: 0, character }, ...more });
  const { contents } = await ask("hover", 7);
  expect(contents).toMatchObject({
    kind: "plaintext",
    value: expect.stringMatching(/^addu rd, rs, rt\n[^`*\\]*\$t1 \(9\)[^`*\\]*$/),
  });
  expect(await ask("documentSymbol", 0)).toMatchObject([{ name: "main", location: { uri: server.uri("a.asm") } }]);
  const range = { start: { line: 1, character: 2 }, end: { line: 1, character: 2 } };
  expect(await ask("codeAction", 0, { range })).toMatchObject([
    { title: "Change to addu", command: "mips-lab.applyEdit" },
  ]);
  expect(JSON.stringify(await ask("signatureHelp", 12))).toContain('"parameters":[{"label":"rd"}');
  expect(JSON.stringify(await ask("completion", 8))).not.toContain("labelDetails");
  await server.stop();
});

test("initializationOptions outlive settings that do not name them", async () => {
  const initialize = { initializationOptions: { machine: "sysu-multi" } };
  const server = await startServer({ "a.asm": "nop" }, { initialize });
  await server.open("a.asm");
  await server.configure({ hints: { encoding: "off" } });
  expect(await server.askOwn("mips-lab/machine", "a.asm")).toMatchObject({ name: "sysu-multi" });
  await server.configure({ machine: "buaa-single" });
  expect(await server.askOwn("mips-lab/machine", "a.asm")).toMatchObject({ name: "buaa-single" });
  await server.stop();
});
