/** A simulator that is missing, mistaken or broken is named as the cause, and the student's CPU is not. */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, expect, test } from "vitest";
import { findProgram, searchedFolders } from "../../host/node/find-program";

const EXAMPLE = path.resolve("examples/verilog");
const IVERILOG = findProgram("iverilog", undefined, searchedFolders([])) ?? "iverilog";
const root = fs.mkdtempSync(path.join(os.tmpdir(), "mips-lab-"));
afterAll(() => fs.rmSync(root, { recursive: true }));

function check(iverilog: string, cpu = EXAMPLE): string {
  const args = ["check", cpu, "--machine", "buaa-single", "--only", "instruction/ori", "--iverilog", iverilog];
  const env = { ...process.env, LC_ALL: "C" };
  const { status, stderr } = spawnSync(process.execPath, ["dist/cli.js", ...args], { env, encoding: "utf8" });
  return `${status}|${stderr}`;
}

/** A folder with the real compiler, in which `name` is a file with this text. */
function installationWith(name: string, text: string, mode = 0o755): string {
  const folder = fs.mkdtempSync(path.join(root, "Icarus 工具-"));
  fs.writeFileSync(path.join(folder, name), text, { mode });
  if (name !== "iverilog") fs.symlinkSync(IVERILOG, path.join(folder, "iverilog"));
  return path.join(folder, "iverilog");
}

test("a path in quotes is found", () => expect(check(`"${IVERILOG}"`)).toBe("0|"));

test.each([
  ["iverilog", "notes", 0o644, /^2\|.*iverilog is not a program that this computer can start/],
  ["iverilog", "#!/absent/shell\n", 0o755, /^2\|.*iverilog is not a program that this computer can start/],
  ["iverilog", "#!/bin/sh\necho GTKWave", 0o755, /^2\|.*iverilog does not answer as Icarus.*It said: GTKWave/],
  ["vvp", "#!/absent/shell\n", 0o755, /^2\|.*vvp is not a program that this computer can start/],
  ["vvp", "#!/bin/sh\necho no libreadline >&2; exit 127", 0o755, /^2\|.*vvp, failed with the status 127.*libreadline/],
  ["vvp", "#!/bin/sh\nkill -KILL $$", 0o755, /^2\|.*vvp, failed with the status SIGKILL/],
])("%s is %j", (name, text, mode, message) => expect(check(installationWith(name, text, mode))).toMatch(message));

test("$fatal is still the CPU's own doing", () => {
  const cpu = path.join(root, "fatal");
  const text = fs.readFileSync(path.join(EXAMPLE, "cpu.v"), "utf8");
  fs.mkdirSync(cpu);
  fs.writeFileSync(path.join(cpu, "cpu.v"), text.replace("// Next instruction", "initial $fatal;"));
  expect(check(IVERILOG, cpu)).toMatch(/^2\|.*Look for \$finish, \$stop or \$fatal/);
});
