import type { Range, TextEdit } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { analyse } from "../../server/analysis";
import { memoryFiles } from "../support/assemble";

const documentOf = (text: string) => TextDocument.create("a.asm", "mips-lab", 1, text);

export function analyseText(text: string, defaultMachine?: string, others: Record<string, string> = {}) {
  return analyse("a.asm", { files: memoryFiles({ ...others, "a.asm": text }), defaultMachine, uriOf: (file) => file });
}

/** The analysis of a text, and the position of the `|` in it. */
export function at(marked: string, machine?: string, others?: Record<string, string>) {
  const text = marked.replace("|", "");
  return [analyseText(text, machine, others), documentOf(text).positionAt(marked.indexOf("|"))] as const;
}

export const edited = (text: string, edits: TextEdit[]) => TextDocument.applyEdits(documentOf(text), edits);

export const WHOLE: Range = { start: { line: 0, character: 0 }, end: { line: 1e6, character: 0 } };
