import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { textOf, useEditor } from "./fixture.mjs";

const LOAD_USE = "lw $t0, 0($sp)\naddu $t1, $t0, $t0\n";

const editor = useEditor({
  "lab.asm": "# machine: loongson-multi\naddiu $1, $0, 1\nsll $2, $1, 4\naddu $3, $2, $1\n",
  "endless.asm": "# machine: loongson-multi\nloop: addiu $1, $1, 1\nj loop\n",
  "first.asm": LOAD_USE,
  "second.asm": LOAD_USE,
  "double.asm": "li $v0, 5\nsyscall\naddu $a0, $v0, $v0\nli $v0, 1\nsyscall\n",
});

async function open(file) {
  const window = await editor.openAnew(file);
  await window.page.setViewportSize({ width: 1366, height: 768 });
  await window.ready();
  return window;
}

const click = (page, name) => page.getByRole("button", { name }).click();
const closeTab = (window, hasText) => window.page.locator(".tab", { hasText }).click({ button: "middle" });

test("a watchpoint is listed with the breakpoints, outlives its run, and answers in the panel", async () => {
  const window = await open("lab.asm");
  const panel = await window.debug();
  await panel.getByRole("tab", { name: "Registers" }).click();
  await panel.locator('[data-value="$2"]').click();
  await panel.getByRole("button", { name: "Stop on write" }).dblclick();
  const listed = window.page.locator(".debug-breakpoints .monaco-list-row", { hasText: "watch $2" });
  await listed.waitFor();
  await window.stopDebugging();
  await window.openFile("lab.asm");
  await window.debug();
  await window.atCycle(1);
  await window.press("F5");
  await textOf(panel.locator(".notices")).toContain('Cycle 12: "sll $2, $1, 4" at 0x00000004 wrote $2');
  await click(panel, "Go to cycle 12");
  await textOf(panel.locator(".sentence")).toBe("sll writes 0x00000010 to $2.");

  await panel.locator('[data-value="$1"]').click();
  await click(panel, "Who wrote it?");
  await textOf(panel.locator(".notices")).toContain('Cycle 6: "addiu $1, $0, 1"');
  await listed.getByRole("checkbox").uncheck();
  await panel.locator(".watchpoint").waitFor({ state: "detached" });

  // With the panel closed, the answer is in the Debug Console, which opens for it.
  await listed.getByRole("checkbox").check();
  await closeTab(window, "CPU:");
  await expect.poll(() => panel.isDetached()).toBe(true);
  await click(window.page, "Continue");
  await textOf(window.page.locator(".repl .value")).toContain("wrote $2");
});

test("a double click on Forwarding changes it once, and its counts stay with their program", async () => {
  const window = await open("first.asm");
  await window.press("F5");
  const panel = await window.webview();
  await textOf(panel.locator(".totals")).toContain("Cycles done 7 ");
  await panel.locator(".counts > button").click();
  await panel.getByRole("switch", { name: "Forwarding" }).dblclick();
  await textOf(panel.locator(".totals")).toContain("Cycles done 8 ");
  await textOf(panel.locator(".previous-run")).toContain("7 cycles");
  expect(readFileSync(path.join(window.folder, "first.asm"), "utf8")).toContain("forwarding=false");
  expect(await window.page.locator(".notification-toast").count()).toBe(0);

  await window.stopDebugging();
  await window.openFile("second.asm");
  await window.press("F5");
  await textOf(panel.locator(".totals")).toContain("Cycles done 7 ");
  expect(await panel.locator(".previous-run").count()).toBe(0);
});

test("a mistyped input is clicked, and typed again", async () => {
  const window = await open("double.asm");
  await window.press("F5");
  const panel = await window.webview();
  const answer = async (line) => {
    await panel.locator(".sentence[data-status=input]").waitFor();
    await window.page.locator(".repl-input-wrapper .monaco-editor.focused").waitFor();
    await window.page.keyboard.type(`${line}\n`);
  };
  await answer("2l");
  await panel.locator(".sentence[data-status=fault]").waitFor();
  await click(panel, "2l");
  await answer("21");
  await panel.locator(".sentence[data-status=ended]").waitFor();
  await textOf(window.page.locator(".repl .value")).toMatch(/\b42\b/);
  await textOf(panel.locator(".typed-line")).toBe("21");
});

test("the waveform keeps its signals, has room beside the datapath, and refuses a picture that is too long", async () => {
  const window = await open("endless.asm");
  const panel = await window.debug();
  await window.goToCycle(5000);
  await panel.getByRole("button", { name: "Show the waveform" }).dblclick();
  let page = await window.webview("timing");
  await click(page, "Choose signals");
  await page.getByRole("textbox", { name: "A signal" }).fill("ID_EXE.operand1");
  await page.getByRole("checkbox").check();
  await page.locator('.names [data-signal="ID_EXE.operand1"]').waitFor();
  await closeTab(window, "Timing and Waveform");
  await expect.poll(() => page.isDetached()).toBe(true);
  await click(panel, "Show the waveform");
  page = await window.webview("timing");
  await page.locator('.names [data-signal="ID_EXE.operand1"]').waitFor();

  await click(page, "Export this figure");
  await page.getByRole("textbox", { name: "First cycle" }).fill("1");
  await click(page, "Copy");
  await textOf(page.locator(".export .problem")).toMatch(/^A picture holds only about \d+ of these cycles/);

  await click(panel, "Show the datapath");
  await window.webview("datapath");
  await window.page.locator(".part.sidebar").waitFor({ state: "hidden" });
  await expect.poll(async () => (await window.source.boundingBox()).width).toBeGreaterThan(540);
  await expect.poll(() => page.locator(".numbers [data-cycle]").count()).toBeGreaterThanOrEqual(5);
  await closeTab(window, "Datapath");
  await window.page.locator(".part.sidebar").waitFor();
});

test("a datapath that is exported after the last cycle says so, in its name and its caption", async () => {
  const window = await open("lab.asm");
  const panel = await window.debug();
  await click(panel, "Show the datapath");
  const datapath = await window.webview("datapath");
  await datapath.locator(".cycle input").fill("99");
  await window.press("Enter");
  await textOf(datapath.locator(".cycle")).toBe("After cycle");
  await window.atCycle(18, "datapath");
  await click(datapath, "Export this figure");
  await click(datapath, "Save as SVG");
  await window.acceptDialog("lab-datapath-after-18.svg");
  const saved = path.join(window.folder, "lab-datapath-after-18.svg");
  await expect.poll(() => existsSync(saved)).toBe(true);
  expect(readFileSync(saved, "utf8")).toContain("loongson-multi, after cycle 18:");
});
