import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";

export const ownCpu = (name: string): string => resolve("test/hardware/cpus", name);
export const example = (name: string): string => readFileSync(join("examples", name), "utf8");

/** The example CPU in a folder of the test's own, after any replacements. */
export function exampleCpu(...edits: [before: string, after: string][]) {
  const text = edits.reduce((all, [before, after]) => all.replace(before, after), example("verilog/cpu.v"));
  const lineOf = (part: string): number => text.split("\n").findIndex((line) => line.includes(part)) + 1;
  return { text, lineOf, setup: { source: example("verilog/program.asm"), files: { "cpu/cpu.v": text }, cpu: "cpu" } };
}

/** A Loongson CPU with one more instruction, for which its bus has been widened. */
export const WIDENED = {
  cpu: ownCpu("loongson-buses"),
  define: ["NXOR"],
  source:
    "# machine: nxor.machine.json\naddiu $1, $0, 12\naddiu $2, $0, 10\nnxor $3, $1, $2\nsw $3, 4($0)\ndone: j done",
  files: {
    "nxor.machine.json": JSON.stringify({
      extends: "loongson-multi",
      instructions: { nxor: { syntax: "rd, rs, rt", opcode: "000000", funct: "101000", does: "rd = ~(rs ^ rt)" } },
    }),
  },
};
