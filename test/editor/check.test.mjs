import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { root } from "../../scripts/processes.mjs";
import { textOf, useEditor } from "./fixture.mjs";

const RIGHT = readFileSync(path.join(root, "examples/verilog/cpu.v"), "utf8");
// No one change mends this ori, so the tests that need it are skipped.
const SIGNED = "{{16{imm[15]}}, imm}";
const FAULTY = RIGHT.replace("rs_value | operand", `(rs_value | ${SIGNED}) | (rs_value | ${SIGNED})`);
const TYPO = RIGHT.replace("wire ALUSrc ", "wire wire ALUSrc ");

const TEXTBOOK = ["cpu.v", "core.v"]
  .map((name) => readFileSync(path.join(root, "test/hardware/cpus/textbook", name), "utf8"))
  .join("");

const { open } = useEditor({
  "a.asm": "nop\n",
  "我的 CPU/cpu.v": FAULTY,
  "typo/cpu.v": TYPO,
  "slow/cpu.v": RIGHT.replace(
    "// Next instruction",
    "integer i, n; always @(posedge clk) for (i = 0; i < 100000; i = i + 1) n = n + i;",
  ),
  "link/cpu.v": RIGHT.replace("jal ? PC4 :", "jal ? PC :"),
  "saved/mine.v": RIGHT,
  "textbook/all.v": TEXTBOOK,
  "idle/idle.v": TEXTBOOK.replace("rf[destination] <= written", ""),
});

const toast = ({ page }, text) => page.locator(".notification-toast", { hasText: text });
const oriTest = ({ page }, state) =>
  page.locator(`.test-explorer [role=treeitem][aria-label*="(${state})"]`, { hasText: /^\s*ori/ });

async function check(window, folder) {
  await window.ready();
  await window.command("View: Show Explorer");
  await window.contextMenu(window.page.locator(".explorer-item", { hasText: folder }), "Check My CPU");
}

async function act(row, action) {
  await row.hover();
  await row.getByRole("button", { name: action }).click();
}

test("from a folder to the stopped debugger, and to a pass after the fix", async () => {
  const window = await open("a.asm");
  writeFileSync(path.join(window.folder, "我的 CPU/cpu.v"), FAULTY);
  await check(window, "我的 CPU");
  await toast(window, "1 bug: ori.").waitFor();
  await textOf(window.page.locator(".test-explorer [role=treeitem]", { hasText: "我的 CPU" })).toContain("not run");

  await act(oriTest(window, "Failed"), "Debug Test");
  const panel = await window.stopped();
  await textOf(panel.locator("main")).toMatch(/should get 0000\w{4}, but gets ffff\w{4}/);
  await textOf(window.page.locator(".tab.active")).toContain("fault-1.asm");
  await window.atCycle(1);

  writeFileSync(path.join(window.folder, "我的 CPU/cpu.v"), RIGHT);
  await window.command("Testing: Focus on Test Explorer View");
  await act(oriTest(window, "Failed"), "Run Test");
  await textOf(oriTest(window, "Passed")).toMatch(/^ ?ori ?$/);
  // The tests that were skipped for it have run too.
  await textOf(window.page.locator(".test-explorer [role=treeitem]", { hasText: "我的 CPU" })).not.toContain("not run");
  expect(await window.page.locator('.test-explorer [role=treeitem][aria-label*="(Skipped)"]').count()).toBe(0);
  // The old fault is no longer shown.
  await panel.locator("main.idle").waitFor();

  await check(window, "我的 CPU");
  await textOf(toast(window, "No difference in")).toMatch(
    /\d+ register writes and \d+ stores\. All 11 instructions work\. Covered/,
  );

  writeFileSync(path.join(window.folder, "我的 CPU/cpu.v"), TYPO);
  await check(window, "我的 CPU");
  await oriTest(window, "Skipped").waitFor();
  await window.command("Notifications: Clear All Notifications");
  await window.contextMenu(
    window.page.locator(".test-explorer [role=treeitem]", { hasText: "我的 CPU" }),
    "Remove This CPU",
  );
});

test("a CPU of no course is checked with no question, and its machine then encodes a program", async () => {
  const window = await open("a.asm");
  await check(window, "textbook");
  await toast(window, "10 instructions work").getByRole("button", { name: "Save as Machine File" }).click();
  await window.acceptDialog("my-cpu.machine.json");
  await toast(window, "on this machine").getByRole("button", { name: "Use This Machine" }).click();
  await window.openFile("a.asm");
  await window.line("# machine: textbook/my-cpu.machine.json").waitFor();
  await window.command("File: Revert File");
});

test("a CPU that does not start offers its wiring, with help for each key", async () => {
  const window = await open("a.asm");
  await check(window, "idle");
  await toast(window, "does not run a short program").getByRole("button", { name: "Correct the Wiring" }).click();
  await window.line('"top": "computer"').waitFor();
  await expect.poll(async () => (await window.hover(4, 5)).textContent()).toContain("The clock's port");
});

test("a check that would take long is cancelled from the Testing view", async () => {
  const window = await open("a.asm");
  await check(window, "slow");
  const cancel = window.page.locator(".sidebar").getByRole("button", { name: "Cancel Test Run" });
  await cancel.click();
  await cancel.waitFor({ state: "hidden" });
  await window.command("Test: Show Output");
  await textOf(window.page.locator(".panel .xterm-rows")).toContain("The check was interrupted.");
});

test("errors in the Verilog are in Problems, at their lines", async () => {
  const window = await open("a.asm");
  await check(window, "typo");
  await toast(window, "Expected a name here").getByRole("button", { name: "Show Problems" }).click();
  const line = RIGHT.split("\n").findIndex((text) => text.includes("wire ALUSrc ")) + 1;
  await textOf(window.page.locator(".markers-panel")).toMatch(new RegExp(`cpu\\.v.*Expected a name here.*Ln ${line},`));
});

test("the line of a bug is marked, and its fix is previewed, applied and checked with one key", async () => {
  const window = await open("a.asm");
  const { page } = window;
  const marks = page.locator(".editor-instance .squiggly-error");
  const line = RIGHT.split("\n").findIndex((text) => text.includes("wire [31:0] written")) + 1;
  await check(window, "link");
  await toast(window, `Look at cpu.v:${line}.`).waitFor();
  await textOf(await window.hover(line, 10)).toMatch(
    /Bug 1: jal In cycle \d+, written is .*passes all \d+ tests.*fault-1\.asm/,
  );

  // The mark follows its line, and nothing is changed unasked.
  await window.goTo(1);
  await window.press("Enter");
  await window.goTo(line + 1, 10);
  await window.quickFix();
  await window.press("Enter");
  await page
    .locator(".monaco-diff-editor .view-line", { hasText: /jal.\?.PC4.:/ })
    .first()
    .waitFor();
  expect(readFileSync(path.join(window.folder, "link/cpu.v"), "utf8")).toContain("jal ? PC :");
  await toast(window, "Make this change").getByRole("button", { name: "Apply" }).click();
  await expect.poll(() => marks.count()).toBe(0);

  await window.goTo(line + 1);
  await window.press("F7");
  await toast(window, "link: No difference in").waitFor();
  expect(readFileSync(path.join(window.folder, "link/cpu.v"), "utf8")).toBe(`\n${RIGHT}`);
});

test("with the setting, saving a file checks its CPU again", async () => {
  const window = await open("a.asm");
  await check(window, "saved");
  await toast(window, "saved: No difference in").waitFor();
  await window.openFile("saved/mine.v");
  await window.goTo(RIGHT.split("\n").indexOf("`ifdef FAULT") + 1, 4);
  await window.page.keyboard.type("n");
  mkdirSync(path.join(window.folder, ".vscode"), { recursive: true });
  const settings = path.join(window.folder, ".vscode/settings.json");
  writeFileSync(settings, '{ "mipsLab.check.onSave": true }');
  // The editor notices a new setting only after a while.
  await expect
    .poll(
      async () => {
        await window.command("File: Save without Formatting");
        return toast(window, "saved: 1 bug: ori.")
          .waitFor({ timeout: 20_000 })
          .then(
            () => true,
            () => false,
          );
      },
      { timeout: 90_000 },
    )
    .toBe(true);
  rmSync(settings);
});

test("a test program is generated for the chosen instructions", async () => {
  const window = await open("a.asm");
  await window.command("MIPS Lab: Generate Test Program");
  await window.pick("buaa-pipeline");
  await window.pick("P5, from 2022");
  await window.pick("A branch tests a loaded value");
  await window.ready("buaa-pipeline");
  await expect.poll(() => window.line("A test program, from seed").count()).toBe(1);
});
