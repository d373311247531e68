/** Right CPUs whose waveforms give little to go by, and wires that fit by chance. */
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { formatComparison } from "../../core/compare/report";
import { assembleText } from "../support/assemble";
import { portWaveform } from "../support/port-waveform.mjs";
import { compareText } from "./support";

type Cycle = Record<string, number>;

const read = (path: string): string => readFileSync(new URL(path, import.meta.url), "utf8");
const program = (source: string, machine = "buaa-single") => assembleText(source.replaceAll("; ", "\n"), machine);
const repeat = (count: number, cycles: Cycle[]): Cycle[] => Array.from({ length: count }, () => cycles).flat();

const REGISTERS = { "u.clk": 1, "u.e": 1, "u.p": 5, "u.q": 5, "u.r": 5, "u.d": 32, "u.x": 32, "u.y": 32 };
const RAM = { "v.clk": 1, "v.e": 1, "v.p": 32, "v.d": 32 };
const write = (register: number, value: number): Cycle => ({ "u.e": 1, "u.r": register, "u.d": value });
const store = (address: number, value: number): Cycle => ({ "v.e": 1, "v.p": address, "v.d": value });
const ONE_STORE = program("ori $2,$0,2; lui $1,1; lui $3,3; lui $4,4; sw $2,12($0); lui $5,5");
const BEFORE_STORE = [write(2, 2), write(1, 0x10000), write(3, 0x30000), write(4, 0x40000)];
const RIGHT = [...BEFORE_STORE, store(12, 2), write(5, 0x50000)];

describe("the RAM's port is not", () => {
  const EXTENDER = { "ext.zero": 1, "ext.in": 16, "ext.out": 32 };
  const extended = RIGHT.with(0, { ...RIGHT[0], "ext.zero": 1, "ext.in": 2, "ext.out": 2 });

  test("an extender that has the stored value, in a CPU that runs on and stores again", () => {
    const cycles = [...extended, ...repeat(40, [write(6, 1), store(12, 2)])];
    const comparison = compareText(ONE_STORE, portWaveform({ ...REGISTERS, ...RAM, ...EXTENDER }, cycles));
    expect(comparison).toMatchObject({ verdict: "different", registerWrites: 5, stores: 1 });
    expect(comparison.waveform?.signals).toContainEqual({ name: "DM.WD", observed: "v.d" });
  });

  test("that extender, when the RAM was not dumped", () => {
    const comparison = compareText(ONE_STORE, portWaveform({ ...REGISTERS, ...EXTENDER }, extended));
    expect(comparison).toMatchObject({ verdict: "incomplete", uncompared: ["memory"], registerWrites: 5 });
  });

  test("a multiplexer that has the address at the right time, when the RAM is a part of the top module", () => {
    const wires = { ...REGISTERS, e: 1, p: 32, d: 32, "mux.s": 1, "mux.i": 32, "mux.j": 32, "mux.o": 32 };
    const cycles = RIGHT.with(4, { e: 1, p: 12, d: 2, "mux.s": 1, "mux.j": 12, "mux.o": 12 });
    expect(compareText(ONE_STORE, portWaveform(wires, cycles))).toMatchObject({ verdict: "same", stores: 1 });
  });

  test("the port from which it is read", () => {
    const source = program("ori $2,$0,2; sw $2,12($0); lw $3,12($0)");
    const cycles = [write(2, 2), store(12, 2), { ...write(3, 2), "v.f": 1, "v.p": 12, "v.o": 2 }, {}];
    const comparison = compareText(source, portWaveform({ ...REGISTERS, ...RAM, "v.f": 1, "v.o": 32 }, cycles));
    expect(comparison).toMatchObject({ verdict: "same", stores: 1 });
  });
});

describe("a waveform that ends before the first store", () => {
  // These fit the store that is still to come.
  const CHANCE = { e: 1, p: 32, d: 32 };
  const cycles = BEFORE_STORE.with(0, { ...RIGHT[0], e: 1, p: 12, d: 2 }).with(1, { ...RIGHT[1], e: 1 });

  test.each([1, 2, 3, 4])("stops early, after %i cycles", (length) => {
    const comparison = compareText(ONE_STORE, portWaveform({ ...REGISTERS, ...CHANCE }, cycles.slice(0, length)));
    expect(comparison).toMatchObject({ verdict: "same", stoppedEarly: true, registerWrites: length, stores: 0 });
    expect(formatComparison(comparison)).toMatch(/Simulate for longer[^]*No store was compared/);
    expect(formatComparison(comparison)).not.toContain("DM.");
  });

  test("is no pass once it has the cycle of the store", () => {
    const { verdict } = compareText(ONE_STORE, portWaveform({ ...REGISTERS, ...CHANCE }, [...cycles, {}]));
    expect(verdict).toBe("incomplete");
  });

  test("still shows a store that should not be there, on wires with usual names", () => {
    const wires = { ...REGISTERS, dm_wen: 1, mem_addr: 32, dm_addr: 32, dm_wdata: 32 };
    const stray = BEFORE_STORE.with(1, { dm_wen: 1, dm_addr: 8, dm_wdata: 1 });
    const { difference, waveform } = compareText(ONE_STORE, portWaveform(wires, stray));
    expect(difference?.instruction?.pc).toBe(0x3004);
    expect(waveform?.signals).toContainEqual({ name: "DM.A", observed: "dm_addr" });
  });

  test("from the Loongson kit's pipeline stops early wherever it is cut", () => {
    const source = assembleText(read("../cpu/fixtures/loongson-pipeline/mult_exc.asm"), "loongson-pipeline");
    const waveform = read("data/pipeline-correct.vcd");
    const times = [...waveform.matchAll(/^#\d+/gm)].map(({ index }) => index);
    for (const step of [28, 34, 50, 100, 170]) {
      const comparison = compareText(source, waveform.slice(0, times[step]));
      expect(comparison).toMatchObject({ verdict: "same", stoppedEarly: true, stores: 0 });
    }
  });
});

test("a waveform that ends before any write blames nothing, and suggests no wires", () => {
  const source = program("lui $2,1; sw $2,0($0)", "buaa-pipeline");
  const waveform = portWaveform(REGISTERS, [{}, { "u.q": 2 }, { "u.p": 2 }]);
  expect(() => compareText(source, waveform)).toThrow("ends before the program's first write. Simulate for longer.");
});

describe("a declaration that cannot be read", () => {
  const waveform = portWaveform({ ...REGISTERS, ...RAM }, [...RIGHT, {}]);
  const adding = (declaration: string, text = waveform): string =>
    text.replace("$scope module v", () => `${declaration}\n$scope module v`).replace("#20 ", "#20 b1 % ");

  test.each([
    "$var wire 8 % $end",
    "$var wire -1 % spare [-2:0] $end",
    "$var wire % spare $end",
    "$var real 1.0 % spare $end",
    "$var wire 8 %",
  ])("costs only its own signal: %s", (declaration) => {
    const comparison = compareText(ONE_STORE, adding(declaration));
    expect(comparison).toMatchObject({ verdict: "same", writes: 6 });
    expect(comparison.notes).toEqual([expect.stringMatching(/^The declaration "\$var .* on line 12 cannot be read/)]);
    const wrong = portWaveform({ ...REGISTERS, ...RAM }, RIGHT.with(4, store(12, 3)));
    expect(compareText(ONE_STORE, adding(declaration, wrong)).difference?.observed).toBe("00000003");
  });

  test.each([`$var wire 8 % ${"word ".repeat(30)}$end`, "$var wire 8 % spare"])("is not this one: %s", (declaration) =>
    expect(compareText(ONE_STORE, adding(declaration))).toMatchObject({ verdict: "same", notes: [] }),
  );

  test("gives neither a pass nor blame when a port needs it", () => {
    const comparison = compareText(ONE_STORE, waveform.replace("32 w5 d", "? w5 d"));
    expect(comparison).toMatchObject({ verdict: "incomplete", uncompared: ["register"] });
    expect(formatComparison(comparison)).toContain("$var wire ? w5 d");
  });
});
