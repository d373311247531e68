import { expect, test } from "vitest";
import { Explainer } from "../../core/verilog/explain/explainer";
import { Snapshots } from "../../core/verilog/explain/snapshots";
import { quote } from "../../core/verilog/syntax/source";
import { inModule, start } from "./support";

/** The clock rises at moments 1, 3 and so on. An operand that only chooses is marked with ?. */
function why(body: string, name: string, moment = 1, mask = 1n, entry = 0): string {
  const { simulation } = start(inModule(`reg clk = 0; always #1 clk = !clk; reg lo = 0, hi = 1; ${body}`));
  const history = new Snapshots(simulation);
  for (const ticks of [0, 1, 1, 1]) {
    simulation.advance(ticks);
    history.record();
  }
  const signal = simulation.netlist.design.signals.find((one) => one.name === name)!;
  const { assignments, operands, kept } = new Explainer(history).explain({ signal, entry, mask, moment });
  const read = operands.map((one) => `${one.signal.name}${one.decides ? "?" : ""}&${one.mask}@${one.moment}`);
  return [...assignments.map((one) => quote(one)), ...new Set(read), ...(kept ? [`kept@${kept.moment}`] : [])].join(
    " | ",
  );
}

test.each([
  ["wire y = hi && lo;", "y = hi && lo | lo&1@1"],
  ["wire y = lo | hi;", "y = lo | hi | hi&1@1"],
  ["reg a = 1, b = 0; wire y = lo ? a : b;", "y = lo ? a : b | b&1@1 | lo?&1@1"],
  ["reg [3:0] a = 5; wire [2:0] y = {hi, a[3:2]};", "y = {hi, a[3:2]} | a&4@1"],
  ["reg y, a = 0; always @(posedge clk) if (hi) y <= a; else y <= lo;", "y <= a | a&1@0 | hi?&1@0"],
  ["reg y = 0; always @(posedge clk) if (lo) y <= hi;", "lo?&1@0 | kept@0"],
  ["reg y, t; always @(clk) begin t = hi; y = t; t = lo; end", "y = t | t = hi | hi&1@1"],
  ["reg y; always @(clk) begin y = hi; if (lo) y = 0; end", "y = hi | lo?&1@1 | hi&1@1"],
  ["function f(input a); f = a & hi; endfunction wire y = f(clk);", "y = f(clk) | clk&1@1 | hi&1@1"],
])("%s", (body, step) => expect(why(body, "y")).toBe(step));

test("a register is kept between edges", () =>
  expect(why("reg y; always @(posedge clk) y <= hi;", "y", 2)).toBe("kept@1"));

test("a word that was not written is explained by the address of the write", () => {
  const body = "reg [7:0] ram[0:1]; always @(posedge clk) ram[lo] <= 7;";
  expect(why(body, "ram", 1, 255n, 1)).toBe("lo?&1@0 | kept@0");
  expect(why(body, "ram", 1, 255n, 0)).toBe("ram[lo] <= 7 | lo?&1@0");
});
