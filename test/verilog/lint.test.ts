import { expect, test } from "vitest";
import { Netlist } from "../../core/verilog/elaborate/netlist";
import { lint } from "../../core/verilog/lint/lint";
import { applyEdits } from "../../core/verilog/syntax/source";
import { read } from "./support";

const PASS = "module pass(input [7:0] i, output [7:0] o); assign o = i; endmodule";
const designOf = (body: string): string =>
  `module m(input c, input [7:0] a, b, output [7:0] y);\n${body}\nendmodule ${PASS}`;

function findingsOf(text: string) {
  const { design, errors } = read(text);
  expect(errors).toEqual([]);
  return lint(new Netlist(design!));
}

// prettier-ignore
test.each([
  ["undeclared-wire", "pass p(a, w), q(w, y);", "w is never declared, so it has only 1 bit, and 8 are needed. Declare it: wire [7:0] w;"],
  ["narrow-wire", "wire [3:0] w; pass p(a, w), q(w, y);", "w is narrower than both its ends, so only 4 of 8 bits get through"],
  ["narrow-wire", "wire [3:0] w = a[4:0]; wire [4:0] n = a[7] ? w : 31; assign y = n;", "only 4 of 5 bits"],
  ["narrow-wire", "wire w = a[1:0]; assign y = w == 2;", "only 1 of 2 bits"],
  ["undriven-wire", "wire [7:0] w; assign y = a & w;", "w is read, but nothing gives it a value"],
  ["two-drivers", "assign y = a; assign y[0] = b[0];", "y is driven from two places"],
  ["two-drivers", "reg r; always @(posedge c) r <= 0; always @(negedge c) r <= 1; assign y = r;", "r is driven from two places"],
  ["latch", "reg r, s; always @* begin s = 0; case (a[1:0]) 0, 1, 2: r = s; endcase end assign y = r;", "does not assign r, so"],
  ["sensitivity-list", "reg r; always @(a) r = a & b; assign y = r;", "This block reads b, but"],
  ["blocking-assignment", "reg r, s; wire w = ~r; always @(posedge c) r = a; always @(posedge c) s <= w; assign y = s;", "r is assigned with = in a clocked block"],
  ["never-runs", "reg r; always @* r = 1; assign y = r;", "This block reads no signal"],
  ["case-never-matches", "reg r; always @* case (a[1:0]) 10: r = 1; default: r = 0; endcase assign y = r;", "10 never matches, as it does not fit the 2 bits of a[1:0]"],
  ["case-never-matches", "reg r; always @* case (a[1:0]) 2'b1?: r = 1; default: r = 0; endcase assign y = r;", "Write casez"],
  ["case-never-matches", "localparam A = 1, B = 1; reg r; always @* case (a) A: r = 1; B: r = b; default: r = 0; endcase assign y = r;", "B never matches, as an earlier item"],
])("%s: %s", (code, body, words) => {
  expect(findingsOf(designOf(body)).map(({ warning }) => warning)).toMatchObject([{ code, span: { line: 2 }, message: expect.stringContaining(words) }]);
});

// prettier-ignore
test.each([
  ["an undeclared wire that nothing reads", "pass p(a, spare); assign y = a;"],
  ["a wire that is cut on purpose", "wire [3:0] w = a; assign y = w + 1;"],
  ["an input that only dead logic reads", "wire [7:0] w; pass p(, w); assign y = a;"],
  ["a bus that drivers take turns at", "assign y = c ? a : 8'bz; assign y = c ? 8'bz : b;"],
  ["drivers of different bits", "assign y[3:0] = a; assign y[7:4] = b;"],
  ["a case with every value", "reg r; always @* casez (a[1:0]) 0, 1: r = b; 2'b1?: r = 0; endcase assign y = r;"],
  ["a default before the if", "reg r; always @* begin r = 0; if (c) r = a; end assign y = r;"],
  ["a ROM that is not in the list", "reg [7:0] rom[0:3], r; initial $readmemh(\"a\", rom); always @(a) r = rom[a]; assign y = r;"],
  ["= for a value that stays in its block", "reg r, s; integer i; always @(posedge c) begin r = a; for (i = 0; i < 2; i = i + 1) s <= r; end assign y = s;"],
  ["= that is read at the other edge", "reg r, s; always @(posedge c) r = a; always @(negedge c) s <= r; assign y = s;"],
])("no warning for %s", (_, body) => {
  expect(findingsOf(designOf(body))).toEqual([]);
});

test("the edit of a warning takes that warning away", () => {
  const text = designOf(
    "reg r, s, u; always @(a or\n c) u = a & b; always @(posedge c) r = u; always @(posedge c) s <= r; assign y = s;",
  );
  const edits = findingsOf(text).map(({ edit }) => edit!);
  const mended = applyEdits(edits[0].file, edits).text;
  expect([edits.length, findingsOf(mended), mended.split("\n").length]).toEqual([2, [], text.split("\n").length]);
});
