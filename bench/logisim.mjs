// `mips-lab check` on circuits, beside an earlier release or else beside Logisim alone. Java and Logisim must be installed.
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { buildSync } from "esbuild";
import { CLI, pathOf, time } from "./timing.mjs";

export const LOGISIM_FLAGS = { earlier: { type: "string" } };

const CIRCUITS = [
  ["a right circuit", {}, 0],
  ["one with large memories", { isLarge: true }, 0],
  ["one with a fault in ori", { fault: "ori" }, 1],
  ["one with a fault in sw", { fault: "sw" }, 1],
];

export function measureLogisim({ earlier }) {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "mips-lab-bench-"));
  const [maker, circuit] = ["circuits.cjs", "cpu.circ"].map((name) => path.join(scratch, name));
  const [other, ...flags] = earlier ? [earlier] : [CLI, "--simulator", "logisim"];
  try {
    buildSync({ entryPoints: [pathOf("test/hardware/logisim-cpu.ts")], format: "cjs", outfile: maker });
    const { logisimCpu } = createRequire(import.meta.url)(maker);
    return CIRCUITS.flatMap(([name, style, exit]) => {
      fs.writeFileSync(circuit, logisimCpu(style));
      const ours = time(exit, [CLI, "check", circuit]).seconds;
      const theirs = time(exit, [other, "check", circuit, ...flags]).seconds;
      return [
        { name: `a whole check of ${name}`, value: ours, unit: "s", atMost: 60 },
        {
          name: earlier ? "  the same in the earlier release" : "  the same in Logisim alone",
          value: theirs / ours,
          unit: "times as long",
          atLeast: 3,
        },
      ];
    });
  } finally {
    fs.rmSync(scratch, { recursive: true });
  }
}
