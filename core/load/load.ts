import type { SourceText } from "../assembler/assemble";
import { assemble, type Assembly } from "../assembler/assemble";
import { adviseOnDialect } from "../assembler/dialects/advice";
import { hasErrors, InputError, type Diagnostic, type Fix } from "../base/diagnostics";
import type { Files } from "../base/files";
import { t } from "../base/l10n";
import { checkHeaderComments } from "../formats/header-comments";
import { readImage } from "../formats/image";
import { checkImageMachine, findSourceOf } from "../formats/image-machine";
import { imageFormatOf } from "../formats/image-syntax";
import { editMachine, findMachineLine, machineNameFixes } from "../formats/machine-line";
import { editOption } from "../formats/options-line";
import { DEFAULT_MACHINE } from "../machine-file/built-ins";
import { resolveMachine } from "../machine-file/resolve";
import { inDialect } from "../machine/dialects";
import type { DialectName, Machine } from "../machine/machine";
import type { Program } from "../machine/program";
import { configureMachine, type Configured, type OptionSources } from "./program-options";

export interface LoadOptions extends OptionSources {
  /** Wins over the file's `# machine:` line. */
  readonly machine?: Machine;
  /** For a file with no such line. A relative path counts from the program's folder. */
  readonly defaultMachine?: string;
  /** The paths of the program's other files. */
  readonly otherFiles?: readonly string[];
  readonly arguments?: readonly string[];
}

export interface Loaded {
  readonly program: Program;
  readonly diagnostics: Diagnostic[];
  /** Absent for an image. */
  readonly assembly?: Assembly;
}

/** The machine that a file names, before options. Throws an InputError, with a diagnostic at a bad `# machine:` line. */
export function machineOf(path: string, text: string, files: Files, defaultMachine?: string): Machine {
  const named = findMachineLine(path, text);
  try {
    return resolveMachine(named?.name ?? (defaultMachine || DEFAULT_MACHINE), path, files);
  } catch (error) {
    if (!named || !(error instanceof InputError)) throw error;
    const { message, diagnostics } = error;
    const fixes = machineNameFixes(text, named);
    throw new InputError(message, [
      { severity: "error", code: "machine", message, span: named.span, fixes },
      ...diagnostics,
    ]);
  }
}

export interface Chosen extends Configured {
  /** For an image that names no machine: the program beside it whose machine it has. */
  readonly source?: string;
  /** Nothing but a default has chosen the machine. */
  readonly isDefault?: boolean;
}

/** An image has the machine of the program that it was exported from, unless that machine cannot be used. */
function machineOfSource(path: string, files: Files, defaultOptions: unknown): Chosen | undefined {
  const source = findSourceOf(path, files);
  try {
    const chosen = source && chooseMachine(source.file, source.text, files, { defaultOptions });
    return chosen && !hasErrors(chosen.diagnostics) ? { ...chosen, source: source.file } : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function configure(path: string, text: string, files: Files, options: LoadOptions): Chosen {
  const { machine, defaultMachine } = options;
  const named = findMachineLine(path, text)?.name;
  const isUnnamedImage = named === undefined && imageFormatOf(path, text) !== undefined;
  const exported = isUnnamedImage ? machineOfSource(path, files, options.defaultOptions) : undefined;
  if (exported && (!machine || machine.name === exported.machine.name)) {
    return { ...configureMachine(path, text, exported.machine, { options: options.options }), source: exported.source };
  }
  if (!machine) {
    const base = machineOf(path, text, files, defaultMachine);
    const isDefault = named === undefined;
    return { ...configureMachine(path, text, base, options, isDefault ? "default" : "name"), isDefault };
  }
  const isSame =
    named === undefined ||
    named.toLowerCase() === machine.name ||
    files.key(files.resolve(path, named)) === files.key(machine.name);
  return configureMachine(path, text, machine, options, isSame ? "name" : "override");
}

/** The machine that runs a file, with its options. An error in the comment or the setting is a diagnostic. */
export function chooseMachine(path: string, text: string, files: Files, options: LoadOptions): Chosen {
  const chosen = configure(path, text, files, options);
  return { ...chosen, diagnostics: [...chosen.diagnostics, ...checkHeaderComments(path, text, chosen.machine)] };
}

function assembleAll(
  path: string,
  text: string,
  machine: Machine,
  files: Files,
  otherFiles: readonly string[],
): Loaded {
  const read = (file: string): SourceText => ({ file, text: files.read(file) });
  const { handlerFile } = machine;
  const linked = { before: handlerFile ? [read(files.resolve(path, handlerFile))] : [], after: otherFiles.map(read) };
  const assembleIn = (dialect: DialectName): Assembly =>
    assemble(path, text, inDialect({ ...machine, dialect }), files, linked);
  const assembly = assemble(path, text, machine, files, linked);
  const advice = machine.dialect ? [] : adviseOnDialect(assembly, assembleIn);
  return { program: assembly.program, diagnostics: [...assembly.diagnostics, ...advice], assembly };
}

function withMachineFixes(diagnostics: readonly Diagnostic[], path: string, text: string): Diagnostic[] {
  const names = new Set(diagnostics.flatMap(({ machines = [] }) => machines));
  const fixFor = (name: string): Fix => ({
    title: t("Use the machine {0}", name),
    edits: [editMachine(path, text, name)],
  });
  const byName = new Map([...names].map((name) => [name, fixFor(name)]));
  return diagnostics.map((diagnostic) => {
    const { machines, dialect, fixes = [] } = diagnostic;
    if (dialect) {
      return {
        ...diagnostic,
        fixes: [{ title: t("Use the dialect {0}", dialect), edits: editOption(path, text, "dialect", dialect) }],
      };
    }
    return machines
      ? { ...diagnostic, fixes: [...machines.flatMap((name) => byName.get(name) ?? []), ...fixes] }
      : diagnostic;
  });
}

/** Reads a text for a machine that has been chosen already. */
export function loadOn(
  { machine, diagnostics, isDefault }: Chosen,
  path: string,
  text: string,
  files: Files,
  otherFiles: readonly string[] = [],
): Loaded {
  const format = imageFormatOf(path, text);
  if (format && otherFiles.length > 0)
    throw new InputError(t("{0} is a memory image, so it cannot be joined with other files.", path));
  const loaded = format ? readImage(path, text, format, machine) : assembleAll(path, text, machine, files, otherFiles);
  const found = [...loaded.diagnostics, ...(format && isDefault ? checkImageMachine(loaded.program) : [])];
  return { ...loaded, diagnostics: [...diagnostics, ...withMachineFixes(found, path, text)] };
}

/** Reads assembly or a memory image. There is a program even with errors; only unusable input throws an InputError. */
export function loadProgram(path: string, files: Files, options: LoadOptions = {}): Loaded {
  const text = files.read(path);
  const chosen = chooseMachine(path, text, files, options);
  const error = chosen.diagnostics.find(({ severity }) => severity === "error");
  if (error) throw new InputError(error.message, chosen.diagnostics);
  const loaded = loadOn(chosen, path, text, files, options.otherFiles);
  if (!options.arguments?.length) return loaded;
  if (!chosen.machine.memory.stack)
    throw new InputError(
      t("{0} has no stack for a program's arguments. Leave them out, or use mips32.", chosen.machine.name),
    );
  return { ...loaded, program: { ...loaded.program, arguments: options.arguments } };
}
