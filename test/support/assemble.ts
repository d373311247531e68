import { posix } from "node:path";
import { formatDiagnostic, hasErrors, InputError } from "../../core/base/diagnostics";
import type { Files } from "../../core/base/files";
import { loadProgram, type Loaded } from "../../core/load/load";
import type { Program } from "../../core/machine/program";

export function memoryFiles(contents: Record<string, string>): Files {
  return {
    resolve: (from, name) => posix.join(posix.dirname(from), name),
    read(path) {
      if (!Object.hasOwn(contents, path)) throw new InputError(`Cannot read ${path}: there is no such file or folder.`);
      return contents[path];
    },
    key: (path) => posix.normalize(path),
  };
}

/** Loads source or an image as `program.asm`. The machine is a built-in, or a machine file among `otherFiles`. */
export function loadText(source: string, machineName = "mips32", otherFiles: Record<string, string> = {}): Loaded {
  const files = memoryFiles({ ...otherFiles, "program.asm": source });
  return loadProgram("program.asm", files, { defaultMachine: machineName });
}

/** As loadText, but throws on errors. */
export function assembleText(source: string, machineName = "mips32", otherFiles: Record<string, string> = {}): Program {
  const { program, diagnostics } = loadText(source, machineName, otherFiles);
  if (hasErrors(diagnostics)) throw new Error(diagnostics.map(formatDiagnostic).join("\n"));
  return program;
}
