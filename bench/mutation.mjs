// How many harmful edits of right CPUs `mips-lab check` catches. docs/performance.md has the method.
import { cpusOf, loadTypeScript } from "./planting.mjs";

export const MUTATION_FLAGS = {
  cpu: { type: "string", multiple: true },
  edits: { type: "string", default: "250" },
  seed: { type: "string", default: "1" },
  times: { type: "string", default: "100" },
};

/** Each of `cpu` is MACHINE=FOLDER. It prints each CPU's counts, and the edits that the directed tests miss. */
export async function measureMutation({ cpu, edits, seed, times }) {
  const { measure, describeMutant } = loadTypeScript("mutation/measure", "mutation/mutants");
  const all = [];
  for (const [machine, path] of cpusOf(cpu)) {
    const counts = { harmful: 0, otherYear: 0 };
    const onHarmful = (found) => {
      const { mutant, shownBy, caughtBy, isOtherYear } = found;
      counts[isOtherYear ? "otherYear" : "harmful"]++;
      if (isOtherYear) return;
      all.push(found);
      if (caughtBy !== "directed")
        console.log(`    ${caughtBy ? "only random" : "MISSED"} (${shownBy}) ${describeMutant(mutant)}`);
    };
    const tried = await measure({ machine, path, edits: +edits, seed: +seed, times: +times, onHarmful });
    console.log(
      `  ${path}: ${tried} edits, ${counts.harmful} harmful, ${counts.otherYear} that leave another year's set`,
    );
  }
  const row = (name, caught, atLeast) => ({
    name: `${name}: ${caught.length} of ${all.length}`,
    value: (1000 * caught.length) / all.length,
    unit: "in 1,000",
    atLeast,
  });
  const caught = all.filter(({ caughtBy }) => caughtBy);
  const directed = caught.filter(({ caughtBy }) => caughtBy === "directed");
  return [
    row("harmful edits that the check catches", caught, 999),
    row("  with its directed tests alone", directed, 990),
  ];
}
