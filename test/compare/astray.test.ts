/** A PC that leaves the program's path while the writes stay right. */
import { describe, expect, test } from "vitest";
import { formatComparison } from "../../core/compare/report";
import { assembleText } from "../support/assemble";
import { portWaveform } from "../support/port-waveform.mjs";
import { compareText, logOf } from "./support";

const program = (source: string, machine = "buaa-single") => assembleText(source.replaceAll("; ", "\n"), machine);

describe("on a single-cycle CPU", () => {
  const SOURCE = program("ori $1,$0,1; beq $0,$0,a; nop; nop; a: nop; ori $2,$0,2; ori $3,$0,3; end: beq $0,$0,end");
  const WIRES = { PC: 32, "grf.clk": 1, "grf.WE": 1, "grf.A3": 5, "grf.WD": 32 };
  const WRITERS = new Map([0, 5, 6].map((word, index) => [word, index + 1]));
  const REST = Array<number>(20).fill(7);

  /** `path` has the index of each cycle's instruction. The writes come `delay` cycles later. */
  function compare(path: number[], options = {}, delay = 0) {
    const cycles = path.map((word, cycle) => {
      const register = path[cycle - delay + 1] === path[cycle - delay] ? 0 : (WRITERS.get(path[cycle - delay]) ?? 0);
      return { PC: 0x3000 + 4 * word, "grf.WE": Number(register > 0), "grf.A3": register, "grf.WD": register };
    });
    return compareText(SOURCE, portWaveform(WIRES, cycles), options);
  }

  test.each([
    ["lands on the nop before its target", [0, 1, 3, 4, 5, 6, ...REST], 0x3004, "0000300c"],
    ["skips the nop at its target", [0, 1, 5, 6, ...REST], 0x3004, "00003014"],
    ["is not taken, and runs through the nops", [0, 1, 2, 3, 4, 5, 6, ...REST], 0x3004, "00003008"],
    ["leaves the last loop", [0, 1, 4, 5, 6, 7, 8, 9, 10], 0x301c, "00003020"],
  ])("a branch that %s is a difference", (_, path, pc, observed) => {
    const comparison = compare(path);
    expect(comparison).toMatchObject({
      resultsAgree: true,
      difference: { signal: "PC", instruction: { pc }, observed },
    });
    expect(compare(path, { ignore: ["PC"] }).verdict).toBe("same");
    expect(compare(path, { writesOnly: true }).verdict).toBe("same");
  });

  test.each([
    ["idles after its reset", [0, 0, 0, 0, 0, 1, 4, 5, 6, ...REST], 0],
    ["resets its PC to the word before", [-1, 0, 1, 4, 5, 6, ...REST], 0],
    ["stalls", [0, 1, 4, 5, 5, 6, ...REST], 0],
    ["is really a pipeline, and flushes", [0, 1, 2, 4, 5, 6, ...REST], 4],
  ])("a CPU that %s passes", (_, path, delay) =>
    expect(compare(path, {}, delay)).toMatchObject({ verdict: "same", writes: 3 }),
  );
});

describe("a log whose addresses move by the size of a ROM", () => {
  const LOOP = "ori $2,$0,2; top: nop; addu $1,$1,$2; beq $1,$2,top; nop; ori $3,$0,3";
  const moved = (log: string, from: number, upper: string): string =>
    log
      .split("\n")
      .map((line, index) => (index < from ? line : line.replace("@0000", `@${upper}`)))
      .join("\n");

  test.each(["buaa-single", "buaa-pipeline"])("is blamed on the branch before, on %s", (machine) => {
    const source = program(LOOP, machine);
    const [zeroExtended, other] = ["0004", "0100"].map((upper) => compareText(source, moved(logOf(source), 2, upper)));
    for (const comparison of [zeroExtended, other]) {
      expect(comparison.difference?.instruction?.pc).toBe(0x300c);
      expect(formatComparison(comparison)).not.toContain("reset");
    }
    expect(formatComparison(zeroExtended)).toMatch(/go to 00003004, .* 00043004[^]*zero-extended/);
  });

  test("is blamed on the reset value only if it is wrong from the start", () => {
    const source = program(LOOP);
    const [first, second] = [0, 1].map((from) =>
      formatComparison(compareText(source, moved(logOf(source), from, "0004"))),
    );
    expect(first).toContain("the PC's reset value");
    expect(second).toContain("the PC was right before");
  });
});
