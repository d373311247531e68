/**
 * The copy of a project that is compiled. It holds only what the top module needs, under plain names, so that neither a
 * stale file nor the characters of a path can upset the compiler. Every line keeps its number.
 */
import { InputError, type Diagnostic } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import { inPlainVerilog } from "./dialect";
import { baseName, closeness, type Project } from "./project";
import { blank, INCLUDE, type Module, type SourceFile } from "./source";

/** A guard against being read twice takes this many lines at the top of a file. */
const GUARD_LINES = 2;

export interface Copy {
  /** The file that includes the others. */
  readonly main: string;
  readonly files: ReadonlyMap<string, string>;
  readonly originals: ReadonlyMap<string, SourceFile>;
}

/** A module that is left out may still define macros, or close an `ifdef. */
function withoutModule(text: string, { start, end }: Module): string {
  const kept = text
    .slice(start, end)
    .replace(
      /(`define\b(?:\\\n|.)*|`(?:ifn?def|elsif|undef)\s+\w+|`else\b|`endif\b)|[^\n]/g,
      (part, directive?: string) => directive ?? blank(part),
    );
  return text.slice(0, start) + kept + text.slice(end);
}

function defineOf(macro: string): string {
  const [, name, value = "1"] = /^([A-Za-z_]\w*)(?:=(.*))?$/.exec(macro) ?? [];
  if (!name) throw new InputError(t("--define takes NAME or NAME=VALUE, not {0}.", macro));
  return `\`define ${name} ${value}`;
}

/** `newName` gives names such as `source1.v`. */
export function copyOf(
  project: Project,
  modules: readonly Module[],
  defines: readonly string[],
  newName: () => string,
): Copy {
  /** Includes may name a folder of another computer, or differ in letter case. */
  const included = (from: SourceFile, name: string): SourceFile | undefined => {
    const path = name.replaceAll("\\", "/").toLowerCase();
    const tail = `/${path.replace(/^(\.\.?\/)+/, "")}`;
    const rank = (file: SourceFile): number =>
      closeness(from.path, file.path) + 1e6 * Number(`/${file.path.toLowerCase()}`.endsWith(tail));
    return project.files
      .filter((file) => baseName(file.path.toLowerCase()) === baseName(path))
      .sort((a, b) => rank(b) - rank(a))[0];
  };
  const withIncludes = (...roots: SourceFile[]): Set<SourceFile> => {
    const files = new Set(roots);
    for (const file of files) for (const name of file.includes) files.add(included(file, name) ?? file);
    return files;
  };

  const needed = [...new Set(modules.map(({ file }) => file))];
  // Other tools read every file of a project, so a macro may come from one that nothing includes.
  const providers = needed.flatMap((file) => {
    const visible = [...withIncludes(file)];
    const lacking = [...file.usedMacros].filter(
      (macro) => !visible.some(({ definedMacros }) => definedMacros.has(macro)),
    );
    return lacking.flatMap(
      (macro) =>
        [...withIncludes(...needed), ...project.files].find(({ definedMacros }) => definedMacros.has(macro)) ?? [],
    );
  });
  const listed = [...new Set([...providers, ...needed])];
  const all = [...withIncludes(...listed)];
  const [mainName, ...names] = Array.from({ length: all.length + 1 }, newName);
  const nameOf = (file: SourceFile): string => names[all.indexOf(file)];

  const textOf = (file: SourceFile): string => {
    const used = file.modules.filter((module) => !modules.includes(module)).reduce(withoutModule, file.text);
    const text = inPlainVerilog(used).replace(INCLUDE, (whole, name: string) => {
      const other = included(file, name);
      return other ? `\`include "${nameOf(other)}"` : whole;
    });
    const guard = `MIPS_LAB_SOURCE_${all.indexOf(file)}`;
    return file.modules.length > 0 ? `\`ifndef ${guard}\n\`define ${guard}\n${text}\n\`endif\n` : `\n\n${text}\n`;
  };
  const main = [
    ...defines.map(defineOf),
    "`timescale 1ns / 1ps",
    // What one file says of undeclared wires must not hold for the next, as their order here is ours.
    ...listed.map((file) => `\`include "${nameOf(file)}"\n\`default_nettype wire`),
  ];
  return {
    main: mainName,
    files: new Map([[mainName, `${main.join("\n")}\n`], ...all.map((file) => [nameOf(file), textOf(file)] as const)]),
    originals: new Map(all.map((file) => [nameOf(file), file])),
  };
}

/** The whole of a line, less its indentation. */
export function spanOfLine({ path, text }: SourceFile, line: number): Diagnostic["span"] {
  const lines = text.split("\n");
  const at = Math.max(1, Math.min(line, lines.length));
  const content = lines[at - 1];
  const column = Math.max(0, content.search(/\S/)) + 1;
  return { file: path, line: at, column, endColumn: Math.max(column, content.trimEnd().length + 1) };
}

/** The compiler's errors, at their places in the student's files. */
export function compilerErrors({ originals }: Copy, output: string): Diagnostic[] {
  const errors = [...output.matchAll(/^(?:\.[\\/])?(source\d+\.v):(\d+):\s*(?:error:\s*)?(.*\S)/gm)].flatMap(
    ([, name, line, text]): Diagnostic[] => {
      const file = originals.get(name);
      if (!file || /^(warning\b|:|\.\.\.)/.test(text)) return [];
      const message = text.replace(/(?:\.\/)?(source\d+\.v):(\d+)/g, (whole, other: string, at: string) =>
        originals.has(other) ? `${originals.get(other)?.path}:${Number(at) - GUARD_LINES}` : whole,
      );
      // The preprocessor names the line after the include.
      const lag = GUARD_LINES + Number(text.startsWith("Include file"));
      return [{ severity: "error", code: "verilog", message, span: spanOfLine(file, Number(line) - lag) }];
    },
  );
  return [...new Map(errors.map((error) => [JSON.stringify(error), error])).values()];
}
