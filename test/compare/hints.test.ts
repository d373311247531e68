import { expect, test } from "vitest";
import { formatComparison } from "../../core/compare/report";
import { assembleText } from "../support/assemble";
import { compareText, logOf } from "./support";

const program = (source: string, machine = "buaa-pipeline") => assembleText(source.replaceAll("; ", "\n"), machine);
const hintsOf = (...args: Parameters<typeof compareText>): string => compareText(...args).difference!.hints.join(" ");

// prettier-ignore
test.each([
  ["addiu $1,$0,-2; mult $1,$1; mfhi $3", "addiu $1,$0,-2; multu $1,$1; mfhi $3", /written by 00003004 \(mult.*unsigned operands/],
  ["ori $1,$0,3; mult $1,$1; mfhi $3", "ori $1,$0,3; mult $1,$1; mflo $3", /not swapped/],
  ["ori $0,$0,5; addu $1,$0,$0", "nop; ori $1,$0,10", /\$0 being read as 00000005, the result of 00003000/],
  ["ori $1,$0,7; sw $1,8($0); lw $2,8($0)", "ori $1,$0,7; sw $1,8($0); lw $2,4($0)", /held before 00003004 \(sw/],
  ["ori $1,$0,7; sb $1,2($0)", "ori $1,$0,7; sb $1,1($0)", /store to byte 1 of the word, not to byte 2/],
  ["ori $1,$0,12; ori $2,$0,10; and $3,$1,$2", "ori $1,$0,12; ori $2,$0,10; or $3,$1,$2", /what or would give/],
  ["ori $1,$0,12; ori $2,$1,3", "ori $1,$0,12; ori $2,$0,0x777", /^$/],
])("%s, run as %s", (source, actual, hint) => {
  expect(hintsOf(program(source), logOf(program(actual)))).toMatch(hint);
});

test("an x just behind a load is a missing stall", () => {
  const source = program("lw $2,0($0); addu $3,$2,$2");
  const hints = hintsOf(source, "@00003000: $2 <= 00000000\n@00003004: $3 <= xxxxxxxx\n");
  expect(hints).toMatch(/^It reads \$2 from 00003000.*stall and the forwarding\.$/);
});

test("a delay slot that the machine lacks is named as an option", () => {
  const source = "beq $0,$0,a; ori $1,$0,1; a: ori $2,$0,2; ori $3,$0,3";
  const log = logOf(program(`# machine-options: delaySlot=true; ${source}`, "mips32"));
  expect(log).toContain("$ 1");
  expect(hintsOf(program(source, "mips32"), log)).toContain("--option delaySlot=true");
});

test("a log from another address names the machines that start there", () => {
  expect(hintsOf(program("ori $1,$0,7", "mips32"), "@00003000: $1 <= 00000007\n")).toMatch(/00003000 on .*buaa-/);
});

test("a store that is printed first does not take the blame for the write ahead of it", () => {
  const source = program("ori $1,$0,0x8000; sw $1,0($0)");
  const store = "@00003004: *00000000 <= ffff8000\n";
  for (const log of [`${store}@00003000: $1 <= ffff8000\n`, store])
    expect(compareText(source, log).difference?.instruction?.pc).toBe(0x3000);
});

test("a log with no addresses is compared in order, and a wrong branch is still found", () => {
  const bare = (source: string): string => logOf(program(source, "buaa-single")).replace(/@\w+: /g, "");
  const source = "ori $1,$0,1; beq $1,$0,a; sw $1,0($0); a: ori $3,$0,3";
  const right = program(source, "buaa-single");
  expect(compareText(right, bare(source))).toMatchObject({ verdict: "same", registerWrites: 2, stores: 1 });
  expect(compareText(right, bare(source.replace("ori $3,$0,3", "ori $3,$0,4"))).difference?.instruction?.pc).toBe(
    0x300c,
  );
  const skipping = "ori $1,$0,1; beq $1,$0,a; ori $2,$0,2; sw $1,0($0); a: ori $3,$0,3";
  const { difference } = compareText(program(skipping, "buaa-single"), bare(skipping.replace("beq $1", "beq $0")));
  expect(difference?.instruction?.pc).toBe(0x3004);
});

test("registers are named as the source names them, but keep their numbers for scripts", () => {
  const comparison = compareText(program("ori $t0,$0,1; ori $t1,$t0,2"), logOf(program("ori $8,$0,1; ori $10,$8,2")));
  expect(formatComparison(comparison)).toMatch(/go to \$t1, but goes to \$t2[^]*\$t0 <= 00000001/);
  expect(comparison.difference).toMatchObject({ signal: "$9", expected: "$9", observed: "$10" });
});
