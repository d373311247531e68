import { describe, expect, test } from "vitest";
import { formatComparison } from "../../core/compare/report";
import { assembleText } from "../support/assemble";
import { portWaveform } from "../support/port-waveform.mjs";
import { compareText } from "./support";

type Cycle = Record<string, number | number[]>;

const program = (source: string, machine = "buaa-single") => assembleText(source.replaceAll("; ", "\n"), machine);
const STORE = program("ori $1,$0,7; sw $1,4($0); ori $2,$1,8");

// No name says what a wire is.
const REGISTERS = { "u.clk": 1, "u.e": 1, "u.p": 5, "u.q": 5, "u.r": 5, "u.d": 32, "u.x": 32, "u.y": 32 };
const RAM = { "v.clk": 1, "v.e": 1, "v.p": 32, "v.d": 32 };
const WIRES = { ...REGISTERS, ...RAM };
const write = (register: number, value: number): Cycle => ({ "u.e": 1, "u.r": register, "u.d": value });
const store = (address: number, value: number, enable = 1): Cycle => ({ "v.e": enable, "v.p": address, "v.d": value });
const RIGHT = [write(1, 7), store(4, 7), write(2, 15), {}];
const PASS = { verdict: "same", resultsAgree: true, registerWrites: 2, stores: 1 };
const idle = (cycles: number): Cycle[] => Array.from({ length: cycles }, () => ({}));

const compare = (wires: object, cycles: Cycle[], source = STORE, options = {}) =>
  compareText(source, portWaveform(wires, cycles), options);

describe("a right CPU passes", () => {
  test("whatever its wires are called", () => expect(compare(WIRES, RIGHT)).toMatchObject(PASS));
  test("after an idle cycle", () => expect(compare(WIRES, [{}, ...RIGHT])).toMatchObject(PASS));

  test("with an enable that is active low", () => {
    const cycles = RIGHT.map((cycle) => ({ ...cycle, "v.e": cycle["v.e"] ? 0 : 1 }));
    expect(compare(WIRES, cycles)).toMatchObject(PASS);
  });

  test("with no enable on its register file", () => {
    const wires = Object.fromEntries(Object.entries(WIRES).filter(([path]) => path !== "u.e"));
    expect(compare(wires, RIGHT)).toMatchObject(PASS);
  });

  test("with a RAM that counts words", () => {
    expect(compare({ ...WIRES, "v.p": 10 }, RIGHT.with(1, store(1, 7)))).toMatchObject(PASS);
  });

  test("when it writes on the falling edge, and shows something else by the rising one", () => {
    const cycles = RIGHT.map((cycle) => ({ ...cycle, "u.d": [(cycle["u.d"] as number) ?? 0, 99] }));
    expect(compare(WIRES, cycles)).toMatchObject(PASS);
  });

  test("when it holds each of two equal stores for two cycles", () => {
    const twice = program("ori $1,$0,7; sw $1,4($0); sw $1,4($0); ori $2,$1,8", "buaa-pipeline");
    const held = [store(4, 7), store(4, 7), {}];
    expect(compare(WIRES, [write(1, 7), ...held, ...held, write(2, 15)], twice)).toMatchObject({ ...PASS, stores: 2 });
  });

  test("when the register file chooses the register itself", () => {
    const source = program("ori $1,$0,7; addu $3,$1,$1; ori $2,$1,8; addu $4,$1,$2");
    const of = (rt: number, rd: number, value: number): Cycle => ({ ...write(rt, value), "u.q": rd, "u.s": +(rd > 0) });
    const cycles = [of(1, 0, 7), of(1, 3, 14), of(2, 0, 15), of(2, 4, 22), {}];
    expect(compare({ ...REGISTERS, "u.s": 1 }, cycles, source)).toMatchObject({ verdict: "same", registerWrites: 4 });
  });
});

describe("wires before a fault do not make a pass", () => {
  const LOOSE = { ...WIRES, MemWrite: 1, MemAddr: 32, MemData: 32 };
  const before = { MemWrite: 1, MemAddr: 4, MemData: 7 };

  test.each([
    ["data", store(4, 6)],
    ["address", store(8, 7)],
  ])("a store's %s", (_, wrong) => {
    expect(compare(LOOSE, RIGHT.with(1, { ...before, ...wrong })).difference?.instruction?.pc).toBe(0x3004);
  });

  test("a store's enable", () => {
    expect(compare(LOOSE, RIGHT.with(1, { ...before, ...store(4, 7, 0) })).verdict).toBe("incomplete");
  });

  test("a register's data", () => {
    const wires = { ...WIRES, RegWrite: 1, RegAddr: 5, RegData: 32 };
    const cycles = RIGHT.map((cycle) => ({
      ...cycle,
      RegWrite: cycle["u.e"],
      RegAddr: cycle["u.r"],
      RegData: cycle["u.d"],
    }));
    expect(compare(wires, cycles.with(2, { ...cycles[2], "u.d": 8 })).difference?.instruction?.pc).toBe(0x3008);
  });
});

test.each([
  ["the right lane", 0b0100, 0x70000, undefined],
  ["every lane", 0b1111, 0x70000, "The byte enables should be 0100, but are 1111."],
  ["another lane", 0b0010, 0x700, "The byte enables should be 0100, but are 0010."],
  ["data in another lane", 0b0100, 0x7, "*00000004 should get --07----, but gets 00000007."],
])("sb with %s", (_, lanes, data, summary) => {
  const source = program("ori $1,$0,7; sw $1,0($0); sb $1,6($0)", "buaa-pipeline");
  const cycles = [write(1, 7), store(0, 7, 0b1111), store(6, data, lanes), {}];
  const comparison = compare({ ...WIRES, "v.e": 4 }, cycles, source);
  expect([comparison.stores, comparison.difference?.summary]).toEqual([summary ? 1 : 2, summary]);
});

test("a kind of write that was not compared is no pass, and the report's flags lead on", () => {
  const wires = { ...REGISTERS, a: 1, b: 32, c2: 32 };
  const cycles = RIGHT.with(1, { a: 1, b: 4, c2: 6 });
  const comparison = compare(wires, cycles);
  expect(comparison).toMatchObject({ verdict: "incomplete", uncompared: ["memory"], registerWrites: 2 });
  const report = formatComparison(comparison);
  expect(report).not.toContain("No difference");
  const signals = new Map([...report.matchAll(/--signal (\S+)=(\S+)/g)].map(([, ours, theirs]) => [ours, theirs]));
  expect(compare(wires, cycles, STORE, { signals }).difference?.observed).toBe("00000006");
});

test("a waveform that is too short is told from a CPU that stops writing", () => {
  expect(compare(WIRES, RIGHT.slice(0, 2))).toMatchObject({ verdict: "same", stoppedEarly: true, reachedCycle: 2 });
  expect(compare(WIRES, RIGHT.slice(0, 1))).toMatchObject({ verdict: "same", stoppedEarly: true, stores: 0 });
  expect(compare(WIRES, [...RIGHT.slice(0, 2), ...idle(4)]).difference?.instruction?.pc).toBe(0x3008);
});

test("a wrong write that repeats the one before is not taken for a held one", () => {
  const source = program("lui $1,1; ori $1,$1,2");
  const { difference } = compare(REGISTERS, [write(1, 0x10000), write(1, 0x10000), ...idle(4)], source);
  expect(difference).toMatchObject({ instruction: { pc: 0x3004 }, observed: "00010000" });
});

test("a fault long after the ports were found is still seen", () => {
  const source = program("ori $2,$0,1; top: addu $1,$1,$2; beq $0,$0,top");
  const cycles = [write(2, 1), ...idle(1500).flatMap((_, index) => [write(1, index + 1), {}])];
  expect(compare(REGISTERS, cycles, source)).toMatchObject({ verdict: "same", registerWrites: 1501 });
  expect(compare(REGISTERS, cycles.with(2901, write(1, 5)), source).difference?.cycle).toBe(2902);
});
