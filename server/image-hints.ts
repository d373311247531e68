import type { InlayHint, Range } from "vscode-languageserver";
import { hex } from "../core/base/bits";
import { splitLines } from "../core/base/text";
import type { Program } from "../core/machine/program";
import type { Settings } from "./settings";

/** A line may hold a run of a thousand words. Only the first few are named. */
const MOST_WORDS = 8;

const SAMPLED_WORDS = 256;

/** A data image, or another tool's .hex, has many words that are no instruction of this machine. */
function looksLikeCode({ text, machine }: Program): boolean {
  const words = text.flatMap((segment) => [...segment.words.subarray(0, SAMPLED_WORDS)]).filter((word) => word !== 0);
  return words.filter((word) => machine.isa.decode(word)).length >= 0.75 * words.length;
}

/** Each word of a memory image as its instruction, after the line that holds it. */
export function imageHints(
  program: Program,
  source: string,
  { start, end }: Range,
  mode: Settings["hints"],
): InlayHint[] {
  // Intel HEX is mostly firmware for other processors, unless a comment above it names a machine.
  if (mode === "off" || source.startsWith(":") || !looksLikeCode(program)) return [];
  const byLine = new Map<number, { address: number; texts: string[] }>();
  for (const { address, origins } of program.text) {
    origins.forEach((origin, index) => {
      const line = origin.span.line - 1;
      if (line < start.line || line > end.line) return;
      const entry = byLine.get(line) ?? { address: address + 4 * index, texts: [] };
      if (entry.texts.length <= MOST_WORDS) entry.texts.push(entry.texts.length < MOST_WORDS ? origin.text : "…");
      byLine.set(line, entry);
    });
  }
  const lines = splitLines(source, end.line + 1);
  return [...byLine].map(([line, { address, texts }]) => ({
    position: { line, character: lines[line].length },
    label: (mode === "word" ? "" : `${hex(address, address > 0xffff ? 8 : 4)}: `) + texts.join("; "),
    paddingLeft: true,
  }));
}
