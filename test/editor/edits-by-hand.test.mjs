import { test } from "vitest";
import { textOf, useEditor } from "./fixture.mjs";

const editor = useEditor({
  "five.asm": "# machine: buaa-pipeline\nori $1, $0, 5\nori $2, $0, 7\nnop\nnop\naddu $3, $1, $2\nnop\n",
  "kit.asm": `# machine: loongson-pipeline
.text 0x34
addiu $1, $0, 1
nop
nop
addu $2, $1, $1
addu $3, $1, $0
sw $3, 8($0)
nop
`,
});

/** Debugs to the first of the breakpoints, and shows the registers. */
async function stopAt(file, ...lines) {
  const window = await editor.openAnew(file);
  await window.page.setViewportSize({ width: 1366, height: 768 });
  await window.ready();
  for (const line of lines) await window.toggleBreakpoint(line);
  const panel = await window.debug();
  await panel.getByRole("tab", { name: "Registers" }).click();
  return { window, panel };
}

const register = (panel, name) => panel.locator(`[data-value="${name}"]`);

async function change(panel, name, value) {
  await register(panel, name).dblclick();
  const input = panel.getByRole("textbox", { name: `${name} (` });
  await input.fill(`${value}`);
  await input.press("Enter");
  await textOf(register(panel, name)).toBe(value.toString(16).padStart(8, "0"));
}

test("on a five-stage pipeline, Who wrote it? finds an edit, and then the cycle in which rf_wen is 1", async () => {
  const { window, panel } = await stopAt("five.asm", 6);
  await window.atCycle(8);
  await change(panel, "$2", 9);
  await textOf(panel.locator(".register-marks")).toContain("Last write your change");
  await window.goToCycle(9);
  await textOf(register(panel, "$3")).toBe("0000000e");

  const whoWroteIt = panel.getByRole("button", { name: "Who wrote it?" });
  await whoWroteIt.click();
  await textOf(panel.locator(".notices")).toContain("Cycle 8: you changed $2: 0x00000007 → 0x00000009.");
  await whoWroteIt.click();
  await textOf(panel.locator(".notices")).toContain('Cycle 6: "ori $2, $0, 7"');
  await window.atCycle(6);
  await textOf(panel.locator(".sentence")).toContain("writes 0x00000007 to $2");

  await window.command("Debug Console: Focus on Debug Console View");
  await window.page.locator(".repl-input-wrapper .monaco-editor.focused").waitFor();
  await window.page.keyboard.type("MEM_WB.rf_wen * 0x100 + MEM_WB.rf_wdest\n");
  await textOf(window.page.locator(".repl .value")).toContain("0x00000102");
});

test("on the Loongson pipeline, an edit at a breakpoint is used by that line and the next, or said to be late", async () => {
  const { window, panel } = await stopAt("kit.asm", 6, 8);
  await change(panel, "$1", 10);
  await window.page.getByRole("button", { name: "Continue (F5)" }).click();
  await textOf(register(panel, "$2")).toBe("00000014");
  await textOf(register(panel, "$3")).toBe("0000000a");

  await change(panel, "$3", 11);
  await textOf(panel.locator(".notices")).toContain('"sw $3, 8($0)" has already read $3, and keeps the old value.');
});
