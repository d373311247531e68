import { replacement } from "../assembler/report";
import type { Edit, Fix, Span } from "../base/diagnostics";
import { plainPunctuation, splitLines } from "../base/text";
import { BUILT_INS, nearestBuiltIn } from "../machine-file/built-ins";
import { imageFormatOf, type ImageFormat } from "./image-syntax";

const COMMENT_MARKS: Record<ImageFormat, string> = { coe: ";", readmem: "//", logisim: "#", ihex: ";", mif: "--" };

export interface MachineLine {
  readonly name: string;
  /** Of the name. */
  readonly span: Span;
}

/** Whether a line may stand before the first statement. A Logisim image must begin with its own header. */
export function isHeaderLine(plain: string): boolean {
  return /^\s*(?:$|#|;|\/\/|--|v[23]\.0\s+(?:raw|hex))/i.test(plain);
}

/** The name that a text starts with. A path may hold spaces; after a built-in's name, the rest is an ordinary comment. */
export function machineNameIn(plain: string): string {
  return /^[^#;]*?\.json\b|^[^\s#;,("'`]*/i.exec(plain)?.[0] ?? "";
}

/** The machine file or built-in that a name stands for, even if it is misspelt. Undefined for any other word. */
export function meantMachine(name: string): string | undefined {
  return /\.json$/i.test(name) ? name : nearestBuiltIn(name);
}

/** The `# machine: NAME` comment before a file's first statement, under any comment mark. */
export function findMachineLine(file: string, text: string): MachineLine | undefined {
  let line = 0;
  for (const [, written] of text.matchAll(/([^\r\n]*)(?:\r\n|\r|\n|$)/g)) {
    line++;
    const plain = plainPunctuation(written);
    if (!isHeaderLine(plain)) return undefined;
    const prefix = /^\s*(?:#+|;+|\/\/+|--+)\s*machine\s*:\s*["'`]?/i.exec(plain)?.[0];
    if (prefix === undefined) continue;
    const { length } = machineNameIn(plain.slice(prefix.length));
    const name = written.slice(prefix.length, prefix.length + length);
    // A header such as `# Machine: R2000` was never meant for us.
    const isProse = !prefix.includes("machine") && meantMachine(name) === undefined;
    const column = prefix.length + 1;
    if (!isProse) return { name, span: { file, line, column, endColumn: column + length } };
  }
  return undefined;
}

/** Adds a comment below the `# machine:` line or at the top, with the mark that the file's real reader takes. */
export function addHeaderComment(file: string, text: string, content: string): Edit {
  const format = imageFormatOf(file, text);
  const comment = `${format ? COMMENT_MARKS[format] : "#"} ${content}`;
  const newline = /\r\n|\r|\n/.exec(text)?.[0] ?? "\n";
  const line = findMachineLine(file, text)?.span.line ?? (format === "logisim" ? 1 : undefined);
  if (line === undefined) return { span: { file, line: 1, column: 1, endColumn: 1 }, text: comment + newline };
  const column = splitLines(text, line)[line - 1].length + 1;
  return { span: { file, line, column, endColumn: column }, text: newline + comment };
}

/** For a `# machine:` line that names no machine: the built-ins that it may have been meant for. */
export function machineNameFixes(text: string, { name, span }: MachineLine): Fix[] {
  const names = Object.keys(BUILT_INS);
  if (/\.json$/i.test(name) || names.includes(name.toLowerCase())) return [];
  // In `loongson multi`, the name has ended at the space.
  const rest = splitLines(text, span.line)[span.line - 1].slice(span.column - 1);
  const words = /^\S+[ \t]+\w+/.exec(rest)?.[0] ?? "";
  const joined = words.toLowerCase().replace(/\s+/, "-");
  if (names.includes(joined)) return [replacement({ ...span, endColumn: span.column + words.length }, joined)];
  const guess = nearestBuiltIn(name);
  const choices = guess ? [guess] : names.filter((other) => other.startsWith(name.toLowerCase()));
  return choices.map((choice) => replacement(span, choice));
}

/** Makes a file name a machine: in its `# machine:` line, or in a new one. */
export function editMachine(file: string, text: string, name: string): Edit {
  const named = findMachineLine(file, text);
  return named ? { span: named.span, text: name } : addHeaderComment(file, text, `machine: ${name}`);
}
