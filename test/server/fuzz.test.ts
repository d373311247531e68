import fc from "fast-check";
import { expect, test } from "vitest";
import { ResponseError, type Position } from "vscode-languageserver";
import { splitLines } from "../../core/base/text";
import type { Analysis } from "../../server/analysis";
import { codeActions } from "../../server/code-actions";
import { completion } from "../../server/completion";
import { diagnostics } from "../../server/diagnostics";
import { format } from "../../server/format";
import { hover } from "../../server/hover";
import { inlayHints } from "../../server/inlay-hints";
import { definition, highlights, rename } from "../../server/navigation";
import { folding, outline } from "../../server/outline";
import { semanticTokens } from "../../server/semantic-tokens";
import { readSettings } from "../../server/settings";
import { signatureHelp } from "../../server/signature-help";
import { wordsOf } from "../assembler/check";
import { fuzzing, LIBRARY, machineName, mangledSource } from "../support/mangled";
import { analyseText, edited, WHOLE } from "./check";

/** Every position in an LSP value, but for those in the included file. */
function positionsIn(value: unknown): Position[] {
  if (typeof value !== "object" || value === null || ("uri" in value && value.uri !== "a.asm")) return [];
  if ("character" in value) return [value as Position];
  return Object.entries(value).flatMap(([key, part]) => (key === "lib.asm" ? [] : positionsIn(part)));
}

function renamed(analysis: Analysis, position: Position) {
  try {
    return rename(analysis, position, "fresh", () => []);
  } catch (error) {
    if (error instanceof ResponseError) return undefined;
    throw error;
  }
}

test("no feature fails or points outside a half-typed document", { timeout: 600_000 }, () => {
  const property = fc.property(
    mangledSource,
    machineName,
    fc.array(fc.tuple(fc.nat(), fc.nat()), { minLength: 3 }),
    (text, machine, places) => {
      const analysis = analyseText(text, machine, LIBRARY);
      const lines = splitLines(text);
      const settings = readSettings({});
      const results: unknown[] = [
        diagnostics(analysis, settings),
        codeActions(analysis, WHOLE, settings),
        inlayHints(analysis, WHOLE, "word"),
      ];
      results.push(outline(analysis), folding(analysis), format(analysis), semanticTokens(analysis));
      for (const [row, column] of places) {
        const line = row % lines.length;
        const position = { line, character: column % (lines[line].length + 1) };
        results.push(
          ...[hover, signatureHelp, definition, highlights, renamed].map((feature) => feature(analysis, position)),
        );
        results.push(completion(analysis, position, { snippets: true })[0]);
      }
      const outside = positionsIn(results).filter(
        ({ line, character }) => !(character >= 0 && character <= lines[line]?.length),
      );
      expect(outside).toEqual([]);
    },
  );
  fc.assert(property, fuzzing(200));
});

test("formatting changes no word and no error, and settles at once", { timeout: 600_000 }, () => {
  const outcome = ({ program, diagnostics }: Analysis) => [
    wordsOf(program),
    program.data,
    diagnostics
      .filter(({ severity }) => severity === "error")
      .map(({ code, span }) => `${span.line} ${code}`)
      .sort(),
  ];
  const property = fc.property(mangledSource, machineName, (text, machine) => {
    const before = analyseText(text, machine, LIBRARY);
    const after = analyseText(edited(text, format(before)), machine, LIBRARY);
    expect(outcome(after)).toEqual(outcome(before));
    expect(format(after)).toEqual([]);
  });
  fc.assert(property, fuzzing(300));
});
