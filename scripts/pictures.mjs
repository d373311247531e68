// Remakes the pictures in docs/images/ from the packaged extension, in the real editor. Arguments choose some by name.
import { mkdirSync } from "node:fs";
import path from "node:path";
import { startEditor } from "../test/editor/harness.mjs";
import { findOnPath, root, run } from "./processes.mjs";

const folder = path.join(root, "docs", "images");

const WRONG_CPU = {
  "extend.asm": `# machine: buaa-single
# My CPU prints a wrong sum. Which write is the first bad one?

        ori   $1, $0, 5
        lui   $2, 0x1234
        ori   $2, $2, 0x8000
        addu  $3, $1, $2
        sw    $3, 0($0)
`,
  "my-cpu.log": `@00003000: $ 1 <= 00000005
@00003004: $ 2 <= 12340000
@00003008: $ 2 <= ffff8000
@0000300c: $ 3 <= ffff8005
@00003010: *00000000 <= ffff8005
`,
};

const FORWARDS = `# machine: mips32
# Both operands of addu are forwarded.

loop:   lw    $t0, 0($sp)
        addiu $t1, $zero, 7
        addu  $t2, $t0, $t1
        sw    $t2, -4($sp)
        bne   $t0, $zero, loop
        subu  $t3, $t2, $t1
`;

const foldPane = (window, title) => window.page.locator(".pane-header.expanded", { hasText: title }).click();

/** How each picture's window opens, and what is done in it. */
const SCENES = {
  hero: {
    options: { file: "loongson-multi.asm", width: 1560, height: 842 },
    async play(window) {
      await window.toggleBreakpoint(10);
      await window.debug();
      await foldPane(window, "Watch");
      await window.command("MIPS Lab: Show Waveform");
      await window.webview("timing");
      await window.goToCycle(90);
      await window.press("F11");
      await window.atCycle(91);
    },
  },
  registers: {
    options: { file: "sysu-multi.asm", theme: "light", width: 1366, height: 768 },
    async play(window) {
      const panel = await window.debug();
      await window.command("View: Toggle Primary Side Bar Visibility");
      await panel.getByRole("tab", { name: "Registers" }).click();
      await window.command("MIPS Lab: Show Waveform");
      await window.webview("timing");
      await window.goToCycle(13);
    },
  },
  hover: {
    options: { file: "loongson-multi.asm", theme: "light", width: 900, height: 620 },
    async play(window) {
      await window.press("ControlOrMeta+B");
      await window.line("1420fffe").waitFor();
      await (await window.hover(9, 10)).locator("table").first().waitFor();
    },
  },
  pipeline: {
    options: { file: "buaa-pipeline.asm", theme: "light", width: 1360, height: 900 },
    async play(window) {
      await (await window.debug()).getByRole("tab", { name: "Memory" }).click();
      await window.command("View: Toggle Primary Side Bar Visibility");
      await window.command("MIPS Lab: Show Timing Diagram");
      await window.webview("timing");
      await window.goToCycle(16);
      await window.goToCycle(11);
    },
  },
  datapath: {
    options: { file: "forwards.asm", files: { "forwards.asm": FORWARDS }, width: 1560, height: 860 },
    async play(window) {
      await window.toggleBreakpoint(4);
      await window.debug();
      await window.command("View: Toggle Primary Side Bar Visibility");
      await window.command("MIPS Lab: Show Datapath");
      await window.goToCycle(5, "datapath");
    },
  },
  compare: {
    options: { file: "extend.asm", files: WRONG_CPU, theme: "light", width: 1360, height: 620 },
    async play(window) {
      await window.command("MIPS Lab: Compare with My CPU");
      await window.pick("my-cpu.log");
      await (await window.stopped()).locator(".difference").waitFor();
      await foldPane(window, "Watch");
    },
  },
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SCENES);
const magick = findOnPath("magick") ?? findOnPath("mogrify");
mkdirSync(folder, { recursive: true });
const editor = await startEditor();
try {
  for (const name of chosen) {
    const { options, play } = SCENES[name];
    const settings = { "breadcrumbs.enabled": false, "editor.fontSize": 13, "editor.renderLineHighlight": "none" };
    const window = await editor.open({ ...options, settings, scale: 1.5 });
    await window.ready();
    await play(window);
    await window.page.mouse.move(1, 1);
    // Scroll bars fade and changed values flash, and neither says when it is done.
    await window.page.waitForTimeout(2500);
    const file = path.join(folder, `${name}.png`);
    await window.screenshot(file);
    await window.close();
    // A palette makes a screenshot about a third of the size. Without ImageMagick it stays as it is.
    const command = path.parse(magick ?? "").name === "magick" ? ["mogrify"] : [];
    if (magick) run(magick, [...command, "-strip", "+dither", "-colors", "256", "-define", "png:format=png8", file]);
    console.log(path.relative(root, file));
  }
} finally {
  await editor.close();
}
