import { describe, expect, test } from "vitest";
import { formatComparison } from "../../core/compare/report";
import { differenceView } from "../../core/compare/view";
import { assembleText } from "../support/assemble";
import { compareText, logOf } from "./support";

const lines = (source: string): string => source.replaceAll("; ", "\n");
const program = (source: string, machine = "buaa-single") => assembleText(lines(source), machine);
const STORE = program("ori $1,$0,5; sw $1,0($0); ori $2,$0,6");
const LOG = "@00003000: $ 1 <= 00000005\n@00003004: *00000000 <= 00000005\n@00003008: $ 2 <= 00000006\n";

describe("a right log", () => {
  test.each([
    ["as it is", LOG],
    [
      "with times, CRLF and chatter",
      `ISim> run\r\n${LOG.replaceAll("@", "   10@").replaceAll("\n", "\r\n")}$finish at 5\r\n`,
    ],
    ["with CR alone", LOG.replaceAll("\n", "\r")],
    ["with writes to $0", `@00003000: $ 0 <= xxxxxxxx\n${LOG}@0000300c: $0 <= 00000000\n`],
    ["unpadded, with register names and no last newline", "# @3000: $at <= 5\n# @3004: *0 <= 5\n# @0x3008:$v0<=0x6"],
    ["with full-width colons", LOG.replaceAll(":", "：")],
    ["on one line", LOG.replaceAll("\n", " ")],
    ["that runs round the ROM", LOG + LOG.replaceAll("@00003", "@00004")],
    ["with a cut-off line after it", `${LOG}@000030`],
  ])("%s", (_, log) => {
    for (const size of [1, 7, 1000])
      expect(compareText(STORE, log, {}, size)).toMatchObject({ verdict: "same", writes: 3 });
  });

  test("may have a store before the write of the same edge, only on a pipeline", () => {
    const [first, second, third] = LOG.split("\n");
    const swapped = [second, first, third, ""].join("\n");
    expect(compareText(program("ori $1,$0,5; sw $1,0($0); ori $2,$0,6", "buaa-pipeline"), swapped).verdict).toBe(
      "same",
    );
    expect(compareText(STORE, swapped).verdict).toBe("different");
  });

  test("may stop anywhere in a program that never ends, once it has been round", () => {
    const endless = program("ori $2,$0,1; top: addu $1,$1,$2; beq $0,$0,top");
    expect(compareText(endless, logOf(endless, 50)).verdict).toBe("same");
    expect(compareText(endless, logOf(endless, 2)).verdict).toBe("different");
  });

  test("may have x only where the hardware has no reset", () => {
    const source = "subu $1,$2,$2; addu $3,$1,$0; addiu $4,$0,0";
    const unknown = (machine: string) => {
      const right = program(source, machine);
      return compareText(right, logOf(right).replaceAll("<= 00000000", "<= xxxxxxxx")).difference?.instruction?.source
        ?.line;
    };
    expect([unknown("loongson-multi"), unknown("buaa-single")]).toEqual([3, 1]);
  });
});

describe("the log of a CPU that runs the second program for the first", () => {
  // prettier-ignore
  test.each([
    ["ori $1,$0,0x8000", "addiu $1,$0,-32768", 1, "sign-extended immediate"],
    ["addiu $1,$0,-1", "ori $1,$0,0xffff", 1, "zero-extended immediate"],
    ["lui $1,0x8000; sra $2,$1,4", "lui $1,0x8000; srl $2,$1,4", 2, "fills with zeros"],
    ["addiu $1,$0,-1; slt $2,$1,$0", "addiu $1,$0,-1; sltu $2,$1,$0", 2, "unsigned operands"],
    ["addiu $1,$0,-1; sb $1,0($0); lb $2,0($0)", "addiu $1,$0,-1; sb $1,0($0); lbu $2,0($0)", 3, "zero-extended load"],
    ["ori $1,$0,7; addu $2,$1,$0", "ori $1,$0,7; addu $2,$0,$0", 2, "stale $1: it held 00000000 before 00003000"],
    ["jal f; nop; f: nop", "ori $31,$0,0x3004", 1, "link value is PC + 4"],
    ["beq $0,$0,a; ori $1,$0,1; a: ori $2,$0,2", "beq $0,$0,a; nop; a: ori $2,$0,2", 2, "missing delay slot"],
    ["beq $0,$0,a; nop; nop; a: ori $1,$0,1; ori $2,$0,2", "beq $0,$0,a; nop; nop; ori $1,$0,1; a: ori $2,$0,2", 1, "off by 4"],
    ["ori $1,$0,1; beq $1,$0,a; nop; ori $2,$0,2; a: ori $3,$0,3", "ori $1,$0,1; beq $0,$0,a; nop; ori $2,$0,2; a: ori $3,$0,3", 2, "stale $1"],
    ["bne $0,$0,a; nop; ori $2,$0,2; a: ori $3,$0,3", "beq $0,$0,a; nop; ori $2,$0,2; a: ori $3,$0,3", 1, "should not be taken"],
    ["ori $1,$0,1; ori $2,$0,2; ori $3,$0,3", "ori $1,$0,1; nop; ori $3,$0,3", 2, "makes no such write"],
    ["ori $1,$0,1; mthi $1; ori $3,$0,3", "ori $1,$0,1; ori $2,$0,2; ori $3,$0,3", 2, "should write nothing"],
    ["ori $1,$0,1", "ori $2,$0,1", 1, "should go to $1, but goes to $2"],
    ["sw $0,4($0)", "sw $0,8($0)", 1, "should go to *00000004, but goes to *00000008"],
    ["ori $1,$0,1; ori $2,$0,2", "ori $1,$0,1", 2, "writes end before"],
    ["ori $1,$0,1", "ori $1,$0,1; ori $2,$0,2", 1, "no more writes"],
  ])("%s | %s", (source, actual, line, words) => {
    const comparison = compareText(program(source, "buaa-pipeline"), logOf(program(actual, "buaa-pipeline")));
    expect(comparison.difference?.instruction?.source?.line).toBe(line);
    expect(formatComparison(comparison)).toContain(words);
  });
});

test("the panel gets the write side by side", () => {
  expect(differenceView(compareText(STORE, LOG.replace("00000006", "00000007")))).toMatchObject({
    cycle: 3,
    instruction: { pc: 0x3008 },
    rows: [{ differs: false }, { differs: false }, { expected: "00000006", observed: "00000007", differs: true }],
  });
});

test("a value that is cut off is not taken for a wrong one", () => {
  const { difference, notes } = compareText(STORE, LOG.slice(0, -4));
  expect([difference?.observed, notes]).toEqual(["-", ["Line 3 is cut off, and was left out."]]);
});

test("a model that cannot go on is not a pass", () => {
  expect(compareText(program("ori $1,$0,5; lw $2,0($1)"), LOG).verdict).toBe("fault");
  expect(compareText(STORE, LOG, { maxCycles: 1 }).verdict).toBe("limit");
});

test.each([
  ["", "Nothing was compared"],
  ["hello\n", "Nothing was compared"],
  ["pc 3000 r1 <= 5\n", 'observed:1: Nothing was compared: "pc 3000 r1 <= 5"'],
  ["@00003000: $ 1 <= 4294967295\n", "observed:1: Cannot read the write"],
  ["\n@00003000: $1f <= 00000005\n", "observed:2: Cannot read the write"],
  ["@00003000: $ 1 = 00000005\n", "Cannot read the write"],
  ["@".repeat(3 << 20), "length limit"],
])("refusal %#", (log, message) => expect(() => compareText(STORE, log)).toThrow(message));
