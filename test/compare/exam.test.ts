import { expect, test } from "vitest";
import { assembleText } from "../support/assemble";
import { compareText, logOf } from "./support";

function program(base: string, syntax: string, does: string, source: string) {
  const file = JSON.stringify({ extends: base, instructions: { x: { syntax, opcode: "011101", does } } });
  return assembleText(source.replaceAll("; ", "\n"), "m.json", { "m.json": file });
}

const branch = (nullify: string) =>
  program(
    "buaa-pipeline",
    "rs, offset",
    `pc = rs ? offset : next; nullify = ${nullify}`,
    "ori $1,$0,1; x $1,a; ori $2,$0,2; a: ori $3,$0,3; ori $4,$0,4; ori $5,$0,5",
  );

test("a slot that runs, though it is nullified, is the branch's fault", () => {
  const { summary } = compareText(branch("rs"), logOf(branch("0"))).difference!;
  expect(summary).toMatch(/^This should nullify its delay slot.*00003008/);
});

test("a slot that is wrongly nullified is not put down to the machine", () => {
  expect(compareText(branch("!rs"), logOf(branch("1"))).difference!.hints).toEqual([
    expect.stringMatching(/^This fits a nullified delay slot/),
  ]);
});

test("a register that GPR[…] reads may be x only if it was never written", () => {
  const verdict = (register: number) => {
    const source = `addiu $1,$0,${register}; x $2,$1`;
    const log = `@00000000: $1 <= 0000000${register}\n@00000004: $2 <= xxxxxxxx\n`;
    return compareText(program("loongson-multi", "rd, rs", "rd = GPR[rs]", source), log).verdict;
  };
  expect([verdict(7), verdict(1)]).toEqual(["same", "different"]);
});
