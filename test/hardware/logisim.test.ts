import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, expect, test, vi } from "vitest";
import { logisimCpu, type Style } from "./logisim-cpu";

vi.setConfig({ testTimeout: 600_000 });

const CLI = path.resolve("dist/cli.js");
const root = fs.mkdtempSync(path.join(os.tmpdir(), "mips-lab-"));
const temporary = path.join(root, "temporary $files");
fs.mkdirSync(temporary);
afterAll(() => fs.rmSync(root, { recursive: true }));
const options = { cwd: root, env: { ...process.env, LC_ALL: "C", TMPDIR: temporary, TEMP: temporary } };
const FILE = "我的 CPU's.circ";

function check(style: Style, ...flags: string[]): { status: number | null; stdout: string; stderr: string } {
  fs.writeFileSync(path.join(root, FILE), logisimCpu(style));
  const result = spawnSync(process.execPath, [CLI, "check", FILE, ...flags], { ...options, encoding: "utf8" });
  expect(fs.readdirSync(temporary)).toEqual([]);
  expect(fs.readFileSync(path.join(root, FILE), "utf8")).toBe(logisimCpu(style));
  return result;
}

test("a right circuit passes, and the report says what was found", () => {
  const { status, stdout, stderr } = check({}, "--tests", "2");
  expect([stderr, status]).toEqual(["", 0]);
  expect(stdout).toMatch(/Top circuit +cpu\n[^]*ROM +指令 & ROM, 32 words\n[^]*P3, to 2021/);
  expect(stdout).toMatch(/No difference in \d+ tests[^]*Covered: 7 of 7/);
});

/** Gives the report, and how often Java was started. */
function checkCountingJava(style: Style, ...flags: string[]): [report: { facts: string[][] }, starts: number] {
  const [java, log] = ["counting-java", "starts.log"].map((name) => path.join(root, name));
  fs.writeFileSync(java, `#!/bin/sh\necho >> "${log}"\nexec java "$@"\n`, { mode: 0o755 });
  fs.writeFileSync(log, "");
  return [JSON.parse(check(style, "--json", "--java", java, ...flags).stdout), fs.statSync(log).size];
}

test.skipIf(process.platform === "win32")(
  "Java starts once, and once more for a fault that Logisim alone finds too",
  () => {
    expect(checkCountingJava({})).toMatchObject([{ verdict: "same" }, 1]);
    const flags = ["--only", "instruction/ori,instruction/sw", "--instructions", "ori,lui,lw,sw,beq"];
    const [ours, starts] = checkCountingJava({ fault: "ori" }, ...flags);
    const [theirs] = checkCountingJava({ fault: "ori" }, ...flags, "--simulator", "logisim");
    expect([ours, starts]).toMatchObject([{ faults: [{ title: "ori" }] }, 2]);
    expect(theirs).toEqual({
      ...ours,
      facts: ours.facts.map((row) => (row[0] === "Simulator" ? [row[0], "Logisim"] : row)),
    });
  },
);

test("large memories are tested whole, through labelled pins and a clock pin", () => {
  const only = ["--only", "system/ram,system/rom", "--instructions", "addu,ori,lui,lw,sw,beq"];
  const { status, stdout } = check({ isLarge: true }, ...only, "--keep", "large");
  expect([stdout, status]).toEqual([expect.stringContaining("No difference in 2 tests"), 0]);
  expect(fs.readFileSync(path.join(root, "large/pass-1.asm"), "utf8")).toContain("textWords=4096");
});

test("a program of one's own does not wrap round in a large RAM", () => {
  fs.writeFileSync(path.join(root, "own.asm"), "ori $1, $0, 7\nsw $1, 128($0)\nlw $1, 0($0)\n");
  const { stdout } = check({ isLarge: true }, "--program", "own.asm");
  expect(stdout).toContain("1 programs, 2 register writes and 1 stores");
});

test.each([
  ["ori", /should get 0000(\w{4}), but gets ffff\1/],
  ["sw", /\*0000\w{4} should get/],
] as const)("a fault in %s is shrunk, and its kept files show it again", (fault, summary) => {
  const flags = ["--only", `instruction/${fault}`, "--instructions", "ori,lui,lw,sw,beq", "--keep", fault, "--json"];
  const { status, stdout } = check({ fault }, ...flags);
  const { faults } = JSON.parse(stdout);
  expect([status, faults]).toMatchObject([1, [{ title: fault }]]);
  expect(faults[0].source.trimEnd().split("\n").length).toBeLessThan(7);
  const again = spawnSync(process.execPath, [CLI, "compare", faults[0].programFile, faults[0].logFile], options);
  expect([again.status, `${again.stdout}`]).toEqual([1, expect.stringMatching(summary)]);
  expect(fs.readFileSync(path.join(root, fault, "fault-1.rom.txt"), "utf8")).toMatch(/^v2\.0 raw\n(\w{8}\n)+$/);
});

test.each([
  [{ fault: "oscillation" }, [], "The circuit oscillates"],
  [{ fault: "no reset" }, [], "does not start its program again"],
  [{}, ["--java", "nowhere/java"], "sudo apt install default-jre"],
  [{}, ["--logisim", "nowhere.jar"], "sudo apt install logisim"],
  [{}, ["--logisim", CLI], "did not run the circuit"],
] as const)("%j %j cannot be checked", (style, flags, message) => {
  expect(check(style, ...flags)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test.skipIf(process.platform !== "linux")("an interrupted check leaves no Java", async () => {
  fs.writeFileSync(path.join(root, FILE), logisimCpu());
  const child = spawn(process.execPath, [CLI, "check", FILE], options);
  const children = (): string => `${spawnSync("ps", ["-o", "pid=", "--ppid", `${child.pid}`]).stdout}`.trim();
  const java = await vi.waitUntil(children, { timeout: 60_000 });
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([2, null]);
  expect([fs.existsSync(`/proc/${parseInt(java)}`), fs.readdirSync(temporary)]).toEqual([false, []]);
});
