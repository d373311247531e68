import fc from "fast-check";
import { expect, test } from "vitest";
import { hasErrors } from "../../core/base/diagnostics";
import { splitLines } from "../../core/base/text";
import { disassembleProgram } from "../../core/formats/disassembly";
import { assembleText, loadText } from "../support/assemble";
import { fuzzing, LIBRARY, machineName, mangled, mangledDialectSource, mangledSource } from "../support/mangled";
import { wordsOf } from "./check";

function checkLoading(text: string, machine: string): void {
  const { program, diagnostics } = loadText(text, machine, LIBRARY);
  const spans = diagnostics.flatMap(({ span, related = [], fixes = [] }) => [
    span,
    ...[...related, ...fixes.flatMap(({ edits }) => edits)].map((part) => part.span),
  ]);
  for (const { file, line, column, endColumn } of spans) {
    const { length } = splitLines(file === "lib.asm" ? LIBRARY[file] : text)[line - 1];
    expect(1 <= column && column <= endColumn && endColumn <= length + 1).toBe(true);
  }
  program.text.forEach(({ address, words, origins }, index) => {
    expect(Object.keys(origins)).toHaveLength(words.length);
    expect(address + 4 * words.length).toBeLessThan(program.text[index + 1]?.address ?? Infinity);
  });
  if (hasErrors(diagnostics)) return;
  const again = assembleText(disassembleProgram(program));
  expect(wordsOf(again)).toBe(wordsOf(program));
  expect(again.data).toEqual(program.data);
}

test("mangled source gives a sound program, and places inside its text", { timeout: 600_000 }, () => {
  fc.assert(fc.property(mangledSource, machineName, checkLoading), fuzzing(500));
});

test("so does source in another dialect", { timeout: 600_000 }, () => {
  fc.assert(fc.property(mangledDialectSource, machineName, checkLoading), fuzzing(500));
});

const IMAGES = [
  "; rom\nmemory_initialization_radix = 16;\nmemory_initialization_vector =\n24010001,\nAC010014; end",
  "memory_initialization_radix=2; memory_initialization_vector=00100100 00000001 00000000 00000001",
  "// image\n@2\n2401_0001 0xac010014 /* two */\n@0 08000000",
  "v2.0 raw\n3*0 24010001 8000000",
  "00100100 00000001 00000000 00000001\n00000000 00000000 00000000 00000000",
];

test("so does a mangled image", { timeout: 600_000 }, () => {
  fc.assert(fc.property(mangled(fc.constantFrom(...IMAGES)), machineName, checkLoading), fuzzing(500));
});
