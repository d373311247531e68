import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { textOf, useEditor } from "./fixture.mjs";

const LOONGSON = `# machine: loongson-multi
.data
five:\t.word\t5
.text
loop1:\taddiu\t$1\t$0\t#3
loop:
\taddu\t$3\t$2\t$1
\tsw\t$3,\t#20($0)\t# keeps it :(
\tbne\t$1,$0,loop\t
\tj\tloop\t# again
`;

const MARS = String.raw`.data
path: .asciiz "C:\\(a\"b\\"
.text
main:
    li $v0, 4
    la $a0, path
    syscall
    li $t0, '('
    lw $t1, ($sp)
end_loop:
    j end
end: nop
`;

const PROGRAMS = {
  "tabs.asm": [LOONGSON, "loongson-multi", "00411821"],
  "spaces.asm": [MARS, "mips32", "24020004"],
};

const { open } = useEditor({
  ...Object.fromEntries(Object.keys(PROGRAMS).map((name) => [name, ""])),
  "choose.asm": "end_loop: nop\n",
  "mistakes.asm": "# machine loongson-multi\n\tbeq $1, $0, end\nend\tsw $1, 0($0)\n\tmov r2, 5\n",
  "rom.coe": "memory_initialization_radix = 16;\nmemory_initialization_vector =\n24010001,\n1420ffff,\n08000002;\n",
});

async function expectSaved(window, name, text) {
  await window.press("ControlOrMeta+S");
  await expect.poll(() => readFileSync(path.join(window.folder, name), "utf8")).toBe(text);
}

const listIn = (window) => window.page.locator(".suggest-widget.visible .monaco-list-row");

/** Words that have completions. A key could not take one unless the list were open, so the tests wait for it. */
const HAS_COMPLETIONS = /(?:^|\s)(?:\.word|\.data|\.text|addiu|addu|syscall|\$\d|loop|end)$/;

/** The editor opens no list for a word that was typed while it awaited the last one, so the last letter may be typed again. */
async function waitForList(window, typed, first = "") {
  await expect
    .poll(async () => {
      const row = listIn(window).first().filter({ hasText: first });
      const isOpen = await row.waitFor({ timeout: 2000 }).then(
        () => true,
        () => false,
      );
      for (const key of isOpen ? [] : ["Escape", "Backspace", typed.at(-1)]) await window.press(key);
      return isOpen;
    })
    .toBe(true);
}

const keyFor = (character) => ({ "\t": "Tab", "\n": "Enter" })[character] ?? character;

test.each(Object.entries(PROGRAMS))(
  "%s is typed key by key, and is exactly what was typed",
  async (name, [text, machine, word]) => {
    // A file that opens with a new window may get its indentation before the editor has read our defaults.
    const window = await open("choose.asm");
    await window.ready();
    await window.openFile(name);
    await window.goTo(1);
    for (const [index, key] of [...text].entries()) {
      const typed = text.slice(0, index);
      if (/\s/.test(key) && HAS_COMPLETIONS.test(typed)) await waitForList(window, typed);
      await window.press(keyFor(key));
    }
    await expectSaved(window, name, text);
    await window.ready(machine);
    await textOf(window.source).toContain(word);
  },
);

test("Tab takes a completion that was chosen with the arrow key, and then goes through its operands", async () => {
  const window = await open("choose.asm");
  await window.line("00400000").waitFor();
  await window.goTo(2);
  for (const [typed, offered, rest] of [
    ["j end", "end_loop", "\n"],
    ["sltiu", "sltiu", "$1\t$2\t3"],
  ]) {
    await window.page.keyboard.type(typed);
    await waitForList(window, typed, offered);
    await window.press("ArrowDown");
    await window.page.locator(".suggest-widget .monaco-list-row.focused", { hasText: offered }).waitFor();
    await window.press("Tab");
    for (const key of rest) await window.press(keyFor(key));
  }
  await expectSaved(window, "choose.asm", "end_loop: nop\nj end_loop\nsltiu $1, $2, 3");
});

test("three quick fixes turn a beginner's program into one that assembles for its own machine", async () => {
  const window = await open("mistakes.asm");
  for (const [line, title, result] of [
    [1, "Change to # machine: loongson-multi", "machine: loongson-multi"],
    [3, "Add a colon", "ac010000"],
    [4, "Change to li $2, 5", "24020005"],
  ]) {
    await window.source.locator(".squiggly-error").first().waitFor();
    await window.goTo(line);
    await textOf(await window.quickFix()).toContain(title);
    await window.press("Enter");
    await textOf(window.source).toContain(result);
  }
  await expectSaved(
    window,
    "mistakes.asm",
    "# machine: loongson-multi\n\tbeq $1, $0, end\nend:\tsw $1, 0($0)\n\tli $2, 5\n",
  );
  await textOf(window.line("beq")).toContain("10200001");
});

test("an exported .coe opens on its own machine, and any other offers the machines that suit it", async () => {
  const window = await open("loongson-multi.asm");
  await window.ready("loongson-multi");
  await window.command("MIPS Lab: Export Machine Code");
  await window.pick("Xilinx .coe");
  await window.acceptDialog("loongson-multi.coe");
  await window.page.getByRole("button", { name: "Open", exact: true }).click();
  await textOf(window.line("24010005")).toContain("0000: addiu $1, $0, 5");

  await window.openFile("rom.coe");
  await window.source.locator(".squiggly-warning").waitFor();
  await window.goTo(5, 2);
  await textOf(await window.quickFix()).toContain("Use the machine loongson-single");
  await window.press("Enter");
  await textOf(window.line("08000002")).toContain("0008: j 0x00000008");
});
