import Ajv from "ajv";
import fc from "fast-check";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { momentOf } from "../../core/figures/datapath/picture";
import { WatchScope } from "../../core/debug/scope";
import { OWN_FIELD_KEYS } from "../../core/machine-file/buses";
import { builtInMachine, checkMachineFile, resolveMachine } from "../../core/machine-file/resolve";
import { isBus } from "../../core/sim/inspect/signals";
import { modelOf } from "../../core/sim/models/registry";
import schema from "../../schemas/machine.schema.json";
import { compareText, waveformOf, withValues } from "../compare/support";
import { snapshotsOf } from "../datapath/support";
import { memoryFiles } from "../support/assemble";
import { eachCycle, signal, start } from "../support/run";

const TEXT = readFileSync("examples/wide-buses.machine.json", "utf8");
const WIDE = JSON.parse(TEXT);
const SOURCE = readFileSync("examples/wide-buses.asm", "utf8").replace(/^# machine.*/, "");

const own = (name: string, width: unknown, value: unknown) => ({ name, width, value });
const multi = (buses: object) => ({ extends: "loongson-multi", buses });

/** Each error as the text that it underlines, and its message. */
function errors(file: object) {
  const text = JSON.stringify(file);
  return checkMachineFile("a.json", memoryFiles({ "a.json": text })).map(
    ({ span, message }) => `${text.slice(span.column - 1, span.endColumn - 1)} → ${message}`,
  );
}

/** A bus's digits in the last cycle of a program. */
const lastOf = (source: string, file: object, name: string) => {
  const { cpu } = start(source, file);
  return eachCycle(cpu, () => signal(cpu, name)).at(-1);
};

test("the example's buses have the digits of its concatenations", () => {
  const { cpu } = start(SOURCE, WIDE);
  const names = ["ID_EXE_bus_r", "EXE_MEM_bus_r", "MEM_WB_bus_r"];
  expect(cpu.describe().latches.map(({ signal }) => signal.width)).toEqual([64, 168, 155, 156]);
  const rows = eachCycle(cpu, () => names.map((name) => signal(cpu, name)).join(" ")).map((row) => row.split(" "));
  // break, at 0x38, has only brk set (bit 39, 39 and 33), and two bits above that 5 in cp0r_addr.
  expect([rows[5][0], rows[6][1], rows[7][2]]).toEqual([
    "a8000000038".padStart(42, "0"),
    "a8000000038".padStart(39, "0"),
    `xx${"2a00000038".padStart(37, "0")}`,
  ]);
});

test.each([
  ["op", 6, "2b"],
  ["rs << 8 | rt", 16, "0102"],
  ["sext(imm)", 32, "fffffffc"],
  ["inst[31:16]", 16, "ac22"],
  ["inst_SW | inst_SB << 1", 2, "1"],
  ["~inst_LW", 1, "1"],
  ["rs_value + rt_value", 8, "11"],
  ["alu_result[3:2]", 8, "01"],
  ["mem_control << 1", 5, "0c"],
  ["not modelled", 5, "xx"],
])("a field of one's own can be %s", (value, width, digits) => {
  const file = multi({ MEM_WB: [own("mine", width, value)] });
  expect(lastOf("addiu $1,$0,8\naddiu $2,$0,9\nsw $2,-4($1)", file, "MEM_WB_bus_r")).toBe(digits);
});

test("a field of an earlier bus can be carried on", () => {
  const file = multi({ MEM_WB: ["inst", "alu_operand2, mem_control"] });
  expect(lastOf("lw $2,12($0)", file, "MEM_WB_bus_r")).toBe("8c02000c0000000ca");
});

test("a file inherits layouts, and null gives the kit's again", () => {
  const files = { "a.json": TEXT, "b.json": JSON.stringify({ extends: "a.json", buses: { ID_EXE: null } }) };
  expect([...resolveMachine("b.json", ".", memoryFiles(files)).buses!.keys()]).toEqual(["EXE_MEM", "MEM_WB"]);
});

test("a field that is not modelled has no value in a watch", () => {
  const scope = new WatchScope(start(SOURCE, WIDE).cpu);
  expect(scope.compile("MEM_WB.brk")()).toBe(0);
  expect(() => scope.compile("MEM_WB.exc_code + 1")).toThrow("not modelled");
});

test("the drawing is the same, whatever a layout leaves out or replaces", () => {
  const lit = (file: object) =>
    snapshotsOf("addiu $1,$0,8; sw $1,0($1); lw $2,0($1)", file).map((snapshot) =>
      [...momentOf(snapshot).lit].map(({ from, to }) => from + to).join(),
    );
  const buses = { IF_ID: ["pc"], ID_EXE: [own("mem_control", 6, "0")], EXE_MEM: ["pc"], MEM_WB: ["pc"] };
  expect(lit(multi(buses))).toEqual(lit(multi({})));
});

describe("compare", () => {
  const { program } = start(SOURCE, WIDE).cpu;
  const waveform = waveformOf(program);
  const withBit = (bit: number) =>
    withValues(waveform, "MEM_WB_bus_r", (digits) => `${digits.slice(0, 155 - bit)}1${digits.slice(156 - bit)}`);

  test("passes over what is not modelled, and says so", () => {
    const { verdict, notes } = compareText(program, withBit(153));
    expect([verdict, notes.join()]).toEqual(["same", expect.stringContaining("MEM_WB_bus_r.exc_code")]);
  });

  test("excuses an x from an unread register, however mem_control is laid out", () => {
    const fields = [own("mem_control", 4, "~0"), "store_data", own("low", 4, "rt_value")];
    const { program } = start("addiu $1,$0,1\nnop", multi({ ID_EXE: fields })).cpu;
    let changes = 0;
    const unknown = withValues(waveformOf(program), "ID_EXE_bus_r", (digits) =>
      ++changes === 2 ? `1111${"x".repeat(36)}` : digits,
    );
    expect(unknown).toContain("1111xxxx");
    expect(compareText(program, unknown).verdict).toBe("same");
  });

  test("names a field of one's own", () => {
    const { difference } = compareText(program, withBit(33));
    expect(difference).toMatchObject({ signal: "MEM_WB_bus_r", field: "brk", expected: "0", observed: "1" });
  });
});

test.each([
  [{ extends: "loongson-single", buses: {} }, '"buses" → loongson-single has no buses to lay out.'],
  [multi({ ID_EX: ["pc"] }), '"ID_EX" → There is nothing called ID_EX. Did you mean ID_EXE?'],
  [multi({ ID_EXE: [] }), "[] → A bus is a list of 1 to 200 fields"],
  [multi({ ID_EXE: [7] }), "7 → A field is a name in double quotes"],
  [multi({ ID_EXE: ["pc, rf_wdst"] }), /^rf_wdst → The kit has no field rf_wdst .* Did you mean rf_wdest\?/],
  [multi({ ID_EXE: ["mem_result"] }), "mem_result → The kit has no field mem_result on or before ID_EXE."],
  [multi({ ID_EXE: ["operand1, alu_operand1"] }), "alu_operand1 → operand1 is on this bus twice."],
  [multi({ ID_EXE: [{ name: "a" }] }), "A field of your own also needs: width, value."],
  [multi({ ID_EXE: [own("a b", 1, "0")] }), '"a b" → A field\'s name starts'],
  [multi({ ID_EXE: [own("a", 33, "0")] }), "33 → width is a number of bits from 1 to 32, with no quotes."],
  [multi({ ID_EXE: [own("a", 1, null)] }), "null → value must be a text"],
  [
    multi({ ID_EXE: [own("a", 1, "1 | inst_LWW")] }),
    "inst_LWW → There is nothing called inst_LWW. Did you mean inst_LW?",
  ],
  [multi({ IF_ID: [own("a", 1, "rs_value")] }), "rs_value → There is nothing called rs_value."],
  [multi({ MEM_WB: [own("a", 1, "mem8[0]")] }), "A field's value cannot come from memory."],
])("%j is an error", (file, message) => {
  expect(errors(file)).toEqual([
    expect[typeof message === "string" ? "stringContaining" : "stringMatching"](message as string),
  ]);
});

describe("the schema", () => {
  const { items } = schema.definitions.bus;

  test("takes the example, and refuses a field with no width", () => {
    const validate = new Ajv({ strict: false }).compile(schema);
    expect([validate(WIDE), validate(multi({ ID_EXE: [{ name: "a", value: "0" }] }))]).toEqual([true, false]);
  });

  test.each(["loongson-multi", "loongson-pipeline"])("completes the names and layouts of %s", (name) => {
    const machine = builtInMachine(name);
    expect(Object.keys(items.properties)).toEqual(OWN_FIELD_KEYS);
    for (const { fields } of modelOf(machine).busNames!(machine).values())
      expect(items.examples).toEqual(expect.arrayContaining([...fields.values()]));
    for (const latch of start("nop", name).cpu.describe().latches) {
      const snippets = schema.properties.buses.properties[latch.name as "ID_EXE"].defaultSnippets;
      const fields = isBus(latch.signal) ? latch.signal.fields.map((field) => field.name) : [];
      expect(snippets.map(({ body }) => body)).toContainEqual(fields);
    }
  });
});

test("a mangled layout gives buses that can be read, or errors", () => {
  const pieces = fc.constantFrom(
    "",
    '"',
    "{",
    "[",
    ",",
    "null",
    "0",
    "pc",
    "rs",
    "/",
    "sext(",
    "__proto__",
    "constructor",
  );
  const property = fc.property(fc.nat(TEXT.length), fc.nat(12), pieces, (at, cut, piece) => {
    const text = TEXT.slice(0, at) + piece + TEXT.slice(at + cut);
    if (checkMachineFile("a.json", memoryFiles({ "a.json": text })).length > 0) return;
    const { cpu } = start("nop", JSON.parse(text.replace(/,(\s*[\]}])/g, "$1")));
    expect(signal(cpu, "MEM_WB_bus_r")).toMatch(/^[0-9a-fx]+$/);
  });
  fc.assert(property, { seed: 14, numRuns: 300 });
});
