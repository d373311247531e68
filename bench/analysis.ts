// How long the assembler and the language server take on large files. Run it with `node bench/analysis.mjs`.
import type { Files } from "../core/files";
import { analyse } from "../server/analysis";
import { diagnostics } from "../server/diagnostics";
import { inlayHints } from "../server/inlay-hints";
import { semanticTokens } from "../server/semantic-tokens";
import { readSettings } from "../server/settings";

const RUNS = 15;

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

function median(work: () => void): number {
  const times = Array.from({ length: RUNS }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return times.sort((a, b) => a - b)[RUNS >> 1];
}

function measure(lines: number): { assemble: number; edit: number } {
  const text = program(lines);
  const files: Files = { read: () => text, resolve: (_, name) => name, key: (path) => path };
  const surroundings = { files, uriOf: (file: string) => file };
  const [problem] = analyse("large.asm", surroundings).diagnostics;
  if (problem) throw new Error(problem.message);
  const screen = { start: { line: 0, character: 0 }, end: { line: 100, character: 0 } };
  const assemble = median(() => analyse("large.asm", surroundings));
  const edit = median(() => {
    const analysis = analyse("large.asm", surroundings);
    diagnostics(analysis, readSettings({}));
    inlayHints(analysis, screen, "address-and-word");
    semanticTokens(analysis);
  });
  return { assemble, edit };
}

const [small, large] = [measure(10_000), measure(100_000)];
console.log(`Median of ${RUNS} runs`);
console.log(`assemble 10,000 lines: ${small.assemble.toFixed(0)} ms`);
console.log(
  `assemble 100,000 lines: ${large.assemble.toFixed(0)} ms (${(large.assemble / small.assemble).toFixed(1)} times as long)`,
);
console.log(`diagnostics, hints and colours after an edit to 10,000 lines: ${small.edit.toFixed(0)} ms`);
