// Places where the editor could show something false with confidence.
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { textOf, useEditor } from "./fixture.mjs";

const { open } = useEditor({
  "edit.asm": "# machine: loongson-multi\naddiu $t0,$0,1\naddiu $t1,$0,2\naddiu $t2,$0,3\naddiu $t3,$0,4\n",
  "away.asm": "# machine: loongson-multi\n.data\nv: .word 5,3,8\n.text\naddiu $1,$0,7\nsll $2,$1,4\nj 0x70\n",
  "return.asm": "main: jal f\njr $ra\nf: sw $ra,0($sp)\nlw $ra,-4($sp)\njr $ra\n",
  "loop.asm": "li $t1,4\nloop: addiu $t1,$t1,-1\nbnez $t1,loop\n",
  "rom.hex": "// machine: loongson-multi\n24010001\n24020002\n",
  "advice.asm": "nxor $3,$1,$2\n",
  "table.asm": "# machine: loongson-multi\n00H\taddiu $1,$0,#1\t24010001\n04H\tsll $2,$1,#4\t00011140\n",
  "bad.machine.json": '{"extends": "mips32", "instructions": {"addu": {"opcode": "11"}}}',
  "lost.asm": '.include "absent.asm"\n',
});

/** Set MIPS_LAB_PICTURES to a folder to see each scene. */
async function picture(window, name) {
  if (process.env.MIPS_LAB_PICTURES) await window.screenshot(path.join(process.env.MIPS_LAB_PICTURES, `${name}.png`));
}

async function highlightedLine(window) {
  const box = await window.page.locator(".debug-top-stack-frame-line").boundingBox();
  return window.source
    .locator(".view-line")
    .evaluateAll(
      (lines, y) =>
        lines.find((line) => Math.abs(line.getBoundingClientRect().y - y) < 3)?.textContent.replace(/\s/g, " "),
      box?.y,
    );
}

async function watch(window, expression) {
  await window.page.locator(".pane-header", { hasText: "Watch" }).hover();
  await window.page.getByRole("button", { name: "Add Expression" }).click();
  await window.page.keyboard.insertText(expression);
  await window.press("Enter");
}

const toast = (window) => window.page.locator(".notification-list-item-message");
const frames = (window) => window.page.locator(".debug-call-stack .monaco-list-row");

test("after an edit the highlight and the breakpoints stay on their instructions, and Restart is offered", async () => {
  const window = await open("edit.asm");
  await window.ready("loongson-multi");
  await window.toggleBreakpoint(3);
  await window.toggleBreakpoint(5);
  const panel = await window.debug();
  await window.goTo(2);
  await window.page.keyboard.insertText("# one\nnop\n");
  await textOf(toast(window)).toContain("edit.asm has changed");
  await window.press("ControlOrMeta+S");
  await expect.poll(() => highlightedLine(window)).toContain("$t1");
  await window.press("F5");
  await window.atCycle(19);
  await expect.poll(() => highlightedLine(window)).toContain("$t3");
  await picture(window, "edited");
  await window.page.locator(".notification-list-item .monaco-button", { hasText: "Restart" }).click();
  await window.atCycle(13);
  await textOf(panel.locator("header")).not.toContain("has changed");

  await window.command("MIPS Lab: Choose Number Format");
  await window.pick("Signed decimal");
  await window.stopDebugging();
  await window.debug();
  await textOf(window.page.locator(".debug-variables")).toMatch(/\$t0 = 1 /);
  await window.command("Remove All Breakpoints");
});

test("a jump out of the program stops, and the course's names work in watches there and beyond", async () => {
  const window = await open("away.asm");
  const panel = await window.debug();
  await window.press("F5");
  await window.atCycle(15);
  await expect.poll(() => highlightedLine(window)).toContain("j 0x70");
  await textOf(panel.locator(".totals")).toContain("CPI 6.00");
  for (const expression of ["v[2]", "PC", "ID_EXE_bus_r[137:106]", "IF_over"]) await watch(window, expression);
  const watches = window.page.locator(".debug-watch");
  await textOf(watches).toMatch(/v\[2\] = [0x]*8 .*PC = .*8.*106\] = [0x]*4 .*IF_over = 1/);
  await picture(window, "stray-jump");
  await window.goToCycle(30);
  await textOf(frames(window)).toContain("0x00000078, outside the program");
  await textOf(window.page.locator(".debug-variables")).toContain("pc = 0x00000078");
  await window.page.locator(".repl-input-wrapper .monaco-editor").click();
  await window.page.keyboard.insertText("pc = 4 ");
  await window.press("Enter");
  await expect.poll(() => highlightedLine(window)).toContain("sll");
  await window.command("Add Function Breakpoint");
  await window.page.locator(".debug-breakpoints input[type=text]").fill("pc == 0x8");
  await window.press("Enter");
  await window.press("F5");
  await window.atCycle(36);
  await window.command("Remove All Breakpoints");
});

test("a lost return address is a fault, and an ended run shows the cycles that it took", async () => {
  const window = await open("return.asm");
  await window.debug();
  await textOf(window.page.locator(".exception-widget")).toContain("f should return to 0x00400004");
  await picture(window, "lost-return");
  await window.stopDebugging();
  await window.openFile("loop.asm");
  await textOf(await window.hover(2, 8)).toContain("$t1 (9)");
  const panel = await window.debug();
  const cycles = await panel.locator(".cycle input").inputValue();
  await textOf(panel.locator(".totals")).toContain(`Cycles done ${cycles} `);
  await textOf(window.page.locator(".debug-variables")).toContain("pc = 0x0040000c");
  await picture(window, "ended");
});

test("an image's disassembly has no blank rows, and is new after a restart", async () => {
  const window = await open("rom.hex");
  await window.debug();
  writeFileSync(path.join(window.folder, "rom.hex"), "// machine: loongson-multi\n24070077\n24020002\n");
  await textOf(toast(window)).toContain("rom.hex has changed");
  await window.page.locator(".notification-list-item .monaco-button", { hasText: "Restart" }).click();
  await window.line("24070077").waitFor();
  await window.contextMenu(frames(window).first(), "Open Disassembly View");
  await textOf(window.page.locator(".disassembly-view, .editor-instance .monaco-table")).toMatch(
    /addiu \$7.*addiu \$2/,
  );
  await picture(window, "disassembly");
});

test("advice leads the right way, and is given once", async () => {
  const window = await open("advice.asm");
  const fix = async (line, title) => {
    await window.page.locator(".squiggly-error").first().waitFor({ state: "attached" });
    await window.goTo(line, 2);
    await textOf(await window.quickFix()).toContain(title);
    await picture(window, `fix-${line}`);
    await window.press("Enter");
  };
  await fix(1, "Use the machine loongson-multi-ext");
  await window.ready("loongson-multi-ext");
  await window.openFile("table.asm");
  await fix(2, "into a comment");
  await window.page.locator(".squiggly-warning").waitFor({ state: "attached" });
  await window.press("ControlOrMeta+S");
  await expect.poll(() => readFileSync(path.join(window.folder, "table.asm"), "utf8")).toContain("sll $2,$1,#4  # 04H");
  await window.openFile("bad.machine.json");
  await expect.poll(async () => (await window.hover(1, 5)).innerText({ timeout: 5000 })).toMatch(/built-in/i);
  expect(await window.source.locator(".squiggly-error, .squiggly-warning").count()).toBe(1);
  await window.openFile("lost.asm");
  await window.press("F5");
  await textOf(toast(window)).toContain("Cannot read absent.asm");
  await window.page.locator(".sidebar .codicon-debug-stop").waitFor({ state: "hidden" });
});
