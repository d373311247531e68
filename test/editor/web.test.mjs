// The extension in the editor's web worker host, where it has no Node and its files are not of the scheme `file`.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { textOf, useEditor } from "./fixture.mjs";

const FILES = {
  "main.asm": '.include "lib/Values.asm"\nli $t0, ANSWER\naddiu $t1, $t0, 1\nnop\n',
  "lib/values.asm": ".eqv ANSWER 42\n",
  "copy.asm": `.data
from: .asciiz "in.txt"
to: .asciiz "out.txt"
text: .space 16
.text
la $a0, from; li $a1, 0; li $v0, 13; syscall
move $a0, $v0; la $a1, text; li $a2, 16; li $v0, 14; syscall; move $s0, $v0
la $a0, to; li $a1, 1; li $v0, 13; syscall
move $a0, $v0; la $a1, text; move $a2, $s0; li $v0, 15; syscall`.replaceAll("; ", "\n"),
  "in.txt": "hello",
  "lab.asm": "# machine: buaa-single\nori $1, $0, 5\n",
  "mine.log": "@00003000: $ 1 <= 00000006\n",
};

const WINDOWS =
  "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/130.0.0.0 Safari/537.36";

// On Windows, the editor spells every path with backslashes.
describe.each([
  ["this system", undefined],
  ["Windows", WINDOWS],
])("in a browser on %s", (_, userAgent) => {
  const settings = { "mipsLab.check.simulator": "icarus" };
  const { open } = useEditor(FILES, async () => ({ web: true, window: { userAgent, settings } }));
  const savedText = ({ folder }, name) =>
    expect.poll(() => existsSync(path.join(folder, name)) && readFileSync(path.join(folder, name), "utf8"));

  test("an included file is read, followed when it changes, and gone to; a breakpoint stops", async () => {
    const window = await open("main.asm");
    await window.line("2408002a").waitFor();
    await window.goTo(2, 11);
    await window.press("F12");
    await window.page.locator(".tab.active", { hasText: "values.asm" }).waitFor();
    await window.line("ANSWER").click();
    await window.press("End");
    await window.page.keyboard.type("0");
    await window.press("Control+S");
    await savedText(window, "lib/values.asm").toContain("420");
    await window.command("View: Close Editor");
    await window.line("240801a4").waitFor();

    await window.toggleBreakpoint(3);
    await window.debug();
    await textOf(window.page.locator(".debug-call-stack")).toMatch(/main\.asm 3:1/);
    await textOf(window.page.locator(".debug-variables")).toContain("pc = 0x00400004");
  });

  test("a program reads and writes files", async () => {
    const window = await open("copy.asm");
    await window.ready();
    await window.press("F5");
    await savedText(window, "out.txt").toBe("hello");
  });

  test("a log is compared, as it is now, and a program is exported", async () => {
    const window = await open("lab.asm");
    await window.ready("buaa-single");
    for (const value of ["00000006", "00000007"]) {
      writeFileSync(path.join(window.folder, "mine.log"), `@00003000: $ 1 <= ${value}\n`);
      await window.command("MIPS Lab: Compare with My CPU");
      await window.pick("mine.log");
      await textOf((await window.stopped()).locator("main")).toContain(`but gets ${value}`);
      await window.stopDebugging();
    }
    await window.command("MIPS Lab: Export");
    await window.pick("coe");
    await window.acceptDialog(".coe");
    await savedText(window, "lab.coe").toContain("34010005");
  });

  test("a check that needs Icarus Verilog says so", async () => {
    const window = await open("lab.asm");
    await window.command("MIPS Lab: Check My CPU");
    await textOf(window.page.locator(".notification-toast")).toContain("Icarus Verilog, which cannot run in a browser");
  });
});
