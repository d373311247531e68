import { expect, test } from "vitest";
import { hex } from "../../core/base/bits";
import { isSameLog } from "../../core/check/same-log";
import { sampleOf } from "../../core/check/trials";
import { createComparer } from "../../core/compare/comparer";
import { builtInMachine } from "../../core/machine-file/resolve";
import { Random } from "../../core/testgen/random";
import { randomProgram } from "../../core/testgen/random-program";
import { requireTarget } from "../../core/testgen/target";

test.each(["buaa-single", "buaa-pipeline"])("on %s, the quick test passes only logs that compare passes", (name) => {
  const machine = builtInMachine(name);
  const target = requireTarget(machine, machine.isa.own);
  const { run } = sampleOf(target, randomProgram(target, new Random(1), 80));
  const lines = run.writes.map(({ by, kind, place, value }) => {
    const where = kind === "register" ? `$${`${place}`.padStart(2)}` : `*${hex(place)}`;
    return `   ${by.cycle}@${hex(by.pc)}: ${where} <= ${hex(value)}\n`;
  });
  const edited = lines.flatMap((line, at) => [
    lines.toSpliced(at, 1),
    lines.toSpliced(at, 0, line),
    lines.toSpliced(at, 2, ...lines.slice(at, at + 2).reverse()),
    ...[/.(?=:)/, /.(?= <=)/, /(?<=<= )./, /.(?=\n)/].map((digit) =>
      lines.with(
        at,
        line.replace(digit, (old) => (old === "1" ? "2" : "1")),
      ),
    ),
  ]);
  const passed = edited.map((log) => log.join("")).filter((log) => isSameLog(run, log));
  expect(passed).toContain(lines.join(""));
  for (const log of passed) {
    const comparer = createComparer(run.program, "a.log", "", {});
    comparer.push(log);
    expect(comparer.finish().verdict).toBe("same");
  }
  // Only a pipeline makes two writes at one edge.
  expect(new Set(passed).size > 1).toBe(name === "buaa-pipeline");
});
