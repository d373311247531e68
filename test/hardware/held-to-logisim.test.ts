import { expect, test } from "vitest";
import { writeXml } from "../../core/base/xml";
import { Logisim } from "../../core/check/backends/logisim/program";
import { CircuitSimulation } from "../../core/check/backends/logisim/simulate/simulation";
import { rowsOf } from "../../core/check/backends/logisim/table";
import { Random } from "../../core/testgen/random";
import { platform } from "../../host/platform";
import { RANDOM_CYCLES, randomCircuit } from "./random-circuit";

const SEEDS = Array.from({ length: Number(process.env.FUZZ_RUNS ?? 4) }, (_, index) => index + 1);

test.each(SEEDS)("random circuit %i gives Logisim's table", { timeout: 300_000 }, async (seed) => {
  const { project, roms } = randomCircuit(new Random(seed), 8);
  const logisim = await Logisim.open(platform, {});
  // Its rows are long, so it may print as much as many more cycles would.
  const theirs = await logisim.simulate(writeXml(project), 10_000, rowsOf).finally(() => logisim.folder.close());
  const ours = rowsOf(CircuitSimulation.of(project)?.run(roms, 2 * RANDOM_CYCLES) ?? "");
  expect(ours.length).toBe(2 * RANDOM_CYCLES);
  for (const [tick, row] of ours.entries()) expect(row.split("\t"), `tick ${tick}`).toEqual(theirs[tick]?.split("\t"));
});
