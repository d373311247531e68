// Follows the guide from top to bottom in each language, with only the packaged extension and an empty folder.
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { buildTerminal } from "../../scripts/browser-editor.mjs";
import { LANGUAGE_SUFFIXES } from "../../scripts/guide.mjs";
import { pictureFailure, textOf } from "./fixture.mjs";
import { GuideReader } from "./guide-reader.mjs";
import { startEditor } from "./harness.mjs";

const SETTINGS = {
  // A student has no Node on the PATH.
  "terminal.integrated.env.linux": { PATH: "/nothing" },
  "terminal.integrated.profiles.linux": { plain: { path: "/bin/sh" } },
  "terminal.integrated.defaultProfile.linux": "plain",
};

const READINGS = ["desktop", "web"].flatMap((host) => LANGUAGE_SUFFIXES.map((suffix) => [suffix, host]));

describe.each(READINGS)("guide%s.md in the %s host", (suffix, host) => {
  const web = host === "web";
  let editor;
  beforeAll(async () => {
    if (!web) buildTerminal();
    editor = await startEditor({ web });
  });
  afterAll(() => editor?.close());

  const reader = new GuideReader(suffix);
  const start = () => reader.start(editor, { width: 1366, height: 768, settings: SETTINGS });
  afterEach(async ({ task }) => {
    if (task.result?.state === "fail") await pictureFailure(reader.window, task);
    await reader.window?.close();
  });

  test("a first program is stepped, drawn and given a new instruction", async () => {
    const window = await start();
    const panel = await reader.runToEnd();
    await reader.click(panel, "Registers", "tab");
    await textOf(panel.locator('[data-value="$2"]')).toBe("00000006");
    await panel.locator('[data-value="$2"]').click();
    await reader.click(panel, "Who wrote it?");
    // Two lines and two turns of the loop come first: 2 * 6 + 2 * (6 + 6 + 3) cycles. WB is the sixth of addu.
    await window.atCycle(48);

    await reader.click(await reader.openExport(), "Copy");
    await expect
      .poll(() => window.page.evaluate(async () => (await navigator.clipboard.read())[0]?.types))
      .toEqual(["image/png"]);
    await window.command("Debug: Stop");

    await reader.addInstruction();
    await reader.run("showReference");
    const reference = await window.webview("reference");
    await textOf(reference.locator("article", { hasText: "nand" })).toMatch(/31:26 000000 .* 5:0 101100/);
  });

  test("the example CPU is checked in the editor, and in a desktop's terminal", async () => {
    const window = await start();
    await reader.checkFaultyExample();
    await textOf((await reader.debugFault()).locator("main")).toMatch(/0000\w{4}.*ffff\w{4}/);
    await window.command("Debug: Stop");
    if (web) return;
    await window.command("Terminal: Create New Terminal");
    const terminal = window.page.locator(".xterm-rows");
    await textOf(terminal).toMatch(/[$#]/);
    await window.page.keyboard.type(`${reader.code.command.trim()}; echo "exit $?"\n`);
    await textOf(terminal).toMatch(/ori.*exit 1/);
  });

  test("the guide opens with its pictures, and so does the walkthrough", async () => {
    const window = await start();
    const widthsIn = async (selector) => {
      const frame = await window.frameWith(selector);
      return frame.locator("img").evaluateAll((pictures) => pictures.map(({ naturalWidth }) => naturalWidth > 0));
    };
    await reader.run("openGuide");
    await expect.poll(() => widthsIn(`.markdown-body img[src$="check${suffix}.png"]`)).toEqual(Array(5).fill(true));
    // The program is now behind the guide.
    await window.press("F5");
    await window.stopped();
    await window.command("Debug: Stop");
    await window.command("View: Close All Editors");
    await window.command("Welcome: Open Walkthrough");
    await window.pick("MIPS Lab");
    await expect.poll(() => widthsIn(`img[src$="write${suffix}.png"]`)).toEqual([true]);
  });
});
