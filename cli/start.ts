/**
 * Loads the command line with the bytecode that the build saved, which takes a sixth off a short run. Another version of
 * Node rejects that bytecode, and compiles as usual.
 */
import { existsSync, readFileSync } from "node:fs";
import { Script } from "node:vm";

const filename = `${__dirname}/commands.js`;
const cache = `${__dirname}/commands.cache`;

/** The build saves this script's bytecode after a first run. */
export const script = new Script(`(function (require, __filename, __dirname) {${readFileSync(filename, "utf8")}\n})`, {
  filename,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});

(script.runInThisContext() as (...values: unknown[]) => void)(require, filename, __dirname);
