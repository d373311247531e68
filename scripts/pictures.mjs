// Remakes the pictures in docs/images/ from the packaged extension, in the real editor. Arguments choose some by name.
import { mkdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { GuideReader } from "../test/editor/guide-reader.mjs";
import { startEditor } from "../test/editor/harness.mjs";
import { LANGUAGE_SUFFIXES } from "./guide.mjs";
import { findOnPath, root, run } from "./processes.mjs";

const folder = path.join(root, "docs", "images");

const FORWARDS = `# machine: mips32
# Both operands of addu are forwarded.

loop:   lw    $t0, 0($sp)
        addiu $t1, $zero, 7
        addu  $t2, $t0, $t1
        sw    $t2, -4($sp)
        bne   $t0, $zero, loop
        subu  $t3, $t2, $t1
`;

const read = (file) => readFileSync(path.join(root, file), "utf8");
const nxor = { syntax: "rd, rs, rt", opcode: "000000", funct: "101000", does: "rd = ~(rs ^ rt)" };
const NARROW_BUS = {
  "cpu/cpu.v": read("test/hardware/cpus/loongson-buses/cpu.v"),
  "nxor.machine.json": JSON.stringify({ extends: "loongson-multi", instructions: { nxor } }),
  "nxor.asm": `# machine: nxor.machine.json
        addiu $1, $0, 12
        addiu $2, $0, 10
        nxor  $3, $1, $2
        sw    $3, 4($0)
done:   j     done
`,
};

async function debugOnCpu(window) {
  await window.command("MIPS Lab: Debug on My CPU");
  return window.stopped();
}

const hideSideBar = (window) => window.command("View: Toggle Primary Side Bar Visibility");

/** The guide's pictures, which are made in each language. Each starts from the guide's first program. */
const GUIDE_SCENES = {
  write: {
    options: { theme: "light", width: 820, height: 430 },
    async play(window) {
      await hideSideBar(window);
      await (await window.hover(4, 10)).locator("table").first().waitFor();
    },
  },
  step: {
    async play(window, reader) {
      await window.debug();
      await window.foldPane("Watch");
      await reader.run("showWaveform");
      await window.webview("timing");
      for (let cycle = 2; cycle <= 33; cycle++) {
        await window.press("F11");
        await window.atCycle(cycle);
      }
    },
  },
  figures: {
    options: { theme: "light" },
    async play(window, reader) {
      await reader.click(await reader.runToEnd(), "Registers", "tab");
      await hideSideBar(window);
      await reader.openExport();
    },
  },
  instruction: {
    options: { theme: "light", width: 1160, height: 380 },
    async play(window, reader) {
      await reader.addInstruction();
      await hideSideBar(window);
      await window.openFile("my-cpu.machine.json");
      await window.command("View: Move Editor into Right Group");
    },
  },
  check: {
    options: { theme: "light", height: 620 },
    async play(window, reader) {
      await reader.checkFaultyExample();
      await window.command("Testing: Focus on Test Explorer View");
      await window.hover(37, 12);
    },
  },
};

/** How each other picture's window opens, and what is done in it. */
const SCENES = {
  pipeline: {
    options: { file: "buaa-pipeline.asm", theme: "light" },
    async play(window) {
      await (await window.debug()).getByRole("tab", { name: "Memory" }).click();
      await hideSideBar(window);
      await window.command("MIPS Lab: Show Timing Diagram");
      await window.webview("timing");
      await window.goToCycle(16);
      await window.goToCycle(11);
    },
  },
  "own-cpu": {
    options: {
      file: "nxor.asm",
      files: {
        ...NARROW_BUS,
        ".vscode/settings.json": JSON.stringify({ "mipsLab.check.define": "NXOR FORGETS_REGISTER" }),
      },
      examples: false,
      theme: "light",
      height: 690,
    },
    async play(window) {
      const panel = await debugOnCpu(window);
      await panel.getByText("Go there").click();
      await window.atCycle(16);
      await panel.locator(".bus-warning .link").click();
      await window.line("ID_EXE_bus_r;").waitFor();
    },
  },
  why: {
    options: {
      file: "program.asm",
      files: {
        "program.asm": read("examples/verilog/program.asm"),
        "cpu/cpu.v": read("examples/verilog/cpu.v").replace(/`ifdef FAULT\n(.*\n)[^]*?`endif\n/, "$1"),
      },
      examples: false,
    },
    async play(window) {
      const panel = await debugOnCpu(window);
      await panel.getByText("Why?").click();
      await window.atCycle(4);
      await panel.locator("[data-link=ExtOp] .code").click();
      await window.line("wire ExtOp").waitFor();
    },
  },
  datapath: {
    options: { file: "forwards.asm", files: { "forwards.asm": FORWARDS } },
    async play(window) {
      await window.toggleBreakpoint(4);
      await window.debug();
      await hideSideBar(window);
      await window.command("MIPS Lab: Show Datapath");
      await window.goToCycle(5, "datapath");
    },
  },
};

const magick = findOnPath("magick") ?? findOnPath("mogrify");
if (!magick) {
  console.error("Install ImageMagick first. Without its palettes, the pictures are too large for the .vsix.");
  process.exit(1);
}

async function takePicture(window, name) {
  await window.page.mouse.move(1, 1);
  // Scroll bars fade and changed values flash, and neither says when it is done.
  await window.page.waitForTimeout(2500);
  const file = path.join(folder, `${name}.png`);
  await window.screenshot(file);
  await window.close();
  const command = path.parse(magick).name === "magick" ? ["mogrify"] : [];
  run(magick, [...command, "-strip", "+dither", "-colors", "128", "-define", "png:format=png8", file]);
  console.log(path.relative(root, file));
}

const settings = {
  "breadcrumbs.enabled": false,
  "editor.fontSize": 13,
  "editor.renderLineHighlight": "none",
  "testing.automaticallyOpenTestResults": "neverOpen",
};
const laptop = { width: 1366, height: 768, settings };
const names = process.argv.slice(2);
const chosen = (scenes) => Object.entries(scenes).filter(([name]) => names.length === 0 || names.includes(name));

mkdirSync(folder, { recursive: true });
const editor = await startEditor();
try {
  for (const [name, { options, play }] of chosen(GUIDE_SCENES)) {
    for (const suffix of LANGUAGE_SUFFIXES) {
      const reader = new GuideReader(suffix);
      const window = await reader.start(editor, { ...laptop, ...options });
      await play(window, reader);
      await takePicture(window, name + suffix);
    }
  }
  for (const [name, { options, play }] of chosen(SCENES)) {
    const window = await editor.open({ ...laptop, ...options });
    await window.ready();
    await play(window);
    await takePicture(window, name);
  }
} finally {
  await editor.close();
}
