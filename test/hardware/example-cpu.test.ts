import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import type { Comparison } from "../../core/compare/comparison";

const CLI = path.resolve("dist/cli.js");
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "mips-lab-"));
afterAll(() => fs.rmSync(folder, { recursive: true }));
const options = { cwd: folder, encoding: "utf8", timeout: 30_000, env: { ...process.env, LC_ALL: "C" } } as const;

const KEYWORDS = new Set(
  "module endmodule input output wire reg integer assign always initial begin end if else for repeat posedge none".split(
    " ",
  ),
);

/** The Verilog with a meaningless name for every wire, port, instance and module. `names` is shared between files. */
function renamed(verilog: string, names: Map<string, string>): string {
  const rename = (name: string): string =>
    names.get(name) ?? names.set(name, `n${(names.size * 37) % 1000}`).get(name)!;
  const tokens = /\/\/.*|"[^"]*"|`.*|\$\w+|\d*'\w+|\d+|([a-z_]\w*)/gi;
  return verilog.replace(tokens, (token, name) => (name && !KEYWORDS.has(name) ? rename(name) : token));
}

/** Simulates the example with each text replaced. It compares the log, the waveform, and the waveform of a renamed copy. */
function simulate(...edits: (readonly [string, string])[]): Comparison[] {
  fs.cpSync("examples/verilog", folder, { recursive: true });
  for (const [from, to] of edits) {
    const files = ["cpu.v", "testbench.v", "program.asm"].map((name) => path.join(folder, name));
    const file = files.find((candidate) => fs.readFileSync(candidate, "utf8").includes(from))!;
    fs.writeFileSync(
      file,
      fs.readFileSync(file, "utf8").replace(from, () => to),
    );
  }
  execFileSync(process.execPath, [CLI, "asm", "program.asm", "--format", "hex", "-o", "code.txt"], options);
  const names = new Map<string, string>();
  const sources = ["cpu.v", "testbench.v"].map((name) => fs.readFileSync(path.join(folder, name), "utf8"));
  const copy = sources.map((source) => renamed(source, names).replace('"cpu.vcd"', '"renamed.vcd"'));
  fs.writeFileSync(path.join(folder, "renamed.v"), copy.join(""));
  execFileSync("iverilog", ["-o", "renamed.vvp", "renamed.v"], options);
  execFileSync("vvp", ["-n", "renamed.vvp"], options);
  const declared = fs
    .readFileSync(path.join(folder, "renamed.vcd"), "utf8")
    .match(/^\$(scope \w+|var \w+ \d+ \S+) \S+/gm)!;
  expect(declared.filter((declaration) => !/ n\d+$/.test(declaration))).toEqual([]);

  execFileSync("iverilog", ["-o", "cpu.vvp", "cpu.v", "testbench.v"], options);
  fs.writeFileSync(path.join(folder, "cpu.log"), execFileSync("vvp", ["-n", "cpu.vvp"], options));
  const { stdout } = spawnSync(
    process.execPath,
    [CLI, "compare", "program.asm", "cpu.log", "cpu.vcd", "renamed.vcd", "--json"],
    options,
  );
  return stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

describe("the example CPU has no difference", () => {
  test.each([
    ["between edges", "#20 reset = 0;"],
    ["just after an edge", "repeat (2) @(posedge clk); reset <= 0;"],
    ["in a race with an edge", "#25 reset = 0;"],
    ["after a late pulse", "reset = 0; #100 reset = 1; #20 reset = 0;"],
  ])("with its reset released %s", (_, release) => {
    const right = { verdict: "same", writes: 31, registerWrites: 26, stores: 5 };
    expect(simulate(["#20 reset = 0;", release])).toMatchObject([right, right, right]);
  });
});

test("a branch that lands on a nop makes the right writes, and only its waveform shows the fault", () => {
  const [log, waveform] = simulate(
    ["PC4 + (extended << 2)", "PC4 + (extended << 2) - (PC == 32'h3020 ? 4 : 0)"],
    ["full:", "nop\nfull:"],
  );
  expect(log.verdict).toBe("same");
  expect(waveform).toMatchObject({ resultsAgree: true, difference: { signal: "PC", instruction: { pc: 0x3020 } } });
});

test("a branch that goes to 0x43014 for 0x3014, in a ROM that repeats, is blamed itself", () => {
  const [log, waveform] = simulate(
    ["(extended << 2)", "{imm, 2'b00}"],
    ["words[(A - 32'h3000) >> 2]", "words[(A - 32'h3000) >> 2 & 4095]"],
    ["fill:", "fill: nop\n"],
  );
  for (const { difference } of [log, waveform]) {
    expect(difference).toMatchObject({ instruction: { pc: 0x3028 }, summary: expect.stringContaining("00043014") });
    expect(difference!.hints.join(" ")).toContain("zero-extended");
  }
});

// prettier-ignore
test.each([
  ["the fault that it ships with", "`ifdef FAULT", "`ifndef FAULT", 0x300c, "sign-extended immediate"],
  ["a zero-extended offset", "ExtOp    = lw | sw | beq;", "ExtOp = beq;", 0x3018, "zero-extended immediate"],
  ["a subtraction the wrong way round", "rs_value - operand", "operand - rs_value", 0x301c, "should get 12348755"],
  ["a branch from its own PC", "PC4 + (extended << 2)", "PC + (extended << 2)", 0x3024, "off by 4"],
  ["a branch that is always taken", "beq && rs_value == rt_value", "beq", 0x3020, "branch"],
  ["a link past a delay slot", "jal ? PC4 :", "jal ? PC4 + 4 :", 0x3028, "link value is PC + 8"],
  ["a jal that does not link", "lui | lw | jal;", "lui | lw;", 0x3028, "no such write"],
  ["a store that writes a register", "lui | lw | jal;", "lui | lw | jal | sw;", 0x3018, "should only store, but writes 00000000 to $t1"],
  ["a jr that goes on", "jr ? rs_value : PC4", "jr ? 32'h3000 : PC4", 0x3048, "0000302c"],
  ["a load that is not connected", ".RD(loaded)", ".RD()", 0x3038, "nothing drives"],
  ["a lui that does not shift", "lui ? {imm, 16'b0}", "lui ? {16'b0, imm}", 0x3008, "should get 12340000"],
  ["data that is spoilt on its way into the RAM", ".WD(rt_value)", ".WD(~rt_value)", 0x3018, "should get 12348765"],
  ["an address that is spoilt on its way into the RAM", ".A(result)", ".A(result + 32'd4)", 0x3018, "goes to *00000004"],
  ["data that is spoilt on its way into the registers", ".WD(written)", ".WD(written & 32'h0fffffff)", 0x3008, "gets 02340000"],
  ["registers with no reset", "i < 32;", "i < 1;", 0x303c, "never reset"],
])("finds %s", (_, from, to, pc, words) => {
  const comparisons = simulate([from, to]);
  expect(comparisons).toHaveLength(3);
  for (const { difference } of comparisons) {
    expect(difference?.instruction?.pc.toString(16)).toBe(pc.toString(16));
    expect([difference!.summary, ...difference!.hints].join(" ")).toContain(words);
  }
});
