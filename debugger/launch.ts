import { formatDiagnostic, hasErrors, InputError, type Diagnostic } from "../core/base/diagnostics";
import type { Files } from "../core/base/files";
import { t } from "../core/base/l10n";
import { fileName } from "../core/base/paths";
import type { Comparison } from "../core/compare/comparison";
import type { Cosimulation } from "../core/cosim/open";
import { withInterruptsAt } from "../core/load/interrupt-at";
import { loadProgram } from "../core/load/load";
import { resolveMachine } from "../core/machine-file/resolve";
import type { Program } from "../core/machine/program";
import type { LaunchAttributes } from "../core/view/protocol";
import { RADIXES } from "../core/view/radix";
import { disk } from "../host/platform";
import type { Client } from "./client";
import { compareAsLaunched } from "./comparison";
import { fileLocation } from "./location";
import { filesOf, openOwnCpu } from "./own-cpu";

/** A launch configuration, with the files that it names read. */
export interface Launch {
  readonly attributes: LaunchAttributes;
  readonly files: Files;
  readonly program: Program;
  /** By path: all that the program and its machine were made from. */
  readonly texts: ReadonlyMap<string, string>;
  /** All of the program's input; absent when it comes from the Debug Console. */
  readonly input?: string;
  readonly comparison?: Comparison;
  /** The user's own Verilog, if that runs the program. `comparison` is then of it. */
  readonly own?: Cosimulation;
}

const TEXTS = ["program", "machine", "defaultMachine", "input", "inputFile", "compareWith", "cpu", "top"] as const;
const SWITCHES = ["stopOnEntry", "stopAtEnd", "writeLog"] as const;
const LISTS = ["otherFiles", "args", "define"] as const;
const CHOICES = { breakStage: ["commit", "IF"], radix: RADIXES } as const;

/** Throws an InputError, after listing its diagnostics in the console. */
export async function prepareLaunch(
  client: Client,
  attributes: LaunchAttributes,
  signal?: AbortSignal,
): Promise<Launch> {
  checkAttributes(attributes);
  const path = disk.absolute(client.pathOf(attributes.program));
  const files = filesWith(attributes.documents ?? {});
  try {
    const texts = new Map<string, string>();
    const read = (file: string): string => {
      const text = files.read(file);
      texts.set(file, text);
      return text;
    };
    const program = assemble(client, attributes, path, { ...files, read });
    const { inputFile, compareWith } = attributes;
    const input = inputFile ? files.read(files.resolve(path, inputFile)) : attributes.input;
    const own = await openOwnCpu(client, attributes, program, files, signal);
    if (own) {
      for (const file of filesOf(own)) texts.set(file.path, file.text);
      return { attributes, files, program, texts, input, comparison: own.comparison, own };
    }
    const observed = compareWith && files.resolve(path, compareWith);
    const comparison = observed ? await compareAsLaunched(program, observed, attributes, { input, signal }) : undefined;
    return { attributes, files, program, texts, input, comparison };
  } catch (error) {
    if (error instanceof InputError) list(client, error.diagnostics);
    throw error;
  }
}

function checkAttributes(attributes: LaunchAttributes): void {
  if (!attributes.program)
    throw new InputError(t('The launch configuration has no "program". Set it to the file to run.'));
  for (const name of TEXTS) {
    if (typeof (attributes[name] ?? "") !== "string")
      throw new InputError(t('In the launch configuration, "{0}" must be a text in quotes.', name));
  }
  for (const name of LISTS) {
    const list: unknown = attributes[name] ?? [];
    if (!Array.isArray(list) || list.some((item) => typeof item !== "string"))
      throw new InputError(t('In the launch configuration, "{0}" must be a list of texts, such as ["a", "b"].', name));
  }
  for (const name of SWITCHES) {
    if (typeof (attributes[name] ?? false) !== "boolean")
      throw new InputError(t('In the launch configuration, "{0}" must be true or false.', name));
  }
  for (const [name, choices] of Object.entries(CHOICES) as [keyof typeof CHOICES, readonly string[]][]) {
    if (!choices.includes(attributes[name] ?? choices[0])) {
      throw new InputError(t('In the launch configuration, "{0}" must be one of: {1}.', name, choices.join(", ")));
    }
  }
  if (attributes.input !== undefined && attributes.inputFile) {
    throw new InputError(t('The launch configuration has both "input" and "inputFile". Keep one of them.'));
  }
}

function filesWith(documents: Record<string, string>): Files {
  const saved = disk.files();
  const open = new Map(Object.entries(documents).map(([path, text]) => [saved.key(path), text]));
  return disk.files((path) => open.get(saved.key(path)));
}

function assemble(client: Client, attributes: LaunchAttributes, path: string, files: Files): Program {
  const machine = attributes.machine ? resolveMachine(attributes.machine, path, files) : undefined;
  const { defaultMachine, defaultOptions } = attributes;
  const options = { values: attributes.options, source: t('"options" in the launch configuration') };
  const { program, diagnostics } = loadProgram(path, files, {
    machine,
    defaultMachine,
    options,
    defaultOptions,
    otherFiles: attributes.otherFiles?.map((other) => files.resolve(path, other)),
    arguments: attributes.args,
  });
  const error = diagnostics.find(({ severity }) => severity === "error");
  if (error) {
    const { file, line } = error.span;
    throw new InputError(
      t("The program cannot start. {0}, line {1}: {2}", fileName(file), line, error.message),
      diagnostics,
    );
  }
  list(client, diagnostics);
  return withInterruptsAt(program, [attributes.interruptAt ?? []].flat(), '"interruptAt"');
}

const MOST_DIAGNOSTICS = 50;

function list(client: Client, diagnostics: readonly Diagnostic[]): void {
  const worst = hasErrors(diagnostics) ? "error" : "warning";
  for (const diagnostic of diagnostics.filter(({ severity }) => severity === worst).slice(0, MOST_DIAGNOSTICS)) {
    const category = worst === "error" ? "stderr" : "console";
    client.send("output", {
      category,
      output: `${formatDiagnostic(diagnostic)}\n`,
      ...fileLocation(client, diagnostic.span),
    });
  }
}
