/** The entry. Node parses a whole bundle before it runs any of it, so only the commands that are over at once are in this one. */
import { createRequire } from "node:module";
import { asm } from "./asm";
import { runCommandLine } from "./dispatch";
import { run } from "./run";

const QUICK_COMMANDS = [asm, run];

if (QUICK_COMMANDS.some(({ name }) => name === process.argv[2])) runCommandLine(QUICK_COMMANDS);
else createRequire(__filename)("./commands.js");
