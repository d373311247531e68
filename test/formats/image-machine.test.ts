import { expect, test } from "vitest";
import { exportProgram } from "../../core/formats/export";
import { loadProgram, type LoadOptions } from "../../core/load/load";
import { BUILT_INS } from "../../core/machine-file/built-ins";
import { builtInMachine } from "../../core/machine-file/resolve";
import { exportText } from "../../server/requests";
import { analyseText } from "../server/check";
import { assembleText, memoryFiles } from "../support/assemble";

const SOURCE = "# machine: loongson-multi\nloop: addiu $1, $1, -1\nbne $1, $0, loop\ndone: j done\n";
const imageOf = (format: "coe" | "hex" | "logisim", source = SOURCE) =>
  exportProgram(assembleText(source), format, "text");

const load = (files: Record<string, string>, options?: LoadOptions) =>
  loadProgram(Object.keys(files)[0], memoryFiles(files), options);

test.each(Object.keys(BUILT_INS))("a .coe from the editor keeps %s wherever it is copied", (name) => {
  const result = exportText(analyseText(`# machine: ${name}\nl: beq $0, $0, l`), {
    uri: "",
    format: "coe",
    segment: "text",
  });
  expect(load({ "rom.coe": "text" in result ? result.text : "" }).program.machine.name).toBe(name);
});

test("it keeps the options too", () => {
  const source = "# machine: buaa-pipeline\n# machine-options: forwarding=false\nnop";
  const result = exportText(analyseText(source), { uri: "", format: "coe", segment: "text" });
  expect(load({ "rom.coe": "text" in result ? result.text : "" }).program.machine.forwarding).toBe(false);
});

test.each([
  ["lab/sum.coe", "coe"],
  ["lab/sum.hex", "hex"],
  ["lab/sum-logisim.hex", "logisim"],
] as const)("%s has the machine of sum.asm", (name, format) => {
  const { program, diagnostics } = load({ [name]: imageOf(format), "lab/sum.asm": SOURCE });
  expect([program.machine.name, program.text[0].address, diagnostics]).toEqual(["loongson-multi", 0, []]);
});

test("that includes a machine file and options, even when a launch names the machine", () => {
  const files = {
    "sum.hex": "00000000",
    "sum.s": "# machine: my.json\n# machine-options: forwarding=false\nnop",
    "my.json": '{ "extends": "buaa-pipeline" }',
  };
  const { machine } = load(files).program;
  expect(machine).toMatchObject({ name: "my.json", forwarding: false });
  const launched = load(
    { ...files, "sum.s": files["sum.s"].replace("my.json", "mips32") },
    { machine: builtInMachine("mips32") },
  );
  expect(launched.program.machine.forwarding).toBe(false);
});

test("the image's own line and --machine win, and a program with a bad machine is passed over", () => {
  const nameOf = (...input: Parameters<typeof load>) => load(...input).program.machine.name;
  const files = { "sum.coe": imageOf("coe"), "sum.asm": SOURCE };
  expect(nameOf({ ...files, "sum.coe": `; machine: sysu-multi\n${imageOf("coe")}` })).toBe("sysu-multi");
  expect(nameOf(files, { machine: builtInMachine("buaa-single") })).toBe("buaa-single");
  expect(nameOf({ ...files, "sum.asm": "# machine: gone.json" })).toBe("mips32");
});

test("an image on its own warns if it does not suit the default machine", () => {
  expect(load({ "rom.coe": imageOf("coe") }).diagnostics).toMatchObject([
    { code: "image-machine", span: { line: 5 }, machines: expect.arrayContaining(["loongson-multi"]) as string[] },
  ]);
  expect(load({ "rom.coe": imageOf("coe") }, { defaultMachine: "loongson-multi" }).diagnostics).toEqual([]);
  expect(load({ "rom.coe": imageOf("coe") }, { machine: builtInMachine("mips32") }).diagnostics).toEqual([]);
  expect(load({ "data.hex": "00000001\n00000005\nffffffff" }).diagnostics).toEqual([]);
});
