import { test } from "vitest";
import { textOf, useEditor } from "./fixture.mjs";

const { open } = useEditor({ "a.asm": "addiu $t0, $zero, 1\n" }, async () => ({ restricted: true }));

test("editing works in Restricted Mode", async () => {
  const window = await open("a.asm");
  await window.page.getByRole("button", { name: /No, I don't trust/ }).click();
  await window.status("Restricted Mode").waitFor();
  await window.ready("mips32");
  await textOf(window.line("addiu")).toContain("24080001");
  await window.goTo(2);
  await window.page.keyboard.insertText("j nowhere");
  await window.source.locator(".squiggly-error").waitFor();
});

test("checking a CPU asks for trust", async () => {
  const window = await open("a.asm");
  await window.contextMenu(window.page.locator(".explorer-item", { hasText: "verilog" }), "Check My CPU");
  await textOf(window.page.locator(".notification-toast")).toContain("needs a trusted workspace");
});
