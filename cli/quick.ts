/** The commands that are over at once, in a bundle that is small enough for them. `main.ts` names them too. */
import { asm } from "./asm";
import { runCommandLine } from "./dispatch";
import { run } from "./run";

runCommandLine([asm, run]);
