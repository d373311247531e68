/** The part of the test bench that every simulator runs: the CPU, joined to a clock, a reset and its course's harness. */
import { harnessPorts } from "../../../machine/harnesses";
import { escapeName, portablePath } from "../../../verilog/syntax/lexer";
import type { Outline } from "../../probe/outline";
import type { Wiring } from "../../probe/wiring";
import { GENERATED_MARK } from "../../project/folder";
import { harnessNamed } from "./harnesses";

export const BENCH_MODULE = "mips_lab_bench";
/** Nanoseconds before and after each edge of the clock. */
export const QUARTER_CYCLE = 50;

/** `driver` is the Verilog that moves `clock` and `resetting`, for a simulator that we cannot drive from outside. */
export function benchOf(
  { top, ports }: Outline,
  { clocks, resetPort, reset, harness: name }: Wiring,
  driver = "",
): string {
  const harness = harnessNamed(name);
  const wired = ports.filter((port) => name && harnessPorts(name).includes(port.name));
  const connections = ports.flatMap((port) => {
    if (wired.includes(port)) return `.${port.name}(${port.name})`;
    if (!port.isInput) return [];
    const level = reset.isActiveLow ? "!resetting" : "resetting";
    return `.${portablePath(port.name)}(${clocks.includes(port.name) ? "clock" : port.name === resetPort ? level : `${port.width}'d0`})`;
  });
  return `${GENERATED_MARK}
\`timescale 1ns / 1ps
module ${BENCH_MODULE};
  reg clock = 0, resetting = 1;
  ${wired.map((port) => `wire [${port.width - 1}:0] ${port.name};`).join("\n  ")}
  ${portablePath(escapeName(top))} cpu (${connections.join(", ")});${harness?.verilog ?? ""}
${driver}
endmodule
`.replace(/^ +\n/gm, "");
}
