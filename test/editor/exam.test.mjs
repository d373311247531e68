// The manual's exam instructions, as the editor shows them.
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "vitest";
import { textOf, useEditor } from "./fixture.mjs";

const [, machine] = /## Exam instructions[^]*?```json\w*\n([^]*?)```/.exec(
  readFileSync("docs/machine-files.md", "utf8"),
);
const { open } = useEditor({
  "exam.machine.json": machine,
  "exam.asm":
    "# machine: exam.machine.json\nlwodd $3, 0($0)\nlrun $4, $31\nbonall $4, $3, end\nori $5, $0, 1\nend: nop\n",
});

test.each([
  ["lwodd", 2, /GPR\[word\[0\] \? rt_number : 31\] = word.*its register is chosen in MEM/],
  ["lrun", 3, /max\(i from 0 to 31, clz\(~\(rs << i\)\)\)/],
  ["bonall", 4, /nullify = !c.*a delay slot that it may nullify/],
])("the hover of %s says what it does, and when", async (name, line, text) => {
  const window = await open("exam.asm");
  await window.ready("exam");
  await textOf(await window.hover(line, 2)).toMatch(text);
  if (process.env.MIPS_LAB_PICTURES) await window.screenshot(path.join(process.env.MIPS_LAB_PICTURES, `${name}.png`));
  await window.press("Escape");
});
