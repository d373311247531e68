import { existsSync, linkSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { textOf, useEditor } from "./fixture.mjs";

const FILES = {
  "main.asm": '# machine: cpu.machine.json\nstart: nop\n.include "Part.asm"\n',
  "part.asm": "j start\n",
  "cpu.machine.json": '{"extends": "loongson-multi"}',
};

const { open } = useEditor(FILES);

const source = (window) => textOf(window.source.locator(".view-lines"));

async function pickFrom(window, title, label) {
  await window.page.locator(".quick-input-title", { hasText: title }).waitFor();
  await window.pick(label);
}

async function chooseMachine(window, name) {
  await window.command("MIPS Lab: Choose Machine");
  await pickFrom(window, "The machine that runs", name);
  await window.ready(name);
}

async function exportHex(window) {
  await window.command("MIPS Lab: Export");
  await pickFrom(window, "Export machine code", "Hex words");
}

test("an include that is opened alone has its program's labels and machine", async () => {
  const window = await open("part.asm");
  await source(window).toContain("0004: 08000000");
  expect(await window.source.locator(".squiggly-error").count()).toBe(0);
});

test.each([
  ["part.asm", /part.asm is a file that the program needs/],
  ["cpu.machine.json", /cpu.machine.json is a file that the program needs/],
  ["link.hex", /replace the program itself/],
])("an export does not replace %s", async (name, message) => {
  const window = await open("main.asm");
  const at = (file) => path.join(window.folder, file);
  if (!existsSync(at(name))) linkSync(at("main.asm"), at(name));
  await exportHex(window);
  await expect.poll(() => window.quickInput.inputValue()).toMatch(/main\.hex$/);
  await window.answer(at(name));
  await window.page.locator(".quick-input-widget", { hasText: "already exists" }).waitFor();
  await window.acceptDialog(name);
  await textOf(window.page.locator(".notification-list-item-message")).toMatch(message);
  for (const [file, text] of Object.entries(FILES)) expect(readFileSync(at(file), "utf8")).toBe(text);
});

test("an example is exported into the user's folder", async () => {
  const window = await open("main.asm");
  await window.command("MIPS Lab: Open Example");
  await pickFrom(window, "Open the example", "loongson-multi");
  await window.line("24010005").waitFor();
  await exportHex(window);
  await window.acceptDialog("loongson-multi.hex");
  await expect.poll(() => existsSync(path.join(window.folder, "loongson-multi.hex"))).toBe(true);
});

test("a new program suits each machine that is chosen, until the user changes it", async () => {
  const window = await open("main.asm");
  await window.command("New MIPS Program");
  await source(window).toContain("Hello, MIPS!");
  await chooseMachine(window, "loongson-pipeline");
  await source(window).toContain("main: nop 0034: 00000000");
  await source(window).not.toContain("Hello");
  await chooseMachine(window, "mips32-single");
  await source(window).toContain("Hello, MIPS!");

  await window.goTo(3);
  await window.page.keyboard.type("# mine");
  await chooseMachine(window, "sysu-multi");
  await window.source.locator(".squiggly-error").first().waitFor();
  await source(window).toContain("Hello, MIPS!");
});
