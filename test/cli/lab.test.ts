/** `check` holds a CPU to what a machine file says of its course. */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, expect, test } from "vitest";

const EXAMPLE = fs.readFileSync("examples/verilog/cpu.v", "utf8");
const folder = fs.mkdtempSync(path.join(tmpdir(), "lab-"));
afterAll(() => fs.rmSync(folder, { recursive: true }));

function check(lab: object, verilog: string): string {
  fs.writeFileSync(path.join(folder, "m.json"), JSON.stringify({ extends: "buaa-single", lab }));
  fs.writeFileSync(path.join(folder, "cpu.v"), verilog);
  const args = [path.resolve("dist/cli.js"), "check", ".", "--machine", "m.json", "--tests", "0"];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  return `exit ${status}\n${stdout}${stderr}`;
}

test("the top module, the reset and the instruction set are the file's", () => {
  const wrappers = ["board", "handed_in"].map(
    (name) => `module ${name}(input wire clk, clear, go); mips inner(clk, !go); endmodule\n`,
  );
  const lab = {
    topModules: "handed_in",
    reset: { port: "go", active: "low" },
    instructionSets: { "Week 5": "ori lui addu lw sw beq" },
  };
  const report = check(lab, EXAMPLE + wrappers.join(""));
  for (const part of ["exit 0", "handed_in", "go, active low", "Week 5"]) expect(report).toContain(part);
}, 60_000);

test("a CPU without the ports of the file's bench is told which they are", () => {
  expect(check({ bench: "buaa" }, EXAMPLE)).toMatch(
    /^exit 2\n.*mips lacks these ports .*: i_inst_addr, .*w_inst_addr\./s,
  );
});
