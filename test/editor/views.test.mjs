import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { textOf, useEditor } from "./fixture.mjs";

const BUFFER = `# machine: mips32
        .data
buffer: .space 8
total:  .word 0
        .text
        la    $a0, buffer
        li    $t0, 0x216948
        sw    $t0, 0($a0)
        lw    $t1, 0($a0)
        addu  $t2, $t1, $t1
        sw    $t2, 8($a0)
        nop
`;

const { open } = useEditor({
  "buffer.asm": BUFFER,
  "options.asm": BUFFER,
  "lab.asm": "# machine: loongson-multi\naddiu $1, $0, 1\nsll $2, $1, 4\naddu $3, $2, $1\n",
  "rom.coe":
    "; machine: loongson-multi\nmemory_initialization_radix=16;\nmemory_initialization_vector=\n24010001,\n00011100;",
});

const value = (panel, expression) => panel.locator(`[data-value="${expression}"]`);
const showTab = (page, name) => page.getByRole("tab", { name }).click();
const clipboardTypes = (window) => window.page.evaluate(async () => (await navigator.clipboard.read())[0]?.types);

test("registers and memory are read, changed and watched on a laptop's screen", async () => {
  const window = await open("buffer.asm");
  await window.page.setViewportSize({ width: 1366, height: 768 });
  await window.ready();
  await window.toggleBreakpoint(10);
  const panel = await window.debug();
  await showTab(panel, "Registers");
  await textOf(value(panel, "$t1")).toBe("00216948");
  await textOf(panel.locator(".register-grid .read")).toBe("$t1");
  await textOf(panel.locator(".register-grid .written")).toBe("$t2");
  await textOf(panel.locator(".register-grid .last-written .name")).toBe("$t1");
  expect(await panel.locator(".register-groups").evaluate((box) => box.scrollHeight - box.clientHeight)).toBe(0);
  expect(await window.page.locator(".repl").isVisible()).toBe(false);

  await value(panel, "$s0").dblclick();
  await panel.locator(".stored input").fill("nothing");
  await window.press("Enter");
  await textOf(panel.locator(".cell-bar .problem")).toContain("nothing");
  await panel.locator(".stored input").fill("$t1 + 1");
  await window.press("Enter");
  await textOf(value(panel, "$s0").locator("mark")).toBe("00216949");

  await showTab(panel, "Memory");
  await textOf(value(panel, "mem32[0x10010000]")).toBe("00216948");
  await textOf(panel.locator(".memory-string")).toBe('buffer = "Hi!"');
  await value(panel, "mem32[0x10010008]").click();
  await panel.getByRole("button", { name: "Stop on write" }).click();
  await panel.locator(".watchpoint").waitFor();
  await window.page.getByRole("button", { name: "Continue" }).click();
  await textOf(value(panel, "mem32[0x10010008]").locator("mark")).toBe("0042d290");
  expect(await panel.locator(".sentence").getAttribute("data-status")).toBe("stopped");

  await value(panel, "mem32[0x10010000]").click();
  await panel.getByRole("button", { name: "Who wrote it?" }).click();
  await textOf(value(panel, "mem32[0x10010008]")).toBe("00000000");
  await panel.getByRole("textbox", { name: "Address, label" }).fill("$sp");
  await window.press("Enter");
  await textOf(panel.locator(".memory-row:has(.pointee) .address")).toBe("7fffeff8");
  await showTab(panel, "CPU");
  await window.command("Remove All Breakpoints");
});

test("the waveform is read and clicked, and its figures reach the clipboard and files", async () => {
  const window = await open("lab.asm");
  const panel = await window.debug();
  await window.goToCycle(12);
  await panel.getByRole("button", { name: "stage by stage" }).click();
  await expect.poll(() => clipboardTypes(window)).toEqual(expect.arrayContaining(["text/html", "text/plain"]));
  expect(await window.page.evaluate(() => navigator.clipboard.readText())).toContain(
    "| mem_result | [63:32] | 00000010 |",
  );

  await panel.getByRole("button", { name: "Show the waveform" }).click();
  const page = await window.webview("timing");
  await textOf(page.locator('.names [data-signal="rf_wdata"] .value')).toBe("00000010");
  expect(await page.locator('[data-wave="MEM_WB_bus_r"] title').allTextContents()).toContain(
    "MEM_WB_bus_r = 220000001000000004",
  );
  await page.locator('.numbers [data-cycle="10"]').click({ position: { x: 3, y: 3 } });
  await window.atCycle(10);
  await page.getByRole("button", { name: "Choose signals" }).click();
  await page.getByRole("textbox", { name: "A signal" }).fill("ID_EXE.operand1");
  await page.getByRole("checkbox").waitFor();
  await window.press("Enter");
  await textOf(page.locator('.names [data-signal="ID_EXE.operand1"] .value')).toBe("00000004");

  await page.getByRole("button", { name: "Export this figure" }).click();
  await page.getByRole("textbox", { name: "First cycle" }).fill("7");
  await page.getByRole("button", { name: "Copy" }).click();
  await expect.poll(() => clipboardTypes(window)).toEqual(["image/png"]);
  const saved = async (format) => {
    const name = `lab-waveform-7-12.${format.toLowerCase()}`;
    await page.getByRole("button", { name: `Save as ${format}` }).click();
    await window.acceptDialog(name);
    await expect.poll(() => existsSync(path.join(window.folder, name))).toBe(true);
    return readFileSync(path.join(window.folder, name), "latin1");
  };
  expect(await saved("PNG")).toMatch(/^\x89PNG/);
  await page.getByRole("button", { name: "Export this figure" }).click();
  await page.getByRole("textbox", { name: "First cycle" }).fill("7");
  expect(await saved("SVG")).toContain("ID_EXE.operand1 = 00000004");
  await window.page.locator(".tab", { hasText: "Timing and Waveform" }).click({ button: "middle" });
});

test("a switch changes forwarding and restarts, with the old counts beside the new", async () => {
  const window = await open("options.asm");
  await window.ready();
  await window.press("F5");
  const panel = await window.webview();
  await textOf(panel.locator(".totals")).toMatch(/ 14 .* 9 /);
  await panel.locator(".counts > button").click();
  await panel.getByRole("switch", { name: "Forwarding" }).click();
  await textOf(window.source).toContain("machine-options: forwarding=false");
  await textOf(panel.locator(".previous-run")).toContain("14 cycles, CPI 1.56");
  await textOf(panel.locator(".totals")).toMatch(/ 23 .* 9 /);
  await panel.locator(".counts > button").click();
});

test("New File offers a program, Run leaves the registers, and an image shows its instructions", async () => {
  const window = await open("rom.coe");
  await window.ready("loongson-multi");
  await textOf(window.line("00011100")).toContain("sll $2, $1, 4");

  await window.openFile("buffer.asm");
  await window.command("MIPS Lab: Run This Program");
  const panel = await window.webview();
  await textOf(panel.locator(".cell-bar")).toContain("debug with F5");
  await window.page.locator(".sidebar .codicon-debug-stop").waitFor({ state: "hidden" });
  await textOf(value(panel, "$t2")).toBe("0042d290");
  await showTab(panel, "Memory");
  await textOf(value(panel, "mem32[0x10010008]")).toBe("0042d290");

  await window.command("Create: New File...");
  // Typed text would become the name of a plain new file, which is then the first entry.
  await window.page.getByPlaceholder("Select File Type").waitFor();
  await window.pick("MIPS Program", "");
  await textOf(window.source).toContain("Hello, MIPS!");
});
