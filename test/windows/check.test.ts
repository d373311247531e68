/** C:\iverilog\bin holds stand-ins that run Linux's Icarus Verilog. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { cli, folderWith } from "./support";

const BIN = "C:\\iverilog\\bin";
const FLAGS = "--machine buaa-single --only instruction/ori";

void describe("check", () => {
  const folder = folderWith({ "my CPU/cpu.v": fs.readFileSync("examples/verilog/cpu.v", "latin1"), "notes.txt": "no" });
  const check = (iverilog: string, env = process.env): string =>
    cli(folder, `check "my CPU" ${FLAGS} --iverilog ${iverilog}`, { env });

  /** The path of the compiler in a copy of the installation, in which one program is this text. */
  function installationWith(name: string, text: string): string {
    const copy = folderWith({ [name]: text });
    const other = name === "vvp.exe" ? "iverilog.exe" : "vvp.exe";
    fs.copyFileSync(path.join(BIN, other), path.join(copy, other));
    return `"${copy}\\iverilog"`;
  }

  for (const given of [`${BIN}\\iverilog`, `${BIN}\\IVERILOG.EXE`, "C:\\iverilog", "iverilog.exe"])
    void test(`--iverilog ${given} is found`, () => assert.match(check(given), /^0\|.*No difference/s));

  void test("a folder of the PATH may be in quotes", () => {
    const tools = folderWith({});
    fs.copyFileSync(path.join(BIN, "iverilog.exe"), path.join(tools, "iverilog-12.exe"));
    assert.match(check("iverilog-12", { ...process.env, PATH: `"${tools}"` }), /^0\|.*No difference/s);
  });

  void test("folders that Tab has completed keep the flags after them", () => {
    const line = `check ".\\my CPU\\" --keep "kept 文件\\" ${FLAGS} --define FAULT --iverilog ${BIN}`;
    assert.match(cli(folder, line), /^1\|.*1 fault: ori/s);
    assert.match(fs.readFileSync(path.join(folder, "kept 文件", "fault-1.asm"), "utf8"), /\bori\b/);
  });

  void test("a file that is no program is named", () => {
    assert.match(check("notes.txt"), /^2\|\|.*notes.txt is not a program that this computer can start/);
    assert.match(check(installationWith("iverilog.exe", "no")), /^2\|\|.*iverilog.exe is not a program/);
  });

  void test("another program is named", () =>
    assert.match(check(`"${process.execPath}"`), /^2\|\|.*node.exe does not answer as Icarus Verilog's compiler/));

  void test("a vvp that cannot start, or that fails, is named, and the CPU is not blamed", () => {
    const compiler = installationWith("vvp.exe", "no");
    assert.match(check(compiler), /^2\|\|.*vvp.exe is not a program/);
    fs.copyFileSync(process.execPath, path.join(path.dirname(compiler.slice(1)), "vvp.exe"));
    assert.match(check(compiler), /^2\|\|.*vvp.exe, failed with the status 9/);
  });
});
