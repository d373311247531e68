/** The entry. Node parses a whole bundle before it runs any of it, so this one only chooses another. */
import { createRequire } from "node:module";
import { JOB_ARGUMENT } from "../host/check/job";
import { WORKER_ARGUMENT } from "./class/messages";

const command = process.argv[2];
const load = createRequire(__filename);

if (command === "asm" || command === "run") load("./quick.js");
else if (command === "check" || command === JOB_ARGUMENT || command === WORKER_ARGUMENT)
  void import("../host/node/warm-start").then(({ startWarm }) => startWarm(load.resolve("./commands.js")));
else load("./commands.js");
