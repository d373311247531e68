import type { Edit, Span } from "../base/diagnostics";
import { nearest } from "../base/suggest";
import { plainPunctuation, splitLines } from "../base/text";
import { BUILT_INS } from "../machine-file/built-ins";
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

/** The `# machine: NAME` comment before a file's first statement, under any comment mark. */
export function findMachineLine(file: string, text: string): MachineLine | undefined {
  let line = 0;
  for (const [, written] of text.matchAll(/([^\r\n]*)(?:\r\n|\r|\n|$)/g)) {
    line++;
    const plain = plainPunctuation(written);
    if (!isHeaderLine(plain)) return undefined;
    const prefix = /^\s*(?:#+|;+|\/\/+|--+)\s*machine\s*:\s*/i.exec(plain)?.[0];
    if (prefix === undefined) continue;
    // A path may hold spaces; after a built-in's name, the rest is an ordinary comment.
    const rest = plain.slice(prefix.length);
    const { length } = /^[^#;]*?\.json\b|^[^\s#;,(]*/i.exec(rest)?.[0] ?? "";
    const name = written.slice(prefix.length, prefix.length + length);
    // A header such as `# Machine: R2000` was never meant for us.
    const isProse = !prefix.includes("machine") && !/\.json$/i.test(name) && !nearest(name, Object.keys(BUILT_INS));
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

/** Makes a file name a machine: in its `# machine:` line, or in a new one. */
export function editMachine(file: string, text: string, name: string): Edit {
  const named = findMachineLine(file, text);
  return named ? { span: named.span, text: name } : addHeaderComment(file, text, `machine: ${name}`);
}
