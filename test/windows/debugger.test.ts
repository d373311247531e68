import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { describe, test, type TestContext } from "node:test";
import { DapClient } from "../support/dap-client.mjs";
import { asEditorSpells, folderWith, LAB } from "./support";

async function launched(context: TestContext, attributes: object): Promise<DapClient> {
  const client = new DapClient();
  context.after(() => client.close());
  await client.launch(attributes);
  return client;
}

void describe("the debug adapter", () => {
  void test("a breakpoint in an include stops, however its path is spelled", async (context) => {
    const folder = folderWith(LAB);
    const part = asEditorSpells(path.join(folder, "lib", "part.asm"));
    const client = await launched(context, { program: path.join(folder, "主 程序.asm") });
    const { breakpoints } = await client.request("setBreakpoints", {
      source: { path: part },
      breakpoints: [{ line: 2 }],
    });
    assert.equal(breakpoints[0].verified, true);
    assert.equal((await client.move("configurationDone")).body.reason, "breakpoint");
    const [{ source, line }] = (await client.request("stackTrace")).stackFrames;
    assert.deepEqual([source.path.toLowerCase(), line], [part.toLowerCase(), 2]);
    assert.match(await client.evaluate("$2"), /^(3|0x0*3)\b/);
  });

  void test("unsaved text is run, under the editor's spelling of its path", async (context) => {
    const folder = folderWith(LAB, "D:");
    const documents = { [asEditorSpells(path.join(folder, "lib", "part.asm"))]: "addiu $2, $0, 7" };
    const client = await launched(context, { program: path.join(folder, "主 程序.asm"), documents, stopAtEnd: true });
    await client.move("configurationDone");
    assert.match(await client.evaluate("$2"), /^(7|0x0*7)\b/);
  });

  void test("a program writes beside itself, and not on another drive", async (context) => {
    const open = (name: string) => `.data\nf: .asciiz "${name}"\n.text\nla $a0, f\nli $a1, 1\nli $v0, 13\nsyscall\n`;
    const folder = folderWith({ "a.asm": open("out\\\\made.txt"), "b.asm": open("D:\\\\made.txt"), "out/.keep": "" });
    const outputs: string[] = [];
    for (const name of ["a.asm", "b.asm"]) {
      const client = await launched(context, { program: path.join(folder, name) });
      await client.move("configurationDone");
      outputs.push(JSON.stringify(client.messages));
    }
    assert.deepEqual([path.join(folder, "out", "made.txt"), "D:\\made.txt"].map(fs.existsSync), [true, false]);
    assert.match(outputs[1], /outside its own folder/);
  });
});
