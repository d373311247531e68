import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { cli, folderWith, inTerminal, LAB, WORDS } from "./support";

void describe("the command line", () => {
  void test("this is Windows", () => assert.equal(process.platform, "win32"));

  void test("a program, its include and its machine file are found from another drive", () => {
    const [folder, elsewhere] = [folderWith(LAB), folderWith({}, "D:")];
    assert.equal(cli(elsewhere, `asm "${folder}\\主 程序.asm" --format hex -o "指令 rom.hex"`), "0||");
    assert.equal(fs.readFileSync(path.join(elsewhere, "指令 rom.hex"), "utf8"), WORDS);
  });

  void test("an error names its file with backslashes, in the system's language", () => {
    const folder = folderWith({ "源 码/a.asm": "nop\r\nj nowhere\r\n" });
    const env = { ...process.env, LC_ALL: "zh_CN.UTF-8" };
    assert.match(cli(folder, 'asm "源 码\\a.asm"', { env }), /^1\|\|源 码\\a\.asm:2:3: error: .*\p{Script=Han}/u);
  });

  void test("a program reads CRLF from stdin, and prints its GBK string as UTF-8", () => {
    const lines = ['.data\r\ns: .asciiz "\xba\xcd\xd5\\"', ".text", "la $a0, s", "li $v0, 4", "syscall"];
    const echo = ["li $v0, 5", "syscall", "move $a0, $v0", "li $v0, 1", "syscall"];
    const folder = folderWith({ "a.asm": [...lines, ...echo].join("\r\n") });
    assert.equal(cli(folder, "run a.asm", { input: "42\r\n" }), "0|和誠42|");
  });

  void test("wildcards are expanded, in any letter case", () => {
    const folder = folderWith({
      ...LAB,
      "班级/甲.log": "@00000000: $ 1 <= 00000001\r\n@00000004: $ 2 <= 00000003\r\n",
    });
    assert.equal(cli(folder, "asm *.ASM --format hex"), `0|${WORDS}|`);
    assert.match(cli(folder, "compare *.asm 班级\\*.log"), /^0\|No difference/);
  });

  void test("NUL and CON are devices, and no file gets a device's name", () => {
    const folder = folderWith(LAB);
    const before = fs.readdirSync(folder);
    assert.equal(cli(folder, "asm *.asm -o NUL"), "0||");
    assert.equal(cli(folder, "run *.asm --writes nul --state NUL"), "0||");
    assert.equal(cli(folder, "asm *.asm --format hex -o con"), `0|${WORDS}|`);
    assert.match(cli(folder, "asm *.asm -o aux.hex"), /^2\|\|.*Windows keeps this name for a device/);
    assert.deepEqual(fs.readdirSync(folder), before);
  });

  void test("no output replaces an input, under another letter case or through a hard link", () => {
    const folder = folderWith(LAB);
    fs.linkSync(path.join(folder, "主 程序.asm"), path.join(folder, "link"));
    assert.match(cli(folder, "trace *.asm -o link"), /^2\|\|.*link is the program itself/);
    assert.match(cli(folder, "asm *.asm -o lib\\PART.ASM"), /^2\|\|.*a file that the program needs/);
    const generate = "generate --machine cpu/my.machine.json -o CPU\\MY.machine.json";
    assert.match(cli(folder, generate), /^2\|\|.*a file that the program needs/);
    for (const [name, text] of Object.entries(LAB))
      assert.equal(fs.readFileSync(path.join(folder, name), "latin1"), text);
  });

  void test("an output that a simulator holds open is written", () => {
    const folder = folderWith({ ...LAB, "rom.hex": "old" });
    const held = fs.openSync(path.join(folder, "rom.hex"), "r");
    assert.equal(cli(folder, "asm *.asm --format hex -o rom.hex"), "0||");
    fs.closeSync(held);
    assert.equal(fs.readFileSync(path.join(folder, "rom.hex"), "utf8"), WORDS);
  });

  void test("a generated program finds its machine file on another drive", () => {
    const [folder, elsewhere] = [folderWith(LAB), folderWith({}, "D:")];
    assert.equal(cli(folder, `generate --machine cpu\\my.machine.json --length 20 -o "${elsewhere}\\t.asm"`), "0||");
    assert.equal(cli(elsewhere, "run t.asm"), "0||");
  });

  void test("the editor's terminal has mips-lab, with its arguments and its exit code", () => {
    const folder = folderWith(LAB);
    assert.equal(inTerminal(folder, 'mips-lab asm "主 程序.asm" --format hex'), `0|${WORDS}|`);
    assert.match(inTerminal(folder, "mips-lab run absent.asm"), /^2\|\|.*Cannot read absent.asm/);
  });
});
