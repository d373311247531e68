import { build } from "esbuild";
import path from "node:path";
import { pathToFileURL } from "node:url";

const outfile = path.resolve(".cache/analysis.cjs");
const options = { bundle: true, platform: "node", mainFields: ["module", "main"], logLevel: "warning" };
await build({ ...options, entryPoints: ["bench/analysis.ts"], outfile });
await import(pathToFileURL(outfile).href);
