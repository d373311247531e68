import Ajv from "ajv";
import { expect, test } from "vitest";
import { commonInstructions, courseSets } from "../../core/check/instruction-set";
import { runOfSource } from "../../core/check/run";
import { writtenTests } from "../../core/check/written-tests";
import { vcdWriter } from "../../core/formats/vcd-writer";
import { BUILT_INS } from "../../core/machine-file/built-ins";
import { LAB_KEYS, RESET_KEYS } from "../../core/machine-file/lab";
import { builtInMachine, checkMachineFile, resolveMachine } from "../../core/machine-file/resolve";
import type { Machine } from "../../core/machine/machine";
import { createCpu } from "../../core/sim/models/registry";
import { SILENT_HOST } from "../../core/sim/system/host";
import { requireTarget } from "../../core/testgen/target";
import schema from "../../schemas/machine.schema.json";
import { assembleText, memoryFiles } from "../support/assemble";

/** A file of version 1, which must stay readable. */
const COURSE = `{
  "version": 1,
  "extends": "buaa-single",
  "instructions": { "lh": {}, "sh": {} },
  "lab": {
    "topModules": ["cpu_top", "top, soc"],
    "reset": { "port": "rst_n", "active": "low", "cycles": 8 },
    "printsLog": false,
    "clearsOnReset": false,
    "instructionSets": { "Lab 2": "ori, LW sw beq nop", "Lab 3": ["ori lw sw beq", "lh"] },
    "optionalInstructions": null,
    "bench": "none"
  }
}`;

function machineOf(file: object, others: Record<string, string> = {}): Machine {
  return resolveMachine("a.json", "p.asm", memoryFiles({ "a.json": JSON.stringify(file), ...others }));
}

const course = (lab = {}): Machine => machineOf({ extends: "course.json", lab }, { "course.json": COURSE });
const namesOf = (list: readonly { name: string }[]): string => list.map(({ name }) => name).join(" ");

test("a machine file states what its course asks, and passes it on", () => {
  expect(course().lab).toMatchObject({
    topModules: ["cpu_top", "top", "soc"],
    resetPort: "rst_n",
    reset: { isActiveLow: true, cycles: 8, releasedAfter: "fall" },
    printsLog: false,
    clearsOnReset: false,
    harnesses: [],
  });
  expect(course({ reset: { cycles: 1 } }).lab).toEqual({
    ...course().lab,
    reset: { ...course().lab.reset, cycles: 1 },
  });
});

test.each(Object.keys(BUILT_INS))("a file that says nothing asks what %s does", (name) => {
  expect(machineOf({ extends: name }).lab).toEqual(builtInMachine(name).lab);
});

test.each(Object.keys(BUILT_INS))("the sets and siblings of %s exist", (name) => {
  const { lab, isa } = builtInMachine(name);
  const listed = [...lab.sets.flatMap(({ instructions }) => instructions?.split(" ") ?? []), ...(lab.optional ?? [])];
  expect(listed.filter((one) => !isa.find(one))).toEqual([]);
  for (const sibling of lab.siblings ?? []) expect(builtInMachine(sibling).lab.siblings).toContain(name);
});

test("an added instruction is in the sets that name it, or else in all", () => {
  expect(courseSets(course()).map(({ name, instructions }) => `${name}: ${namesOf(instructions)}`)).toEqual([
    "Lab 2: ori lw sw beq sh",
    "Lab 3: ori lw sw beq lh sh",
  ]);
  expect(courseSets(course({ instructionSets: null }))).toEqual([]);
  const [older] = courseSets(machineOf({ extends: "buaa-logisim", instructions: { add: {} } }));
  expect(namesOf(older.instructions)).toBe("addu subu ori lui lw sw beq add");
});

test("an instruction is optional only if the built-in itself is checked, or a file says so", () => {
  const optional = (machine: Machine): string =>
    namesOf(machine.isa.own.filter((one) => !commonInstructions(machine).includes(one)));
  const stated = { extends: "sysu-multi-mips", lab: { optionalInstructions: "sll" } };
  expect(optional(builtInMachine("sysu-multi-mips"))).toBe("or");
  expect(optional(machineOf({ extends: "sysu-multi-mips" }))).toBe("");
  expect(optional(machineOf(stated))).toBe("sll");
  expect(optional(machineOf({ extends: "b.json" }, { "b.json": JSON.stringify(stated) }))).toBe("sll");
});

test("the test of the reset goes with the demand, and starts where the CPU does", () => {
  expect(namesOf(writtenTests(builtInMachine("buaa-single").lab))).toBe("reset");
  expect(writtenTests(course().lab)).toEqual([]);
  const machine = machineOf({ extends: "loongson-pipeline", lab: { clearsOnReset: true } });
  const [, reset] = writtenTests(machine.lab);
  const sources = reset.sources(requireTarget(machine, machine.isa.own));
  expect(sources.map((source) => runOfSource(machine, "test.asm", source).writes.length)).toEqual([17, 16, 6]);
});

test("a bench that is named is required", () => {
  const { harnesses, lacksHarness } = machineOf({ extends: "buaa-p7", lab: { bench: "buaa-p7-2021" } }).lab;
  expect([harnesses, lacksHarness]).toEqual([["buaa-p7-2021"], expect.stringContaining("the machine file asks for")]);
});

test.each([
  ["loongson-multi", "resetn", "0"],
  ["sysu-multi", "reset", "1"],
  ["buaa-single", "reset", "1"],
  ["mips32", "reset", "1"],
  ["course.json", "rst_n", "0"],
])("a waveform of %s starts with %s at %s", (machine, name, level) => {
  const writer = vcdWriter(createCpu(assembleText("nop", machine, { "course.json": COURSE }), SILENT_HOST));
  expect(writer.header()).toContain(`$var wire 1 " ${name} $end`);
  expect(writer.cycle()).toContain(`$dumpvars\n1!\n${level}"\n`);
});

test.each<[string, unknown, string]>([
  ["buaa-single", [], "[] → This must be an object"],
  ["buaa-single", { topModule: "a" }, '"topModule" → There is nothing called topModule. Did you mean topModules?'],
  ["buaa-single", { topModules: "a cpu.v" }, "cpu.v → A name in Verilog starts"],
  ["buaa-single", { topModules: [1] }, "1 → Write the names in double quotes"],
  ["buaa-single", { reset: "low" }, '"low" → This must be an object'],
  ["buaa-single", { reset: { port: "a b" } }, '"a b" → A name in Verilog starts'],
  ["buaa-single", { reset: { active: 0 } }, '0 → active must be one of: "high", "low".'],
  ["buaa-single", { reset: { cycles: 0 } }, "0 → cycles must be a whole number from 1 to 100."],
  ["buaa-single", { printsLog: "no" }, '"no" → printsLog must be one of: true, false.'],
  ["buaa-single", { instructionSets: { a: "ori addw" } }, "addw → This machine has no instruction called addw."],
  ["sysu-multi", { instructionSets: { a: "ori mult" } }, "mult → This machine has no instruction called mult."],
  ["buaa-single", { instructionSets: { a: " " } }, '" " → Name at least one instruction'],
  ["buaa-single", { instructionSets: { a: 5 } }, "5 → Write the names in double quotes"],
  ["buaa-single", { instructionSets: { "": "ori" } }, '"" → Give the set a name'],
  ["buaa-single", { optionalInstructions: "jal" }, '"optionalInstructions" → This machine has instruction sets'],
  ["sysu-multi", { optionalInstructions: "halt" }, "halt → halt cannot be optional"],
  ["buaa-single", { bench: "buaa-p7" }, '"buaa-p7" → bench must be one of: "buaa", "none".'],
  ["buaa-p7", { bench: "none" }, '"none" → bench must be one of: "buaa-p7", "buaa-p7-2021".'],
  ["sysu-multi", { bench: "buaa" }, '"bench" → sysu-multi has no bench to choose'],
])("on %s, %j is an error", (machine, lab, expected) => {
  const text = JSON.stringify({ extends: machine, lab });
  const errors = checkMachineFile("a.json", memoryFiles({ "a.json": text })).map(
    ({ span, message }) => `${text.slice(span.column - 1, span.endColumn - 1)} → ${message}`,
  );
  expect(errors.map((error) => error.slice(0, expected.length))).toEqual([expected]);
});

test("the schema names what the loader names, and takes a course's file", () => {
  const { properties } = schema.properties.lab;
  const benches = Object.values(BUILT_INS).flatMap(({ lab }) => lab.harnesses);
  expect(Object.keys(properties)).toEqual(LAB_KEYS);
  expect(Object.keys(properties.reset.properties)).toEqual(RESET_KEYS);
  expect(properties.bench.enum).toEqual([...new Set(benches), "none"]);
  expect(new Ajv({ strict: false }).validate(schema, JSON.parse(COURSE))).toBe(true);
});
