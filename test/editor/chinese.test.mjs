import { expect, test } from "vitest";
import chinese from "../../l10n/bundle.l10n.zh-cn.json";
import { textOf, useEditor } from "./fixture.mjs";

const { open } = useEditor({}, async () => ({ locale: "zh-cn" }));

const HAN = /\p{Script=Han}/u;

test("commands, hovers, the debugger's sentence and the panel follow the editor's language", async () => {
  const window = await open("loongson-multi.asm");
  await window.line("24010005").waitFor();
  await textOf(await window.hover(5, 10)).toMatch(HAN);
  await window.command("MIPS Lab: 调试此程序");
  const panel = await window.stopped();
  await textOf(panel.locator(".sentence")).toMatch(HAN);
  expect(await panel.locator(".cycle span").innerText()).toBe(chinese.Cycle);
});
