// How long the assembler and the language server take on large files.
import type { Files } from "../core/base/files";
import { analyse } from "../server/analysis";
import { diagnostics } from "../server/diagnostics";
import { inlayHints } from "../server/inlay-hints";
import { semanticTokens } from "../server/semantic-tokens";
import { readSettings } from "../server/settings";
import { largeProgram } from "./large-program.mjs";

const RUNS = 21;

function median(work: () => void, runs: number): number {
  const times = Array.from({ length: runs }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return times.sort((a, b) => a - b)[runs >> 1];
}

function measure(lines: number): Record<"assemble" | "edit", () => void> {
  const text = largeProgram(lines);
  const files: Files = { read: () => text, resolve: (_, name) => name, key: (path) => path };
  const surroundings = { files, uriOf: (file: string) => file };
  const [problem] = analyse("large.asm", surroundings).diagnostics;
  if (problem) throw new Error(problem.message);
  const screen = { start: { line: 0, character: 0 }, end: { line: 100, character: 0 } };
  const assemble = (): void => void analyse("large.asm", surroundings);
  const edit = (): void => {
    const analysis = analyse("large.asm", surroundings);
    diagnostics(analysis, readSettings({}));
    inlayHints(analysis, screen, "address-and-word");
    semanticTokens(analysis);
  };
  return { assemble, edit };
}

export function rows(): object[] {
  const small = measure(10_000);
  const assemble = median(small.assemble, RUNS);
  const edit = median(small.edit, RUNS);
  const growth = median(measure(100_000).assemble, 5) / assemble;
  return [
    { name: "Analysing 10,000 lines again", value: assemble, unit: "ms", atMost: 100 },
    { name: "The same, with diagnostics, hints and the whole file's colours", value: edit, unit: "ms" },
    { name: "Assembling 100,000 lines, against 10,000", value: growth, unit: "times", atMost: 12 },
  ];
}
