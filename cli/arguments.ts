import { parseArgs } from "node:util";
import { InputError } from "../core/base/diagnostics";
import { sentences, t } from "../core/base/l10n";
import { nearest } from "../core/base/suggest";
import { displayWidth, padToWidth } from "../core/base/text";
import { expandWildcards } from "../host/node/wildcards";
import { Call, type Command, type Option } from "./command";

export function columns(rows: readonly (readonly string[])[], indent = ""): string {
  const widths = rows.at(0)?.map((_, at) => Math.max(...rows.map((row) => displayWidth(row[at])))) ?? [];
  const padded = (row: readonly string[]): string[] =>
    row.map((cell, at) => (at < row.length - 1 ? padToWidth(cell, widths[at]) : cell));
  return rows.map((row) => `${indent}${padded(row).join("  ")}\n`).join("");
}

function usageOf({ name, operands, takesProgramArguments }: Command): string {
  return [name, ...operands, ...(takesProgramArguments ? ["[-- ARG...]"] : [])].join(" ");
}

export function mainHelp(commands: readonly Command[]): string {
  const list = columns(
    commands.map((command) => [usageOf(command), t(command.help)]),
    "  ",
  );
  return `${t("Usage: {0}", "mips-lab COMMAND [OPTIONS]")}\n\n${list}\n${t("mips-lab COMMAND --help lists a command's options.")}\n`;
}

export function commandHelp(command: Command): string {
  const rows = Object.entries(command.options).map(([name, { short, value, choices, help }]): [string, string] => [
    `${short ? `-${short}, ` : ""}--${name}${value ? ` ${value}` : ""}`,
    choices ? `${t(help)} (${choices.join(", ")})` : t(help),
  ]);
  const usage = t("Usage: {0}", `mips-lab ${usageOf(command)}${rows.length > 0 ? " [OPTIONS]" : ""}`);
  return `${usage}\n${t(command.help)}\n${rows.length > 0 ? `\n${columns(rows, "  ")}` : ""}`;
}

export function unknown(written: string, known: readonly string[], helpCommand: string): InputError {
  const guess = nearest(written, known);
  return new InputError(
    guess
      ? t("There is nothing called {0}. Did you mean {1}?", written, guess)
      : t("There is nothing called {0}. See {1}.", written, helpCommand),
  );
}

function valueOf(rawName: string, value: string | undefined, { value: placeholder, choices }: Option): string {
  if (!placeholder) {
    if (value !== undefined) throw new InputError(t("{0} takes no value.", rawName));
    return "";
  }
  if (value === undefined || value.startsWith("--"))
    throw new InputError(t("{0} needs a value: {0} {1}.", rawName, placeholder));
  if (choices && !choices.includes(value))
    throw new InputError(t("{0} must be one of: {1}.", rawName, choices.join(", ")));
  return value;
}

/** A command's own arguments, and those after `--` for its program. A `--` before the FILE only ends the options. */
export function splitArguments(command: Command, all: readonly string[]): [own: string[], program: string[]] {
  const hasFile = (end: number): boolean => parse(command, all.slice(0, end)).positionals.length > 0;
  const end = command.takesProgramArguments ? all.findIndex((word, at) => word === "--" && hasFile(at)) : -1;
  return end < 0 ? [[...all], []] : [all.slice(0, end), all.slice(end + 1)];
}

function parse(
  command: Command,
  args: string[],
): { tokens: NonNullable<ReturnType<typeof parseArgs>["tokens"]>; positionals: string[] } {
  const options = Object.fromEntries(
    Object.entries(command.options).map(([name, { value, short }]) => [
      name,
      { type: value ? "string" : "boolean", ...(short && { short }) } as const,
    ]),
  );
  // Not strict, so that the messages are ours and can be translated.
  return parseArgs({ args, options, strict: false, tokens: true });
}

export function parseCall(command: Command, all: string[]): Call {
  const [args, programArguments] = splitArguments(command, all);
  const { tokens, positionals: written } = parse(command, args);
  const values = new Map<string, string[]>();
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    if (!Object.hasOwn(command.options, token.name)) {
      throw unknown(
        token.rawName,
        Object.keys(command.options).map((name) => `--${name}`),
        `mips-lab ${command.name} --help`,
      );
    }
    values.set(token.name, [
      ...(values.get(token.name) ?? []),
      valueOf(token.rawName, token.value, command.options[token.name]),
    ]);
  }
  const positionals = command.operands.at(0)?.startsWith("FILE") ? expandWildcards(written) : written;
  const extra = positionals.length - command.operands.length;
  const usage = t("Write it as {0}.", `mips-lab ${usageOf(command)}`);
  const required = command.operands.filter((operand) => !operand.startsWith("["));
  if (positionals.length < required.length) throw new InputError(usage);
  if (extra > 0 && !command.operands.at(-1)?.endsWith("...")) {
    throw new InputError(sentences(t("{0} is one argument too many.", positionals[command.operands.length]), usage));
  }
  return new Call(positionals, values, programArguments);
}
