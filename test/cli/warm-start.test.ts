import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, expect, test } from "vitest";

const root = fs.mkdtempSync(path.join(os.tmpdir(), "mips-lab-"));
afterAll(() => fs.rmSync(root, { recursive: true }));
const dist = path.join(root, "dist");
fs.mkdirSync(dist);
for (const name of ["cli.js", "commands.js"]) fs.copyFileSync(path.join("dist", name), path.join(dist, name));

function help(): string {
  const options = { encoding: "utf8", env: { ...process.env, LC_ALL: "C" } } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [path.join(dist, "cli.js"), "check", "-h"], options);
  expect([status, stderr]).toEqual([0, ""]);
  return stdout;
}

test("kept bytecode is not used once it is damaged, or its bundle has changed", () => {
  const first = help();
  const kept = fs.readdirSync(dist).filter((name) => !name.endsWith(".js"));
  expect(kept).toEqual([expect.stringMatching(/^bytecode-\d+\.bin$/)]);
  expect(help()).toBe(first);

  const replace = (name: string, from: string, to: string): void => {
    const text = fs.readFileSync(path.join(dist, name), "latin1");
    expect(text).toContain(from);
    fs.writeFileSync(path.join(dist, name), text.replaceAll(from, to), "latin1");
  };
  replace(kept[0], "Verilog macro", "Verilog MACRO");
  expect(help()).toBe(first);
  fs.truncateSync(path.join(dist, kept[0]), 10);
  expect(help()).toBe(first);
  replace("commands.js", "Verilog macro", "Verilog MACRO");
  expect(help()).toContain("Verilog MACRO");
});
