import { build } from "esbuild";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Measures the assembler and the language server. Gives rows of `{ name, value, unit }`, with `atMost` for a target. */
export async function measureAnalysis() {
  const outfile = beside("../.cache/analysis.cjs");
  const options = {
    bundle: true,
    platform: "node",
    mainFields: ["module", "main"],
    target: "es2022",
    logLevel: "warning",
  };
  await build({ ...options, entryPoints: [beside("analysis.ts")], outfile });
  return createRequire(import.meta.url)(outfile).rows();
}
