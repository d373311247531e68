import { hex } from "../../core/base/bits";
import type { Program } from "../../core/machine/program";
import { assembleText, loadText } from "../support/assemble";

export type OtherFiles = Record<string, string>;

export const wordsOf = ({ text }: Program) =>
  text.flatMap(({ words }) => [...words].map((word) => hex(word))).join(" ");

export const words = (source: string, machine?: string, files?: OtherFiles) =>
  wordsOf(assembleText(source, machine, files));

export const bytes = (source: string, machine?: string) =>
  assembleText(`.data\n${source}`, machine)
    .data.flatMap((segment) => [...segment.bytes].map((byte) => hex(byte, 2)))
    .join("");

/** Each diagnostic as its line, its code and the text that it marks. */
export function problems(source: string, machine?: string, files: OtherFiles = {}): string[] {
  return loadText(source, machine, files).diagnostics.map(({ code, span }) => {
    const line = (files[span.file] ?? source).split("\n")[span.line - 1];
    return `${span.line} ${code} ${line.slice(span.column - 1, span.endColumn - 1)}`;
  });
}

/** The source after the first quick fix. */
export function fixed(source: string, machine?: string): string {
  const lines = source.split("\n");
  const [fix] = loadText(source, machine).diagnostics.flatMap(({ fixes }) => fixes ?? []);
  for (const { span, text } of fix.edits.toReversed()) {
    const line = lines[span.line - 1];
    lines[span.line - 1] = line.slice(0, span.column - 1) + text + line.slice(span.endColumn - 1);
  }
  return lines.join("\n");
}
