// How long the assembler and the language server take on large files. Run it with `node bench/analysis.mjs`.
import type { Files } from "../core/files";
import { analyse } from "../server/analysis";
import { diagnostics } from "../server/diagnostics";
import { inlayHints } from "../server/inlay-hints";
import { semanticTokens } from "../server/semantic-tokens";
import { readSettings } from "../server/settings";

const RUNS = 21;

/** Ten lines at a time of what coursework is made of: labels, pseudo-instructions, a macro call, data and comments. */
function program(lines: number): string {
  const block = (n: number): string => `# step ${n}
loop${n}: lw    $t0, value${n}      # 取数
        addiu $t1, $t0, STEP
        sw    $t1, 4($sp)
        blt   $t1, 100, loop${n}
        li    $a0, ${n * 77}
        service(1)
.data
value${n}: .word ${n}, 2, 3
.text`;
  const head = ".eqv STEP 4\n.macro service(%n)\nli $v0, %n\nsyscall\n.end_macro";
  return [head, ...Array.from({ length: lines / 10 }, (_, n) => block(n))].join("\n");
}

function median(work: () => void, runs: number): number {
  const times = Array.from({ length: runs }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return times.sort((a, b) => a - b)[runs >> 1];
}

function measure(lines: number): Record<"assemble" | "edit", () => void> {
  const text = program(lines);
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
