import { assemble, type Assembly } from "../core/assembler/assemble";
import type { DataStatement, InstructionStatement } from "../core/assembler/syntax/statements";
import type { Line, Source, Token } from "../core/assembler/syntax/tokens";
import { InputError, type Diagnostic } from "../core/base/diagnostics";
import type { Files } from "../core/base/files";
import { imageFormatOf } from "../core/formats/image-syntax";
import { findMachineLine, type MachineLine } from "../core/formats/machine-line";
import { chooseMachine, loadOn, type Loaded } from "../core/load/load";
import { DEFAULT_MACHINE } from "../core/machine-file/built-ins";
import { builtInMachine } from "../core/machine-file/resolve";
import type { Machine } from "../core/machine/machine";

export type Placed = InstructionStatement | DataStatement;

/** All that is known about one file. For an included file, that is its part in the including program. */
export interface Analysis extends Loaded {
  readonly file: string;
  readonly text: string;
  readonly machine: Machine;
  /** The machine before the options of the comment and the setting. */
  readonly namedMachine: Machine;
  readonly machineLine: MachineLine | undefined;
  /** Why the machine or its options cannot be used. A stand-in then serves navigation, and no word may be shown. */
  readonly machineError?: string;
  /** For an image that names no machine: the program beside it whose machine it has. */
  readonly machineSource?: string;
  /** Empty for an image. */
  readonly lines: readonly Line[];
  /** What it was made from, so that a change can be tried out. */
  readonly surroundings: Surroundings;
  uriOf(file: string): string;
}

export interface Surroundings {
  readonly files: Files;
  readonly defaultMachine?: string;
  readonly defaultOptions?: unknown;
  uriOf(file: string): string;
}

/** Serves navigation while the machine cannot be used. */
function standIn(
  file: string,
  text: string,
  machine: Machine,
  files: Files,
): Pick<Analysis, "program" | "assembly" | "machine" | "lines"> {
  const assembly = assemble(file, imageFormatOf(file, text) ? "" : text, machine, files);
  return { program: assembly.program, assembly, machine, lines: assembly.sources[0].lines };
}

export function analyse(file: string, surroundings: Surroundings): Analysis {
  const { files, uriOf } = surroundings;
  const text = files.read(file);
  const about = { file, text, machineLine: findMachineLine(file, text), surroundings, uriOf };
  try {
    const chosen = chooseMachine(file, text, files, surroundings);
    const { machine, base: namedMachine, diagnostics } = chosen;
    const machineError = diagnostics.find(({ severity }) => severity === "error")?.message;
    if (machineError !== undefined)
      return { ...about, ...standIn(file, text, namedMachine, files), namedMachine, diagnostics, machineError };
    const loaded = loadOn(chosen, file, text, files);
    const lines = loaded.assembly?.sources[0].lines ?? [];
    return { ...about, ...loaded, machine, namedMachine, machineSource: chosen.source, lines };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const namedMachine = builtInMachine(DEFAULT_MACHINE);
    const span = about.machineLine?.span ?? { file, line: 1, column: 1, endColumn: 1 };
    const related = error.diagnostics.filter((other) => other.span.file !== file);
    const fixes = error.diagnostics.find((own) => own.span.file === file)?.fixes;
    const diagnostics: Diagnostic[] = [
      { severity: "error", code: "machine", message: error.message, span, related, fixes },
    ];
    return {
      ...about,
      ...standIn(file, text, namedMachine, files),
      namedMachine,
      diagnostics,
      machineError: error.message,
    };
  }
}

/** The same program, seen from one of the files that it includes. */
export function seenFrom(analysis: Analysis, { file, lines }: Source): Analysis {
  const text = lines.map((line) => line.text).join("\n");
  return { ...analysis, file, lines, text, machineLine: findMachineLine(file, text) };
}

/** Makes a function of an assembly that is worked out once for each. */
export function perAssembly<T>(compute: (assembly: Assembly) => T): (assembly: Assembly) => T {
  const known = new WeakMap<Assembly, T>();
  return (assembly) => {
    const value = known.get(assembly) ?? compute(assembly);
    known.set(assembly, value);
    return value;
  };
}

function outermost(token: Token): Token {
  return token.call ? outermost(token.call.name) : token;
}

const statementIndex = perAssembly(({ statements }) => {
  const index = new Map<Line, Placed[]>();
  for (const statement of statements) {
    if (statement.kind !== "instruction" && statement.kind !== "data") continue;
    const { line } = outermost(statement.first);
    const others = index.get(line);
    if (others) others.push(statement);
    else index.set(line, [statement]);
  }
  return index;
});

/** What a line puts in memory: its own statement, or those of the macro that it calls. */
export function statementsOf({ assembly, machineError }: Analysis, line: Line): readonly Placed[] {
  return (assembly && machineError === undefined && statementIndex(assembly).get(line)) || [];
}
