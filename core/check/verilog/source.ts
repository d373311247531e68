/**
 * Reads as much of a Verilog file as it takes to choose what to compile: its modules, what they instantiate, its includes
 * and its macros. It does not judge the text. That is left to the compiler, so a file with errors is read as far as it goes.
 */

export interface Module {
  readonly name: string;
  readonly file: SourceFile;
  /** Offsets in the file, from `module` to just past `endmodule`. */
  readonly start: number;
  readonly end: number;
  /** Its text without comments and strings. */
  readonly code: string;
  /** The names of the modules that it instantiates. */
  readonly uses: readonly string[];
  readonly inputs: readonly string[];
  /** How many arrays it declares that may be a register file or a memory. */
  readonly arrays: number;
}

export interface SourceFile {
  /** With forward slashes. */
  readonly path: string;
  /** Comments are spaces here, so every offset and line is that of the file. */
  readonly text: string;
  readonly modules: readonly Module[];
  readonly includes: readonly string[];
  readonly definedMacros: ReadonlySet<string>;
  readonly usedMacros: ReadonlySet<string>;
}

export const KEYWORDS: ReadonlySet<string> = new Set(
  `always always_comb always_ff and assign automatic begin buf case casex casez default else end endcase endfunction
  endgenerate endmodule endtask for forever function generate genvar if initial inout input integer localparam module nand
  negedge nor not or output parameter posedge real reg repeat signed task unsigned wait while wire xnor xor`.split(
    /\s+/,
  ),
);

export const INCLUDE = /`include\s*"([^"\n]*)"/g;
const COMMENT_OR_STRING = /\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\\\n]|\\.)*"/g;
const PARAMETERS = String.raw`#\s*(?:\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)|\d+)`;
const INSTANCE = new RegExp(
  String.raw`(?<![\w$.\x60'])([A-Za-z_]\w*)(?=(?:\s*${PARAMETERS}|\s)\s*([A-Za-z_]\w*)\s*(?:\[[^\]]*\]\s*)?\()`,
  "g",
);
/** A register file has at least this many words. */
const SMALLEST_ARRAY = 16;

export function blank(text: string): string {
  return text.replace(/[^\n]/g, " ");
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

/** The names that declarations of these kinds declare, each with the text of its dimension if it is an array. */
export function declarationsIn(code: string, kinds: string): { name: string; range: string; dimension?: string }[] {
  const declaration = new RegExp(String.raw`\b(?:${kinds})\b((?:(?!\b(?:input|output|inout)\b)[^;])*)`, "g");
  return [...code.matchAll(declaration)].flatMap(([, rest]) => {
    const [, range = "", list] = /^(?:\s|\b(?:wire|reg|logic|signed)\b)*(\[[^\]]*\])?([^]*)$/.exec(rest) ?? [];
    const bare = list.replace(/=(?:[^,{(]|\{[^}]*\}|\([^)]*\))*/g, "");
    return [...bare.matchAll(/(?:^|,)\s*([A-Za-z_]\w*)\s*(\[[^\]]*\])?/g)].map(({ 1: name, 2: dimension }) => ({
      name,
      range,
      dimension,
    }));
  });
}

function isLarge(dimension: string | undefined): boolean {
  const bounds = /^\[\s*(\d+)\s*:\s*(\d+)\s*\]$/.exec(dimension ?? "");
  return bounds ? Math.abs(Number(bounds[1]) - Number(bounds[2])) + 1 >= SMALLEST_ARRAY : dimension !== undefined;
}

function moduleOf(file: SourceFile, name: string, start: number, code: string): Module {
  const instances = [...code.matchAll(INSTANCE)].filter(
    ([, type, instance]) => !KEYWORDS.has(type) && !KEYWORDS.has(instance),
  );
  const outsideRoutines = code.replace(/\b(function|task)\b[^]*?\bend\1\b/g, "");
  return {
    name,
    file,
    start,
    end: start + code.length,
    code,
    uses: [...new Set(instances.map(([, type]) => type))].filter((type) => type !== name),
    inputs: declarationsIn(outsideRoutines, "input").map((input) => input.name),
    arrays: declarationsIn(code, "reg|wire|logic|integer").filter(({ dimension }) => isLarge(dimension)).length,
  };
}

export function readSource(path: string, written: string): SourceFile {
  const text = written
    .replace(/\r\n?/g, "\n")
    .replace(COMMENT_OR_STRING, (part) => (part[0] === '"' ? part : blank(part)));
  const code = text.replace(COMMENT_OR_STRING, blank);
  const namesAfter = (pattern: RegExp): Set<string> => new Set([...code.matchAll(pattern)].map(([, name]) => name));
  const modules: Module[] = [];
  const file: SourceFile = {
    path,
    text,
    modules,
    includes: [...text.matchAll(INCLUDE)].map(([, name]) => name),
    definedMacros: namesAfter(/`define\s+(\w+)/g),
    usedMacros: namesAfter(/`(\w+)/g),
  };
  for (const { 0: whole, 1: name, index } of code.matchAll(
    /\bmodule\s+([A-Za-z_][\w$]*)[^]*?(?:\bendmodule\b|(?=\bmodule\s)|$)/g,
  ))
    modules.push(moduleOf(file, name, index, whole));
  return file;
}
