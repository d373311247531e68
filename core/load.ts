import type { SourceText } from "./assembler/assemble";
import { assemble, type Assembly } from "./assembler/assemble";
import { adviseOnDialect } from "./assembler/dialects/advice";
import { InputError, type Diagnostic, type Fix } from "./base/diagnostics";
import type { Files } from "./base/files";
import { t } from "./base/l10n";
import { readImage } from "./formats/image";
import { imageFormatOf } from "./formats/image-syntax";
import { editMachine, findMachineLine } from "./formats/machine-line";
import { editOption } from "./formats/options-line";
import { DEFAULT_MACHINE } from "./machine-file/built-ins";
import { resolveMachine } from "./machine-file/resolve";
import { inDialect } from "./machine/dialects";
import type { DialectName, Machine } from "./machine/machine";
import type { Program } from "./machine/program";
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
    throw new InputError(message, [{ severity: "error", code: "machine", message, span: named.span }, ...diagnostics]);
  }
}

/** The machine that runs a file, with its options. An error in the comment or the setting is a diagnostic. */
export function chooseMachine(path: string, text: string, files: Files, options: LoadOptions): Configured {
  const { machine, defaultMachine } = options;
  const named = findMachineLine(path, text)?.name;
  if (!machine) {
    const base = machineOf(path, text, files, defaultMachine);
    return configureMachine(path, text, base, options, named === undefined ? "default" : "name");
  }
  const isSame =
    named === undefined ||
    named.toLowerCase() === machine.name ||
    files.key(files.resolve(path, named)) === files.key(machine.name);
  return configureMachine(path, text, machine, options, isSame ? "name" : "override");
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
  { machine, diagnostics }: Configured,
  path: string,
  text: string,
  files: Files,
  otherFiles: readonly string[] = [],
): Loaded {
  const format = imageFormatOf(path, text);
  if (format && otherFiles.length > 0)
    throw new InputError(t("{0} is a memory image, so it cannot be joined with other files.", path));
  const loaded = format ? readImage(path, text, format, machine) : assembleAll(path, text, machine, files, otherFiles);
  return { ...loaded, diagnostics: [...diagnostics, ...withMachineFixes(loaded.diagnostics, path, text)] };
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
