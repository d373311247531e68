import { assemble, type Assembly } from "./assembler/assemble";
import { InputError, type Diagnostic } from "./base/diagnostics";
import type { Files } from "./base/files";
import { readImage } from "./formats/image";
import { imageFormatOf } from "./formats/image-syntax";
import { findMachineLine } from "./formats/machine-line";
import { DEFAULT_MACHINE } from "./machine-file/built-ins";
import { resolveMachine } from "./machine-file/resolve";
import type { Machine } from "./machine/machine";
import type { Program } from "./machine/program";

export interface LoadOptions {
  /** Wins over the file's `# machine:` line. */
  readonly machine?: Machine;
  /** For a file with no such line. A relative path counts from the program's folder. */
  readonly defaultMachine?: string;
}

export interface Loaded {
  readonly program: Program;
  readonly diagnostics: Diagnostic[];
  /** Absent for an image. */
  readonly assembly?: Assembly;
}

/** The machine that a file's text asks for. Throws an InputError, with a diagnostic at a bad `# machine:` line. */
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

/** Reads assembly or a memory image. There is a program even with errors; only unusable input throws an InputError. */
export function loadProgram(path: string, files: Files, options: LoadOptions = {}): Loaded {
  const text = files.read(path);
  const machine = options.machine ?? machineOf(path, text, files, options.defaultMachine);
  const format = imageFormatOf(path, text);
  if (format) return readImage(path, text, format, machine);
  const assembly = assemble(path, text, machine, files);
  return { program: assembly.program, diagnostics: assembly.diagnostics, assembly };
}
