import path from "node:path";
import { test } from "vitest";
import { textOf, useEditor } from "./fixture.mjs";

const { open } = useEditor({
  "sum.S": `/* Adds 1 to 4. */
        .set noreorder
        .globl _start
_start: li      $t0, 4; move $a0, $0
1:      addu    $a0, $t0
        addiu   $t0, -1
        bnez    $t0, 1b
        nop
`,
});

test("a .S file opens as MIPS, and the quick fix names its dialect", async () => {
  const window = await open("sum.S");
  await window.ready("mips32");
  await window.source.locator(".squiggly-warning").first().waitFor();
  await window.goTo(1, 1);
  await textOf(await window.quickFix()).toContain("gnu");
  await window.press("Enter");
  await window.ready("dialect=gnu");
  await textOf(window.line("bnez")).toContain("1500fffd");
  if (process.env.MIPS_LAB_PICTURES) await window.screenshot(path.join(process.env.MIPS_LAB_PICTURES, "dialect.png"));
});
