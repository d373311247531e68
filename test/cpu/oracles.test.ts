import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { signal, start, startUnobserved } from "../support/run";

function fixtures(folder: string, ending: string) {
  const directory = path.join(__dirname, "fixtures", folder);
  const read = (name: string) => readFileSync(path.join(directory, name), "utf8");
  return readdirSync(directory)
    .filter((name) => name.endsWith(ending))
    .map((name) => ({ name, source: read(name.replace(ending, ".asm")), expected: read(name) }));
}

const AT_ZERO = { extends: "mips32-multi", options: { textBase: 0, dataBase: 0x300, dataWords: 64 } };

describe.each([
  ["with an observer", start],
  ["without an observer", startUnobserved],
])("%s", (_, begin) => {
  describe.each(["loongson-single", "loongson-multi", "loongson-pipeline", "mips32-multi"])(
    "%s equals its Verilog",
    (machine) => {
      test.each(fixtures(machine, ".tsv"))("in every signal of $name", ({ source, expected }) => {
        const [header, ...rows] = expected.trim().split("\n");
        const { cpu } = begin(source, machine === "mips32-multi" ? AT_ZERO : machine);
        cpu.freeRunning = true;
        const traced = rows.map((row) => {
          cpu.run(parseInt(row));
          return header.replace(/\S+/g, (name) => (name === "cycle" ? `${cpu.cycle}` : signal(cpu, name)));
        });
        expect(traced).toEqual(rows);
      });
    },
  );

  describe.each(["mips32", "mips32-single", "mips32-multi"])("%s prints what MARS prints", (machine) => {
    test.each(fixtures("mars", ".out"))("for $name", ({ source, expected }) => {
      const { cpu, output } = begin(source, machine);
      cpu.run(100_000);
      expect(output().trim()).toBe(expected.trim());
    });
  });
});
