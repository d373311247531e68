import { test } from "vitest";
import { textOf, useEditor } from "./fixture.mjs";

const settings = {
  "mipsLab.machine": "cpu/my.machine.json",
  "mipsLab.options": { textBase: "0x1000", branchBase: "pc" },
};

const { open } = useEditor({
  ".vscode/settings.json": JSON.stringify(settings),
  "cpu/my.machine.json": '{"extends": "buaa-pipeline"}',
  "src/a.asm": "# machine-options:\nori $t0, $0, 1\n",
});

test("options are completed, and F5 runs the machine that the settings and the comment describe", async () => {
  const window = await open("src/a.asm");
  await window.ready("my.machine.json · textBase=0x00001000");
  await window.goTo(1, 19);
  await window.page.keyboard.type(" ");
  for (const hasText of ["forwarding", "the default"]) {
    await window.page.locator(".suggest-widget .monaco-list-row", { hasText }).waitFor();
    await window.press("ArrowDown");
    await window.press("Tab");
  }
  await window.ready("forwarding=false +1");
  const panel = await window.debug();
  await textOf(panel.locator(".stages")).toContain("00001000");
});
