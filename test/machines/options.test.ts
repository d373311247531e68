import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { formatDiagnostic, InputError, type Diagnostic } from "../../core/base/diagnostics";
import { disassembleProgram } from "../../core/formats/disassembly";
import { editOption, findOptionsLines } from "../../core/formats/options-line";
import { loadProgram, type LoadOptions } from "../../core/load/load";
import { withOptions } from "../../core/load/program-options";
import { BUILT_INS } from "../../core/machine-file/built-ins";
import type { MachineOption } from "../../core/machine-file/machine-option";
import { OPTIONS } from "../../core/machine-file/option-table";
import { addedOptionsText } from "../../core/machine-file/options";
import { builtInMachine, resolveMachine } from "../../core/machine-file/resolve";
import { inDialect } from "../../core/machine/dialects";
import type { OptionValue } from "../../core/machine/machine";
import { textEditOf } from "../../server/positions";
import { edited } from "../server/check";
import { memoryFiles } from "../support/assemble";

const FILES = {
  "slow.json": '{"extends": "mips32", "options": {"forwarding": false}}',
  "late.json": JSON.stringify({
    extends: "mips32",
    instructions: { jm: { syntax: "imm(rs)", opcode: "111111", does: "pc = mem32[rs + sext(imm)]" } },
  }),
};
const flags = (values: unknown) => ({ options: { values, source: "--option" } });
const load = (text: string, options?: LoadOptions) =>
  loadProgram("a.asm", memoryFiles({ ...FILES, "a.asm": text }), options);

/** The options in effect, then each diagnostic with the text that it underlines. */
function outcome(text: string, options?: LoadOptions): string {
  const show = ({ severity, span, message }: Diagnostic) =>
    `${severity} [${text.split("\n")[span.line - 1].slice(span.column - 1, span.endColumn - 1)}] ${message}`;
  try {
    const { program, diagnostics } = load(text, options);
    return [addedOptionsText(program.machine), ...diagnostics.map(show)].join("|");
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.diagnostics.map(show).join("|") || error.message;
  }
}

test.each([
  ["forwarding=false delaySlot=true", /^forwarding=false delaySlot=true$/],
  ["delaySlot = TRUE , endianness='big'; textWords= 0x40 # why", /^delaySlot=true endianness=big textWords=64$/],
  ["forwarding＝false，dataBase＝8192 // 注", /^forwarding=false dataBase=0x00002000$/],
  ["", /^$/],
  ["branchBase=pc+4", /^$/],
  ["fowarding=false", /^error \[fowarding\] .*Did you mean forwarding\?$/],
  ["__proto__=1", /^error \[__proto__\] .*The choices are: forwarding, delaySlot, endianness, dialect/],
  ["forwarding=no", /^error \[no\] forwarding must be one of: true, false\.$/],
  ["forwarding= delaySlot=true", /^error \[forwarding=\] forwarding must be one of: true, false\.$/],
  ["forwarding", /^error \[forwarding\] Write each option as KEY=VALUE/],
  ["forwarding:false", /^error \[forwarding:false\] Write each option as KEY=VALUE/],
  ["textBase=2 textWords=0", /^error \[2\] textBase must be an address.*\|error \[0\] textWords must be a whole/],
  ["branchBase=pc", /^error \[branchBase=pc\] The hardware of mips32 cannot/],
  ["dataBase=0x7fc00000", /^error \[dataBase=0x7fc00000\] The data memory overlaps/],
  ["delaySlot=true\n# machine-options: delaySlot=false", /^error \[delaySlot\] delaySlot is given twice/],
  [
    "\nnop\n# machine-options: delaySlot=true",
    /^\|warning \[# machine-options: delaySlot=true\] These options have no/,
  ],
])("# machine-options: %s", (list, expected) => expect(outcome(`# machine-options: ${list}\nnop`)).toMatch(expected));

test("the number of options has a limit", () =>
  expect(outcome("# machine-options: a=1\n".repeat(5000))).toMatch(/^error \[a=1\] [^|]* limit of 200\.$/));

const SINGLE = { machine: builtInMachine("mips32-single") };

// prettier-ignore
test.each<[string, string, LoadOptions, RegExp]>([
  ["each key comes from the highest source that has it", "# machine-options: delaySlot=true textWords=2",
    { ...flags({ textWords: 1 }), defaultOptions: { forwarding: false, delaySlot: false, textWords: 3 } },
    /^forwarding=false delaySlot=true textWords=1$/],
  ["the setting passes over what the hardware lacks", "# machine: mips32-single",
    { defaultOptions: { forwarding: true, endianness: "big" } }, /^endianness=big$/],
  ["the setting yields to a rule, with a warning", "# machine: loongson-multi",
    { defaultOptions: { textWords: 100 } }, /^\|warning \[\] In the setting mipsLab.options: textWords is not used/],
  ["a slip in the setting is an error", "", { defaultOptions: { delayslot: true } }, /^error \[\] In the setting.*delaySlot\?/],
  ["so is a setting of the wrong shape", "", { defaultOptions: "a=b" }, /^error .*must be an object/],
  ["a named machine file outranks the setting", "# machine: slow.json", { defaultOptions: { forwarding: true } }, /^$/],
  ["the default machine file does not", "", { defaultMachine: "slow.json", defaultOptions: { forwarding: true } }, /^forwarding=true$/],
  ["the comment outranks a machine file", "# machine: slow.json\n# machine-options: forwarding=true", {}, /^forwarding=true$/],
  ["a comment for another machine yields", "# machine: mips32\n# machine-options: forwarding=true delaySlot=true",
    SINGLE, /^delaySlot=true\|warning \[forwarding=true\] forwarding is not used/],
  ["a comment for any machine does not", "# machine-options: forwarding=true", SINGLE, /^error \[forwarding=true\]/],
  ["nor does a flag", "", { ...SINGLE, ...flags({ forwarding: true }) }, /^--option: The hardware of mips32-single/],
  ["a delay slot cannot follow a jump from memory", "# machine: late.json", flags({ delaySlot: true }), /^--option: jm takes/],
])("%s", (_, header, options, expected) => expect(outcome(`${header}\nnop`, options)).toMatch(expected));

test("an option has the effect that it has in a machine file, and reads back", () => {
  for (const name of Object.keys(BUILT_INS)) {
    for (const option of OPTIONS.filter((each) => each.isTakenBy(builtInMachine(name)))) {
      const { values } = option;
      const choices =
        values.kind === "choice" ? values.choices : [values.kind === "count" ? Math.min(2048, values.most) : 0x8000];
      const { text, data } = builtInMachine(name).memory;
      const allowed = { resetPc: [text.base + 8], "bitmap.base": [data.base], handlerFile: ["trap.s"] }[option.name];
      for (const value of allowed ?? choices.slice(0, 4)) {
        const options = { [option.name]: value };
        const file = resolveMachine(
          "m.json",
          ".",
          memoryFiles({ "m.json": JSON.stringify({ extends: name, options }) }),
        );
        const direct = withOptions(builtInMachine(name), flags(options).options);
        expect(option.get(direct)).toBe(value);
        expect({ ...direct, name: "m.json", fileOptions: options, addedOptions: {} }).toEqual(inDialect(file));
      }
    }
  }
});

test.each([
  "// machine-options: textBase=0x1000\n08000400\n",
  "v2.0 raw\n# machine-options: textBase=0x1000\n08000400\n",
  "; machine-options: textBase=0x1000\nmemory_initialization_radix=16;\nmemory_initialization_vector=08000400;",
])("an image sets options, and its disassembly keeps them: %j", (image) => {
  const { program } = load(image, flags({ endianness: "big" }));
  const again = load(disassembleProgram(program));
  expect(again.diagnostics.map(formatDiagnostic)).toEqual([]);
  const { text, machine } = again.program;
  expect([text[0].address, [...text[0].words], machine.bigEndian]).toEqual([0x1000, [0x08000400], true]);
});

describe("editOption", () => {
  const edit = (text: string, name: string, value?: OptionValue) =>
    edited(text, editOption("a.asm", text, name, value).map(textEditOf));

  test.each([
    ["nop", 1, "# machine-options: a=1\nnop"],
    ["# lab\r\n# machine: mips32\r\nnop", 1, "# lab\r\n# machine: mips32\r\n# machine-options: a=1\r\nnop"],
    ["v2.0 raw\n0", 1, "v2.0 raw\n# machine-options: a=1\n0"],
    ["00000000", 1, "// machine-options: a=1\n00000000"],
    ["# machine-options: b=2, a = 0 # why", 1, "# machine-options: b=2, a=1 # why"],
    ["# machine-options: b=2\nnop", 1, "# machine-options: b=2 a=1\nnop"],
    ["# machine-options:\nnop", 1, "# machine-options: a=1\nnop"],
    ["# machine-options: a=2 a=3\n# machine-options: a=4\nnop", 1, "# machine-options: a=1\nnop"],
    ["# machine-options: a=1 b=2\nnop", undefined, "# machine-options: b=2\nnop"],
    ["# machine-options: a=1\r\nnop", undefined, "nop"],
    ["nop", undefined, "nop"],
  ])("%j with a=%s", (text, value, expected) => expect(edit(text, "a", value)).toBe(expected));

  test("after any edits, the text says what was last set", () => {
    const step = fc.tuple(fc.constantFrom("a", "b.c", "d"), fc.option(fc.nat(9), { nil: undefined }));
    const start = fc.constantFrom("", "nop", "# machine: mips32", "＃ machine-options： # why\nnop", "v2.0 raw\n0");
    const property = fc.property(start, fc.array(step), (first, steps) => {
      const text = steps.reduce((old, [name, value]) => edit(old, name, value), first);
      const said = findOptionsLines("a.asm", text).flatMap(({ options }) => options.map((o) => `${o.name}=${o.text}`));
      const wanted = [...new Map(steps)].flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`));
      expect(said.sort()).toEqual(wanted.sort());
    });
    fc.assert(property, { seed: 11 });
  });
});

test("a nested option can be written dotted or as an object, in every place", ({ onTestFinished }) => {
  const set = vi.fn<MachineOption["set"]>((machine) => ({ ...machine }));
  const values = { kind: "count", least: 1, most: 9 } as const;
  const table = OPTIONS as MachineOption[];
  table.push({ name: "part.size", description: "", values, isTakenBy: () => true, get: () => undefined, set });
  onTestFinished(() => void table.pop());
  const fromFile = (options: object) =>
    resolveMachine("m.json", ".", memoryFiles({ "m.json": JSON.stringify({ extends: "mips32", options }) }));

  fromFile({ part: { size: 1 } });
  fromFile({ "part.size": 2 });
  load("# machine-options: part.size=3", { defaultOptions: { part: { size: 9 } } });
  load("", flags({ part: { size: 4 } }));
  expect(set.mock.calls.map(([, value]) => value)).toEqual([1, 2, 3, 4]);
  expect(outcome("", flags({ part: 1 }))).toMatch(/The choices are: part.size\.$/);
  expect(outcome("", flags({ part: { size: 1 }, "part.size": 2 }))).toMatch(/part.size is given twice/);
});
