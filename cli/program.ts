/** What the commands that take a FILE share. */
import path from "node:path";
import { formatDiagnostic, hasErrors, InputError, type Diagnostic } from "../core/base/diagnostics";
import { msg, t } from "../core/base/l10n";
import { plainPunctuation } from "../core/base/text";
import { withInterruptsAt } from "../core/load/interrupt-at";
import { loadProgram } from "../core/load/load";
import type { GivenOptions } from "../core/load/program-options";
import { findOption } from "../core/machine-file/option-table";
import { jsonOfText } from "../core/machine-file/option-values";
import { resolveMachine } from "../core/machine-file/resolve";
import { originAt, type Program } from "../core/machine/program";
import type { Host } from "../core/sim/system/host";
import { diskFiles } from "../host/node/files";
import { ProgramFiles } from "../host/node/program-files";
import type { Call, Option } from "./command";
import { LineReader } from "./input";
import { pause, report, stderr, type Output } from "./output";

/** For every command that has a machine. */
export const MACHINE_FLAGS: Readonly<Record<string, Option>> = {
  machine: {
    value: "NAME",
    help: msg("a built-in machine or a machine file; else the file's own # machine: line, else mips32"),
  },
  option: { value: "KEY=VALUE", help: msg("set an option that mips-lab machines NAME lists; may be repeated") },
};

/** For every command that runs one program. */
export const INTERRUPT_FLAG: Readonly<Record<string, Option>> = {
  "interrupt-at": {
    value: "ADDRESS",
    help: msg("raise the external interrupt once, at this address or label (buaa-p7); may be repeated"),
  },
};

export const OUTPUT_OPTION: Option = { value: "OUT", short: "o", help: msg("write to this file, not to stdout") };

/** The `--option` flags. Of two with one key the later wins, as with any flag. */
export function givenOptions(call: Call): GivenOptions {
  const pairs = call.all("option").map((pair): [string, unknown] => {
    const [, name, text] = /^\s*([^=\s]+)\s*=\s*(.*?)\s*$/.exec(plainPunctuation(pair)) ?? [];
    if (!name) throw new InputError(t("--option takes KEY=VALUE, such as {0}, not {1}.", "forwarding=false", pair));
    return [name, jsonOfText(findOption(name)?.values, text)];
  });
  return { values: Object.fromEntries(pairs), source: "--option" };
}

/** Prints the program's diagnostics, and gives the program unless it has errors. */
export function load(call: Call, otherFiles: readonly string[] = []): Program | undefined {
  const files = diskFiles();
  const name = call.text("machine");
  const machine = name === undefined ? undefined : resolveMachine(name, ".", files);
  const { program, diagnostics } = loadProgram(call.operands[0], files, {
    machine,
    options: givenOptions(call),
    otherFiles,
    arguments: call.programArguments,
  });
  for (const diagnostic of diagnostics) if (diagnostic.severity !== "hint") report(formatDiagnostic(diagnostic));
  return hasErrors(diagnostics) ? undefined : withInterruptsAt(program, call.all("interrupt-at"), "--interrupt-at");
}

/** A message about the instruction at an address, at its line. */
export function reportAt(program: Program, address: number, severity: Diagnostic["severity"], message: string): void {
  const origin = originAt(program, address);
  const span = origin?.span ?? { file: program.file, line: 1, column: 1, endColumn: 1 };
  const related = origin?.calls.map((call) => ({ span: call, message: t("The macro is called here.") }));
  report(formatDiagnostic({ severity, code: "run", message, span, related }));
}

/** The program's console is stdin and `console`. */
export function terminalHost(program: Program, console: Output): Host {
  const input = new LineReader();
  const files = new ProgramFiles(path.dirname(program.file));
  return {
    print(bytes, stream) {
      if (stream === "stdout") return console.write(bytes);
      console.flush();
      stderr.write(bytes);
      stderr.flush();
    },
    readLine(dialog) {
      if (dialog) console.write(`${dialog.message}\n`);
      console.flush();
      return input.readLine();
    },
    tell: ({ message }) => void console.write(`${message}\n`),
    readKey() {
      console.flush();
      return input.readKey();
    },
    now: Date.now,
    sleep(milliseconds) {
      console.flush();
      pause(milliseconds);
    },
    open: (name, mode) => files.open(name, mode),
    read: (descriptor, length) => files.read(descriptor, length),
    write: (descriptor, bytes) => files.write(descriptor, bytes),
    close: (descriptor) => files.close(descriptor),
    warn: (address, message) => reportAt(program, address, "warning", message),
  };
}
