// Runs the command line once with this script's arguments, and saves the bytecode of all that it used: see cli/start.ts.
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";

const { script } = createRequire(import.meta.url)("../dist/cli.js");
process.on("exit", () => writeFileSync("dist/commands.cache", script.createCachedData()));
