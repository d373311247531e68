import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import manifest from "../../package.json";
import { textOf, useEditor } from "./fixture.mjs";

const LAB = `# machine: loongson-multi
        addiu $1, $0, #1
        sll   $2, $1, 4
        addu  $3, $2, $1
        sw    $3, 20($0)
done:   j     done
`;

const HAZARDS = `# machine: mips32
        addiu $t0, $zero, 7
        sw    $t0, 0($sp)
        lw    $t1, 0($sp)
        addu  $t2, $t1, $t1
        j     over
        addiu $t2, $zero, 99
over:   addiu $t3, $t2, 1
`;

const { open, openAnew, home } = useEditor({
  "lab.asm": LAB,
  "restart.asm": LAB,
  "hazards.asm": HAZARDS,
  "broken.asm": "nop\nj nowhere\n",
  "p4.asm": "# machine: buaa-single\nori $1, $0, 5\nori $2, $0, 0x8000\naddu $3, $1, $2\n",
  "mine.log": "@00003000: $ 1 <= 00000005\n@00003004: $ 2 <= ffff8000\n@00003008: $ 3 <= ffff8005\n",
  "只读 rom.coe":
    "; machine: loongson-multi\nmemory_initialization_radix=16;\nmemory_initialization_vector=24010001,00011100;",
  "prompt.asm": readFileSync("examples/mips32.asm"),
});

function adapterProcesses() {
  const [program, ...args] =
    process.platform === "win32"
      ? ["powershell", "-Command", "(Get-CimInstance Win32_Process).CommandLine"]
      : ["ps", "-A", "-ww", "-o", "args"];
  const lines = execFileSync(program, args, { encoding: "utf8" }).split("\n");
  return lines.filter((line) => line.includes(path.basename(home())) && line.includes("debugger.js"));
}

const variable = (window, name) => window.page.locator(".debug-variables .monaco-list-row", { hasText: `${name} =` });

/** The stage badges, top to bottom. They are generated content, so only the computed style has their text. */
const badges = (window) =>
  window.source.locator(".view-line").evaluateAll((lines) =>
    lines
      .sort((a, b) => a.offsetTop - b.offsetTop)
      .flatMap((line) => [...line.querySelectorAll("span")])
      .flatMap((span) => /^"([A-Z]+)"$/.exec(globalThis.getComputedStyle(span, "::before").content)?.[1] ?? []),
  );

test("a student sees the words, stops at a breakpoint and watches the four buses", async () => {
  const window = await open("lab.asm");
  await window.ready("loongson-multi");
  await textOf(window.line("sll")).toContain("00011100");
  const hover = await window.hover(3, 10);
  await textOf(hover).toContain("0x00011100");
  await textOf(hover).toMatch(/sa\b.*00100/);

  await window.toggleBreakpoint(3);
  const panel = await window.debug();
  const bus = (name) => panel.locator(`[data-bus=${name}]`);
  const field = (name, signal) => bus(name).locator(`[data-signal=${signal}]`);
  await window.atCycle(7);
  await textOf(window.page.locator(".debug-call-stack .line-number")).toMatch(/^3\b/);
  await textOf(panel.locator(".stages")).toContain("sll $2, $1, 4");
  await textOf(window.line("sll")).toContain("$1 = 0x00000001");

  const clockTo = async (cycle) => {
    await window.press("F11");
    await window.atCycle(cycle);
  };
  await clockTo(8);
  await clockTo(9);
  await textOf(bus("IF_ID").locator(".whole")).toBe("0000000400011100");
  await clockTo(10);
  expect(await panel.locator(".state.current .name").textContent()).toBe("EXE");
  await textOf(bus("ID_EXE").locator(".whole")).toBe("00200000001000000004000000006200000004");
  await textOf(field("ID_EXE", "alu_control")).toMatch(/149:138 000000001000 .*sll$/);
  await textOf(field("ID_EXE", "operand1").locator("mark")).toBe("00000004");
  expect(await bus("ID_EXE").getAttribute("class")).not.toContain("stale");
  expect(await bus("MEM_WB").getAttribute("class")).toContain("stale");
  await expect.poll(() => badges(window)).toEqual(["EXE"]);
  await clockTo(11);
  await textOf(bus("EXE_MEM").locator(".whole")).toBe("000000000400000042200000004");
  await clockTo(12);
  await textOf(bus("MEM_WB").locator(".whole")).toBe("220000001000000004");

  // All four are on the screen at once, beside Variables, even on a small laptop.
  const roomBelow = async () => {
    const { y, height } = await bus("MEM_WB").boundingBox();
    return (await window.page.locator(".statusbar").boundingBox()).y - y - height;
  };
  expect(await roomBelow()).toBeGreaterThan(0);
  await window.page.setViewportSize({ width: 1440, height: 620 });
  await field("ID_EXE", "operand1").waitFor({ state: "hidden" });
  await expect.poll(roomBelow).toBeGreaterThan(0);
  await window.page.setViewportSize({ width: 1440, height: 900 });
  await variable(window, "$1").waitFor();

  await bus("MEM_WB").getByRole("button", { name: "Copy" }).click();
  await expect.poll(() => window.page.evaluate(() => navigator.clipboard.readText())).toBe("220000001000000004");

  expect(adapterProcesses()).toHaveLength(1);
  await window.press("Shift+F5");
  await textOf(panel.locator("main")).toContain("Start Debugging");
  await expect.poll(adapterProcesses).toEqual([]);
  await expect.poll(() => badges(window)).toEqual([]);
});

test("every machine's example steps", async () => {
  for (const machine of manifest.contributes.configuration.properties["mipsLab.machine"].examples) {
    const window = await open(`${machine}.asm`);
    await window.ready(new RegExp(`${machine}$`));
    // A lab CPU stops on entry by itself.
    const source = readFileSync(path.join(window.folder, `${machine}.asm`), "utf8").split("\n");
    if (machine.startsWith("mips32"))
      await window.toggleBreakpoint(source.findIndex((line) => /^main:/.test(line)) + 1);
    const panel = await window.debug();
    await textOf(window.page.locator(".editor-group-container.locked .tab .label-name")).toBe(`CPU: ${machine}`);
    const cycle = Number(await panel.locator(".cycle input").inputValue());
    expect(cycle).toBe(machine === "mips32" ? 4 : 1);
    await panel.getByRole("button", { name: "Clock", exact: true }).click();
    await window.atCycle(cycle + 1);
    await textOf(panel.locator(".stages .instruction")).toMatch(/\w/);

    if (machine === "sysu-multi") {
      expect(await panel.locator(".digits").getAttribute("aria-label")).toBe("0004");
      await panel.getByRole("switch", { name: "Display switch 1" }).click();
      await expect.poll(() => panel.locator(".digits").getAttribute("aria-label")).toBe("0100");
    }
    await window.stopDebugging();
    await panel.locator("main.idle").waitFor();
  }
});

test("a program prompts for a number and prints its answer", async () => {
  const window = await open("prompt.asm");
  await window.ready("mips32");
  await window.press("F5");
  const panel = await window.webview();
  await panel.locator(".sentence[data-status=input]").waitFor();
  await textOf(window.page.locator(".repl")).toContain("Enter a number:");
  await window.page.locator(".repl-input-wrapper .monaco-editor.focused").waitFor();
  await window.page.keyboard.insertText("6");
  await window.press("Enter");
  await textOf(window.page.locator(".repl")).toContain("Its factorial is 720");
  await panel.locator(".sentence[data-status=ended]").waitFor();
});

test("a watchpoint, a step back, the last writer and the timing diagram move through a run", async () => {
  const window = await openAnew("hazards.asm");
  // Tall enough for Variables to show $t2.
  await window.page.setViewportSize({ width: 1440, height: 1400 });
  await window.ready();
  await window.toggleBreakpoint(2);
  const panel = await window.debug();
  await window.foldPane("Watch");
  await window.contextMenu(variable(window, "$t2"), "Break on Value Change");
  await window.page.locator(".debug-breakpoints .monaco-list-row", { hasText: "$t2" }).waitFor();
  await window.press("F5");
  await textOf(window.page.locator(".call-stack-state-message")).toMatch(/addu.*\$t2.*0x0000000e/);
  await textOf(variable(window, "$t2")).toContain("0x0000000e");

  const stop = Number(await panel.locator(".cycle input").inputValue());
  await window.page.getByRole("button", { name: "Step Back" }).click();
  await window.atCycle(stop - 1);
  await textOf(variable(window, "$t2")).toContain("0x00000000");
  await window.goToCycle(8);
  for (const mark of [".cell.stalled", ".cell.flushed", ".forward"]) {
    expect(await panel.locator(`.sheet ${mark}`).count()).toBeGreaterThan(0);
  }

  await panel.locator(".cell.stalled[data-cycle='5']").first().click();
  await window.atCycle(5);
  await expect.poll(() => badges(window)).toEqual(["WB", "MEM", "EXE", "ID", "IF"]);
  await textOf(panel.locator(".sentence")).toMatch(/stalls.*lw/);

  // The focus stays in the diagram at each stop, so the keys keep working.
  const diagram = panel.getByRole("slider");
  await diagram.press("ArrowRight");
  await window.atCycle(6);
  await window.press("ArrowRight");
  await window.atCycle(7);

  await window.goToCycle(stop);
  await window.contextMenu(variable(window, "$t0"), "Who Last Wrote This?");
  await textOf(panel.locator(".stages")).toContain("addiu $t0, $zero, 7");
  await window.command("Remove All Breakpoints");
  await window.page.setViewportSize({ width: 1440, height: 900 });
});

test("the clock runs by itself to a breakpoint, and a restart takes the edited text", async () => {
  const window = await open("restart.asm");
  const panel = await window.debug();
  await window.toggleBreakpoint(3);
  await window.goToCycle(5);
  const automatic = panel.getByRole("button", { name: "Clock slowly" });
  await automatic.click();
  await window.atCycle(7);
  await expect.poll(() => automatic.getAttribute("aria-pressed")).toBe("false");

  await window.goTo(2, 25);
  await window.page.keyboard.insertText("5");
  await textOf(window.line("addiu")).toContain("2401000f");
  await window.page.getByRole("button", { name: "Restart (" }).click();
  await textOf(panel.locator(".stages")).toContain("addiu $1, $0, 15");
});

test("Compare with My CPU stops at the first wrong write", async () => {
  const window = await open("p4.asm");
  await window.ready();
  await window.command("MIPS Lab: Compare with My CPU");
  await window.pick("mine.log");
  const panel = await window.stopped();
  await window.atCycle(2);
  await textOf(panel.locator(".difference .differs .expected")).toContain("00008000");
  await textOf(panel.locator(".difference .differs .observed")).toContain("ffff8000");
  await panel.getByRole("button", { name: "One clock back" }).click();
  await window.atCycle(1);
  await panel.getByRole("button", { name: "Go there" }).click();
  await window.atCycle(2);
});

test("F5 on a program with an error leads to the error, not to launch.json", async () => {
  const window = await open("broken.asm");
  await window.ready("mips32");
  await window.press("F5");
  await textOf(window.page.locator(".notification-list-item-message")).toMatch(/line 2.*nowhere/);
  await window.page.getByRole("button", { name: "Show Problems" }).click();
  await textOf(window.page.locator(".markers-panel")).toContain("nowhere");
});

test("a memory image is debugged as its disassembly, and the datapath follows it", async () => {
  const window = await open("只读 rom.coe");
  const panel = await window.debug();
  await textOf(window.source).toContain("sll");
  await panel.getByRole("button", { name: "Show the datapath" }).click();
  const datapath = await window.webview("datapath");
  await window.goToCycle(4, "datapath");
  expect(await datapath.locator(".dp-wire-lit").count()).toBeGreaterThan(0);

  const sideWidth = async () => (await window.page.locator(".editor-group-container.locked").boundingBox()).width;
  await expect.poll(sideWidth).toBeGreaterThan(600);
  await window.page.locator(".tab", { hasText: "Datapath" }).click({ button: "middle" });
  await expect.poll(sideWidth).toBeLessThan(360);
  await window.atCycle(4);
});
