import fc from "fast-check";
import { expect, test } from "vitest";
import { hex, hex32 } from "../../core/base/bits";
import { disassembleProgram } from "../../core/formats/disassembly";
import { exportProgram } from "../../core/formats/export";
import { BUILT_INS } from "../../core/machine-file/built-ins";
import { builtInMachine } from "../../core/machine-file/resolve";
import { disassemble } from "../../core/machine/disassemble";
import { words, wordsOf } from "../assembler/check";
import { assembleText } from "../support/assemble";
import { fuzzing } from "../support/mangled";

/** Mostly real instructions, often with small fields so that branches land inside; sometimes any word at all. */
function programs(name: string): fc.Arbitrary<number[]> {
  const bits = fc.oneof(fc.noBias(fc.integer()), fc.integer({ min: -8, max: 8 }));
  const instruction = fc
    .tuple(fc.constantFrom(...builtInMachine(name).isa.all), bits)
    .map(([{ match, mask }, free]) => match | (free & ~mask));
  return fc.array(fc.oneof({ arbitrary: instruction, weight: 5 }, { arbitrary: bits, weight: 1 }), {
    minLength: 1,
    maxLength: 32,
    size: "max",
  });
}

test.each(Object.keys(BUILT_INS))(
  "on %s, disassembly and every image give the same words back",
  { timeout: 600_000 },
  (name) => {
    const property = fc.property(programs(name), (list) => {
      const expected = list.map((word) => hex(word)).join(" ");
      const program = assembleText(list.map((word) => `.word ${hex32(word)}`).join("\n"), name);
      expect(words(disassembleProgram(program))).toBe(expected);
      const { machine, text } = program;
      expect(
        words(list.map((word, index) => disassemble(machine, word, text[0].address + 4 * index)).join("\n"), name),
      ).toBe(expected);
      for (const format of ["hex", "bin", "bytes", "coe", "logisim", "ihex", "mif"] as const) {
        expect(wordsOf(assembleText(exportProgram(program, format, "text"), name))).toBe(expected);
      }
    });
    fc.assert(property, fuzzing(40));
  },
);

test("disassembly keeps the entry, the kernel and the data", () => {
  const program = assembleText(
    '.globl main\n.data\n.asciiz "hi"\n.space 40\n.text\nf: jr $ra\nmain: jal f\n.ktext 0x80000180\neret',
  );
  const again = assembleText(disassembleProgram(program));
  expect([again.entry, again.data, again.text[1].address, wordsOf(again)]).toEqual([
    0x400004,
    program.data,
    0x80000180,
    wordsOf(program),
  ]);
});
