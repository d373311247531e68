import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { textOf, useEditor } from "./fixture.mjs";

// Files are written and compared byte by byte, with a character of Latin-1 for each byte.
const GBK = { 和: "\xba\xcd", 你好: "\xc4\xe3\xba\xc3", 誠: "\xd5\\", 加一: "\xbc\xd3\xd2\xbb" };
const utf8 = (text) => Buffer.from(text).toString("latin1");
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le").toString("latin1");

/** Closed files that use a label, in front of which stands text whose width depends on the encoding. */
const includes = (label) => ({
  "gbk.inc": `.data\r\n.ascii "${GBK.你好}"\r\n.word ${label} # ${GBK.加一}\r\n`,
  "gbk.asm": `.macro both(%text, %to)\n.ascii %text\n.word %to\n.end_macro\nboth("${GBK.你好}", ${label})`,
  "four-bytes.txt": `.word ${label} # ${GBK.你好}\x95\x32\x82\x36\n`,
  "western.inc": `.word ${label} # d\xe9but \x93\x80\x94\n`,
  "marked.inc": utf8(`\ufeff.word ${label} # 和\n`),
  "wide.inc": utf16(`.word ${label} # 和\r\n`),
});
const INCLUDED = Object.keys(includes(""));

const BYTES = {
  ...includes("start"),
  "main.asm": `start: nop\n${INCLUDED.map((name) => `.include "${name}"\n`).join("")}`,
  // UTF-8 with a line of GBK: no encoding reads all of it.
  "mixed.asm": `${utf8("\ufeff# 加一\n")}# ${GBK.和}\nadddiu   $t0,$t0,1\nj top\n`,
  "mostly-utf8.inc": `${utf8("# 计数器加一\n")}# ${GBK.和}\n`,
  "whole.asm": 'top: nop\n.include "mixed.asm"\n',
  "draft.inc": "j first\n",
  "uses-draft.asm": 'first: nop\n.include "draft.inc"\n',
  "rom.coe": `; ${GBK.和}\r\nmemory_initialization_radix=16;\r\nmemory_initialization_vector=24010001;\r\n`,
  "short.asm": `.data\n.asciiz "${GBK.和}"\n`,
  "backslash.asm": `.data\n.asciiz "${GBK.誠}"\n`,
  "short.inc": `# ${GBK.加一}\n`,
  "short.machine.json": `{"extends": "mips32", "description": "${GBK.你好}"}\n`,
  "short.v": `// ${GBK.和}\n`,
  "ascii.asm": "# plain\n",
  "undo.asm": `# ${GBK.你好}\nnop\n`,
  "format.asm": `a: nop # ${GBK.和}\n`,
  "western.asm": "nop # d\xe9but\n",
  "我的.machine.json": '{"extends": "mips32"}',
};

const { open } = useEditor(
  Object.fromEntries(Object.entries(BYTES).map(([name, bytes]) => [name, Buffer.from(bytes, "latin1")])),
);

const bytesOf = (window, name) => readFileSync(path.join(window.folder, name), "latin1");
const notifications = (window) => window.page.locator(".notification-list-item-message");

async function renameAtStart(window, name) {
  await window.source.locator(".view-line", { hasText: "00400000" }).first().waitFor();
  await window.goTo(1, 2);
  await window.press("F2");
  await window.page.locator("input.rename-input").fill(name);
  await window.press("Enter");
}

async function chooseMachine(window, name) {
  await window.command("MIPS Lab: Choose Machine");
  await window.page.locator(".quick-input-title", { hasText: "The machine that runs" }).waitFor();
  await window.pick(name);
}

async function expectMessage(window, message) {
  await textOf(notifications(window)).toMatch(message);
  await window.command("Notifications: Clear All Notifications");
  await notifications(window).first().waitFor({ state: "detached" });
}

test("a rename changes only the name in closed files of every encoding", async () => {
  const window = await open("main.asm");
  await renameAtStart(window, "beginning");
  await expect
    .poll(() => Object.fromEntries(INCLUDED.map((name) => [name, bytesOf(window, name)])))
    .toEqual(includes("beginning"));
});

test.each([
  ["short.asm", '"和"'],
  ["backslash.asm", '"誠"'],
  ["short.inc", "加一"],
  ["short.machine.json", "你好"],
  ["short.v", "和"],
])("%s opens as GBK with no question", async (name, text) => {
  const window = await open(name);
  await textOf(window.source.locator(".view-lines")).toContain(text);
  await window.status("GBK").waitFor();
  expect(await notifications(window).count()).toBe(0);
});

test("a file that another program saves as GBK is read again", async () => {
  const window = await open("ascii.asm");
  await window.line("plain").waitFor();
  writeFileSync(path.join(window.folder, "ascii.asm"), `# ${GBK.加一} again\n`, "latin1");
  // The editor looks at a file when its tab comes back, even where it cannot watch the folder.
  await open("short.asm");
  await open("ascii.asm");
  await textOf(window.line("again")).toContain("加一");
});

test("UTF-8 with a few stray bytes stays UTF-8, with a warning", async () => {
  const window = await open("mostly-utf8.inc");
  await expectMessage(window, /mostly-utf8.inc is UTF-8, but line 2 has characters in another/);
  await textOf(window.line("#")).toContain("计数器加一");
});

test("Undo does not go back to the garbled text", async () => {
  const window = await open("undo.asm");
  await window.line("你好").waitFor();
  await window.goTo(2, 4);
  await window.page.keyboard.type(" #");
  for (let times = 0; times < 3; times++) await window.press("ControlOrMeta+Z");
  await textOf(window.line("nop")).not.toContain("#");
  await window.page.locator(".tab.active:not(.dirty)").waitFor();
  await textOf(window.line("#")).toContain("你好");
});

test("Choose Machine and Format Document keep GBK", async () => {
  const window = await open("rom.coe");
  await chooseMachine(window, "loongson-multi");
  await window.ready("loongson-multi");
  await window.command("File: Save All");
  await expect.poll(() => bytesOf(window, "rom.coe")).toBe(`; machine: loongson-multi\r\n${BYTES["rom.coe"]}`);

  await open("format.asm");
  await window.line("和").waitFor();
  await window.command("Format Document");
  await window.page.locator(".tab.active.dirty").waitFor();
  await window.command("File: Save All");
  await expect.poll(() => bytesOf(window, "format.asm")).toBe(`a:      nop     # ${GBK.和}\n`);
});

test("a machine's name is not written into a file whose encoding lacks its letters", async () => {
  const window = await open("western.asm");
  await window.line("début").waitFor();
  await chooseMachine(window, "我的.machine.json");
  await expectMessage(window, /encoding of western.asm cannot hold the new text/);
});

test("a rename is refused when an include has unsaved text that the language server has not seen", async () => {
  const window = await open("draft.inc");
  await window.goTo(1);
  await window.page.keyboard.type("  ");
  await open("uses-draft.asm");
  await renameAtStart(window, "second");
  await expectMessage(window, /draft.inc in the editor differs from its file/);
  await textOf(window.line("nop")).toContain("first:");
});

test("no edit is made to a file that the editor cannot save unharmed", async () => {
  const damage = /Not changed: saving mixed.asm would damage its text/;
  const window = await open("whole.asm");
  await renameAtStart(window, "summit");
  await expectMessage(window, damage);

  await open("mixed.asm");
  await chooseMachine(window, "loongson-multi");
  await expectMessage(window, damage);
  await window.goTo(3, 2);
  await window.command("Format Document");
  await expectMessage(window, damage);
  await window.goTo(3, 3);
  await window.quickFix();
  await window.press("Enter");
  await expectMessage(window, damage);

  await window.page.locator(".tab.active:not(.dirty)").waitFor();
  for (const name of ["mixed.asm", "whole.asm"]) expect(bytesOf(window, name)).toBe(BYTES[name]);
});
