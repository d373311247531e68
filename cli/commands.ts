import { createRequire } from "node:module";
import { msg } from "../core/base/l10n";
import { JOB_ARGUMENT } from "../host/check/job";
import { asm, disasm } from "./asm";
import { check, settingsOf } from "./check";
import { WORKER_ARGUMENT } from "./class/messages";
import { workForClass } from "./class/worker";
import { Exit, type Command } from "./command";
import { compare } from "./compare";
import { runCommandLine } from "./dispatch";
import { checkForEditor } from "./editor-check";
import { generate } from "./generate";
import { figure } from "./figure";
import { machines } from "./machines";
import { run } from "./run";
import { trace } from "./trace";

/** The two servers are bundles of their own, so that the other commands start without reading them. */
function server(name: string, bundle: string, help: string, more: Command["options"] = {}): Command {
  return {
    name,
    help,
    operands: [],
    options: { stdio: { help: msg("changes nothing; editors pass it") }, ...more },
    run() {
      createRequire(__filename)(bundle);
      return Exit.Success;
    },
  };
}

const COMMANDS: readonly Command[] = [
  asm,
  disasm,
  run,
  trace,
  figure,
  compare,
  check,
  generate,
  machines,
  server("lsp", "./server.js", msg("Be a language server on stdin and stdout."), {
    clientProcessId: { value: "PID", help: msg("exit when this process has ended") },
  }),
  server("dap", "./debugger.js", msg("Be a debug adapter on stdin and stdout.")),
];

if (process.argv[2] === JOB_ARGUMENT) checkForEditor();
else if (process.argv[2] === WORKER_ARGUMENT) workForClass(settingsOf);
else runCommandLine(COMMANDS);
