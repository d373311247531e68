import { createRequire } from "node:module";
import { msg, t } from "../core/base/l10n";
import { BUILT_INS } from "../core/machine-file/built-ins";
import { columns } from "./arguments";
import { asm, disasm } from "./asm";
import { Exit, type Command } from "./command";
import { compare } from "./compare";
import { stdout } from "./output";
import { run } from "./run";
import { trace } from "./trace";

const machines: Command = {
  name: "machines",
  help: msg("List the built-in machines."),
  operands: [],
  options: {},
  run() {
    stdout.write(columns(Object.entries(BUILT_INS).map(([name, { description }]) => [name, t(description)])));
    return Exit.Success;
  },
};

/** The two servers are bundles of their own, so that the other commands start without reading them. */
function server(name: string, bundle: string, help: string): Command {
  return {
    name,
    help,
    operands: [],
    options: { stdio: { help: msg("changes nothing; editors pass it") } },
    run() {
      createRequire(__filename)(bundle);
      return Exit.Success;
    },
  };
}

export const COMMANDS: readonly Command[] = [
  asm,
  disasm,
  run,
  trace,
  compare,
  machines,
  server("lsp", "./server.js", msg("Be a language server on stdin and stdout.")),
  server("dap", "./debugger.js", msg("Be a debug adapter on stdin and stdout.")),
];
