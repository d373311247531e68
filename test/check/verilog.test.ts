import { describe, expect, test } from "vitest";
import { LABS } from "../../core/check/labs";
import { compilerErrors, copyOf } from "../../core/check/verilog/copy";
import { inPlainVerilog } from "../../core/check/verilog/dialect";
import { Project } from "../../core/check/verilog/project";
import { readSource } from "../../core/check/verilog/source";
import { romStandIn } from "../../core/check/verilog/stand-ins";
import { mended, suspectsOf } from "../../core/check/verilog/suspects";

function projectOf(files: Record<string, string>): Project {
  return new Project(Object.entries(files).map(([path, text]) => readSource(path, text)));
}

const MEMORIES = "reg [31:0] r[0:31]; reg [7:0] rom[0:127], ram[0:127];";
const cpu = (name: string, body = MEMORIES): string => `module ${name}(input clk, rst); ${body} endmodule\n`;

describe("the top module", () => {
  const topOf = (files: Record<string, string>, wanted?: string): string => {
    const { name, file } = projectOf(files).findTop(LABS["buaa-single"], "folder", wanted).top;
    return `${name} ${file.path}`;
  };

  test.each([
    [
      "is below a bench and a board",
      {
        "a.v": `module tb; board b(); endmodule ${cpu("board", "reg [7:0] seg[0:15]; core #(.N(1)) c(clk, rst);")}${cpu("core")}`,
      },
      "core a.v",
    ],
    [
      "holds all the memories",
      { "a.v": cpu("soc", "reg [31:0] rom[0:99]; core c(clk);") + cpu("core", "reg [31:0] r[0:31], ram[0:99];") },
      "soc a.v",
    ],
    ["has the course's name", { "a.v": cpu("other"), "b.v": cpu("mips") }, "mips b.v"],
    ["is in the file of its name", { "old.v": cpu("mips"), "mips.v": cpu("mips") }, "mips mips.v"],
    ["is not in a comment", { "a.v": `/* ${cpu("mips")} */ // module mips\n${cpu("core")}` }, "core a.v"],
  ])("%s", (_, files, top) => {
    expect(topOf(files)).toBe(top);
  });

  const two = { "P4/mips.v": cpu("mips"), "P5/mips.v": cpu("mips") };

  test("is named by its file", () => {
    expect(topOf(two, "P5\\mips.v")).toBe("mips P5/mips.v");
  });

  test.each([
    [two, undefined, /mips \(P4\/mips\.v\), mips \(P5\/mips\.v\).*--top/],
    [{ "alu.v": cpu("alu", "") }, undefined, /No module in folder looks like a CPU.*--top/],
    [two, "mipss", /Did you mean mips/],
  ])("is not guessed: %#", (files, wanted, message) => {
    expect(() => topOf(files, wanted)).toThrow(message);
  });
});

test("the copy has what the top module needs, and errors come back to their lines", () => {
  const project = projectOf({
    "a/mips.v": `\`include "C:\\x\\Macros.V"\n${cpu("mips", "alu u(`GLOBAL);")}${cpu("stale", "gone g();")}`,
    "a/macros.v": "`define LOCAL 1",
    "a/globals.v": "`define GLOBAL 2",
    "a/alu.v": cpu("alu", "near"),
    "b/alu.v": cpu("alu", "far"),
  });
  let count = 0;
  const copy = copyOf(project, project.findTop(LABS["buaa-single"], "").modules, ["N=3"], () => `source${++count}.v`);
  expect([...copy.originals.values()].map(({ path }) => path)).toEqual([
    "a/globals.v",
    "a/mips.v",
    "a/alu.v",
    "a/macros.v",
  ]);
  expect(copy.files.get(copy.main)).toContain("`define N 3");
  expect(copy.files.get("source3.v")).not.toContain("gone");
  expect(compilerErrors(copy, "./source3.v:4: error: Bad.\n./source3.v:4: warning: Odd.\n1 error(s)")).toMatchObject([
    { message: "Bad.", span: { file: "a/mips.v", line: 2 } },
  ]);
});

test.each([
  ["a = 1;; end;", "a = 1;  end "],
  ['for (;;) $display(";;");', 'for (;;) $display(";;");'],
  ["(output reg [1:0] a=0,b=0, input c)", "(output reg [1:0] a=0, output reg [1:0]  b=0, input c)"],
  ["{{16{0}}, a[3], 0, 'b1, f(1, 2), 2'd0, a + 1}", "{{16{32'd0}}, a[3], 32'd0, 32'b1, f(1, 2), 2'd0, a + 1}"],
])("%s is compiled as %s", (written, plain) => {
  expect(inPlainVerilog(written)).toBe(plain);
});

test("suspects are the lines whose order or timing can matter", () => {
  const file = readSource(
    "a.v",
    `module m(input clk, a, b, output reg q, s);
  reg own, shared; integer i;
  always @(posedge clk) begin
    own = a; for (i = 0; i < 2; i = i + 1) shared = own;
    if (a == b || a <= b) q = 1;
  end
  always @(a) s = a & b & shared;
  always @(*) s = a;
endmodule`,
  );
  const suspects = suspectsOf(file.modules);
  expect(suspects.map(({ span, message }) => `${span.line} ${message}`)).toEqual(
    [/^4 shared is/, /^5 q is/, /^7 This block reads b, shared,/].map((start) => expect.stringMatching(start)),
  );
  expect(mended(file, suspects).text).toMatch(
    /own = a;.* shared <= own;\n.* q <= 1;\n.*\n {2}always @\(\*\) s = a & b/,
  );
});

test("only a ROM that cannot be loaded gets a stand-in", () => {
  const standIn = (body: string): string | undefined =>
    romStandIn(
      readSource("a.v", `module inst_rom(input [4:0] addr, output reg [31:0] inst); ${body} endmodule`).modules[0],
      32,
    )?.verilog;
  const words = [0, 1, 2, 3].map((at) => `rom[${at}] = 32'h0;`).join(" ");
  expect(standIn(`wire [31:0] rom[3:0]; assign ${words}`)).toContain("module inst_rom (addr, inst);");
  expect(standIn(`reg [31:0] rom[3:0]; initial begin ${words} end`)).toBeUndefined();
});
