import { createVSIX } from "@vscode/vsce";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { root } from "../../scripts/processes.mjs";
import { textOf, useEditor } from "./fixture.mjs";

/** An extension that claims theirs.asm for its own language, as other MIPS extensions claim every .asm. */
async function packageRival() {
  const cwd = path.join(root, ".cache", "rival");
  const languages = [{ id: "mips", aliases: ["Rival MIPS"], filenames: ["theirs.asm"] }];
  const manifest = {
    name: "rival",
    publisher: "test",
    version: "1.0.0",
    engines: { vscode: "*" },
    files: ["package.json"],
  };
  mkdirSync(cwd, { recursive: true });
  writeFileSync(path.join(cwd, "package.json"), JSON.stringify({ ...manifest, contributes: { languages } }));
  const packagePath = path.join(cwd, "rival.vsix");
  await createVSIX({ cwd, packagePath, dependencies: false, allowMissingRepository: true, skipLicense: true });
  return packagePath;
}

const FILES = {
  "typo.asm": "loop: adddiu $t0, $t0, 1\n  bne $t0, $t1, loop\n",
  "rom.asm": "addiu $1, $0, 8\n",
  "max.asm": "max $3, $1, $2\n",
  "markup.asm": "# machine: <img src=x>[a](command:b)\nnop\n",
  "typing.asm": "end_loop: nop\n",
  "theirs.asm": "addiu $t0, $zero, 1\naddiu $t1, $t0, 2\n",
};

const { open } = useEditor(FILES, async () => ({ extensions: [await packageRival()] }));

const fileIn = (window, name) => () => {
  const file = path.join(window.folder, name);
  return existsSync(file) ? readFileSync(file, "utf8") : "";
};

test("a quick fix mends a mnemonic, and a rename changes every use of a label", async () => {
  const window = await open("typo.asm");
  await window.source.locator(".squiggly-error").waitFor();
  await window.goTo(1, 9);
  await window.page.locator(".lightBulbWidget, .codicon-gutter-lightbulb-auto-fix").first().waitFor();
  await textOf(await window.quickFix()).toMatch(/\baddiu\b/);
  await window.press("Enter");
  await textOf(window.line("loop:")).toContain("25080001");

  await window.goTo(1, 2);
  await window.press("F2");
  await window.page.locator("input.rename-input").fill("again");
  await window.press("Enter");
  await textOf(window.line("bne")).toContain("again");
  await window.press("ControlOrMeta+S");
  await expect.poll(fileIn(window, "typo.asm")).toBe("again: addiu $t0, $t0, 1\n  bne $t0, $t1, again\n");
});

test("Enter starts a new line while completions are shown, and Tab accepts one", async () => {
  const window = await open("typing.asm");
  await window.line("00400000").waitFor();
  await window.goTo(2);
  for (const [typed, offered, key] of [
    ["syscall", "syscall", "Enter"],
    ["j end", "end_loop", "Enter"],
    ["j end", "end_loop", "Tab"],
  ]) {
    await window.page.keyboard.type(typed);
    await window.press("Control+Space");
    await window.page.locator(".suggest-widget.visible .monaco-list-row.focused", { hasText: offered }).waitFor();
    await window.press(key);
  }
  await window.press("ControlOrMeta+S");
  await expect.poll(fileIn(window, "typing.asm")).toMatch(/^end_loop: nop\n\s*syscall\n\s*j end\n\s*j end_loop$/);
});

test("the picker writes the machine line, and the export is that machine's code", async () => {
  const window = await open("rom.asm");
  await window.ready("mips32");
  await window.status("mips32").click();
  await window.pick("sysu-multi");
  await window.ready("sysu-multi");
  await textOf(window.source).toMatch(/# machine: sysu-multi.*08010008/);

  await window.command("MIPS Lab: Export Machine Code");
  await window.pick("Xilinx .coe");
  await window.acceptDialog("rom.coe");
  await expect.poll(fileIn(window, "rom.coe")).toMatch(/radix = 16;.*\b08010008;\n$/s);
});

test("a new machine file adds an instruction, and editing it changes the program's word", async () => {
  const window = await open("max.asm");
  await window.ready();
  await window.command("MIPS Lab: New Machine File");
  await window.pick("loongson-multi");
  await window.acceptDialog("my-cpu.machine.json");
  await window.page.getByRole("button", { name: "Use This Machine" }).click();
  // Only the schema can describe a key, and the JSON server may take a while to start.
  const describeKey = async () => (await window.hover(2, 6)).innerText({ timeout: 5000 });
  await expect.poll(describeKey).toMatch(/built-in/i);
  await window.goTo(6, 23);
  await window.press("Delete");
  await window.page.keyboard.insertText("0");
  await window.press("ControlOrMeta+S");
  await window.openFile("max.asm");
  await window.ready("my-cpu.machine.json");
  await textOf(window.line("max")).toContain("78221800");
});

test("an example opens, and markup in a file's text stays text", async () => {
  const window = await open("markup.asm");
  await window.command("MIPS Lab: Open Example");
  await window.pick("buaa-logisim");
  await window.ready("buaa-logisim");
  await window.openFile("markup.asm");
  await window.ready("<img");
  await window.command("MIPS Lab: Export Machine Code");
  await textOf(window.page.locator(".notification-list-item-message")).toContain("<img");
});

test("hints, breakpoints and F5 work when another extension owns the file", async () => {
  const window = await open("theirs.asm");
  await window.status("Rival MIPS").waitFor();
  await textOf(window.line("$t1")).toContain("25090002");
  await window.toggleBreakpoint(2);
  const panel = await window.debug();
  await textOf(panel.locator(".stages")).toContain("MEM addiu $t1, $t0, 2");
});
