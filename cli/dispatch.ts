import { formatDiagnostic, InputError } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";
import { printable } from "../core/base/text";
import { useLocale } from "../host/locale";
import { protectInputs } from "../host/node/inputs";
import { readResource } from "../host/node/resources";
import { mendQuotedFolders } from "../host/node/windows";
import { version } from "../package.json";
import { commandHelp, mainHelp, parseCall, splitArguments, unknown } from "./arguments";
import { Exit, type Command } from "./command";
import { PipeClosed, report, stderr, stdout } from "./output";

export function systemLocale(): string | undefined {
  const { LC_ALL, LC_MESSAGES, LANG } = process.env;
  // Windows sets none of these.
  return (
    LC_ALL ||
    LC_MESSAGES ||
    LANG ||
    (process.platform === "win32" ? Intl.DateTimeFormat().resolvedOptions().locale : undefined)
  );
}

async function dispatch(commands: readonly Command[], args: string[]): Promise<Exit> {
  const [name, ...rest] = args[0] === "help" ? [...args.slice(1), "--help"] : args;
  const isHelp = (word: string): boolean => word === "--help" || word === "-h";
  const command = commands.find((candidate) => candidate.name === name);
  if (name === undefined) {
    stderr.write(mainHelp(commands));
    return Exit.BadInput;
  }
  if (name === "--version" || name === "-V") stdout.write(`${version}\n`);
  else if (isHelp(name)) stdout.write(mainHelp(commands));
  else if (!command)
    throw unknown(
      name,
      commands.map((known) => known.name),
      "mips-lab --help",
    );
  else if (splitArguments(command, rest)[0].some(isHelp)) stdout.write(commandHelp(command));
  else return command.run(parseCall(command, rest));
  return Exit.Success;
}

function describeError(error: unknown): string {
  if (!(error instanceof InputError))
    return `mips-lab: error: ${t("This is a fault in MIPS Lab itself: {0}", String(error))}`;
  return error.diagnostics.map(formatDiagnostic).join("\n") || `mips-lab: error: ${error.message}`;
}

async function exitOf(commands: readonly Command[]): Promise<Exit> {
  try {
    useLocale(systemLocale(), { readResource });
    protectInputs();
    const args = process.argv.slice(2);
    const exit = await dispatch(commands, process.platform === "win32" ? mendQuotedFolders(args) : args);
    stdout.flush();
    stderr.flush();
    return exit;
  } catch (error) {
    if (error instanceof PipeClosed) return Exit.Success;
    report(printable(describeError(error)));
    return Exit.BadInput;
  }
}

export function runCommandLine(commands: readonly Command[]): void {
  exitOf(commands).then(
    (exit) => (process.exitCode = exit),
    // Even the error could not be printed.
    () => (process.exitCode = Exit.BadInput),
  );
}
