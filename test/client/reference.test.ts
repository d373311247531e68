import { expect, test } from "vitest";
import { referenceHtml } from "../../client/extension/pages/reference-html";
import { BUILT_INS } from "../../core/machine-file/built-ins";
import { builtInMachine } from "../../core/machine-file/resolve";
import { referenceOf } from "../../core/view/reference";

const of = (name: string) => referenceOf(builtInMachine(name));
const entry = (machine: string, name: string) =>
  of(machine).instructions.find(({ syntax }) => syntax.startsWith(`${name} `));
const firstCells = (machine: string, heading: string) =>
  of(machine).tables.flatMap((table) => (table.heading === heading ? table.rows.map(([first]) => first) : []));

test.each(Object.keys(BUILT_INS))("on %s, each listed encoding is 32 bits that decode as its instruction", (name) => {
  const { instructions } = of(name);
  const words = instructions.map(({ fields }) => fields.map(({ bits, width }) => bits ?? "0".repeat(width)).join(""));
  expect(new Set(words.map(({ length }) => length))).toEqual(new Set([32]));
  expect(words.map((word) => builtInMachine(name).isa.decode(parseInt(word, 2) | 0)?.name)).toEqual(
    instructions.map(({ syntax }) => syntax.split(" ")[0]),
  );
});

test("cycles, branches and extras are those of the machine", () => {
  expect(entry("loongson-multi", "lw")?.timing).toMatch(/^7 cycles/);
  expect(entry("sysu-multi", "sll")?.timing).toMatch(/^4 cycles/);
  expect(of("loongson-multi").notes.join(" ")).toContain("branch_target is pc + 4 * sext(offset).");
  expect(of("sysu-multi").notes.join(" ")).toContain("branch_target is pc + 4 + 4 * sext(offset).");
  expect(["mips32", "buaa-pipeline"].map((name) => /exception/.test(entry(name, "add")!.description))).toEqual([
    true,
    false,
  ]);
  expect(firstCells("mips32", "Syscalls")).toContain("$v0 = 10");
  expect(firstCells("loongson-pipeline", "Syscalls")).toEqual([]);
  expect(firstCells("mips32", "Pseudo-instructions")).toContain("rem rd, rs, rt");
  expect(firstCells("sysu-multi", "Pseudo-instructions")).not.toContain("rem rd, rs, rt");
});

test("a machine file's text stays text on the page", () => {
  const reference = of("sysu-multi");
  const text = "<img src=x>";
  const instructions = [{ ...reference.instructions[0], description: text }];
  const html = referenceHtml({ ...reference, name: text, description: text, instructions }, "en", "a.css", "self");
  expect(html).not.toContain("<img");
  expect(html.match(/&lt;img src=x>/g)).toHaveLength(3);
});
