import { expect, test } from "vitest";
import { textOf, useEditor } from "./fixture.mjs";

// Each key colours the next pixel with its code, and q ends the program.
const PAINTER = `# machine-options: bitmap.unit=32 bitmap.width=256 bitmap.height=64 bitmap.base=0x10008000
        lui   $s0, 0xffff
wait:   li    $a0, 20
        li    $v0, 32
        syscall
        lw    $t0, 0($s0)
        beqz  $t0, wait
        lw    $t1, 4($s0)
        sw    $t1, 0($gp)
        addiu $gp, $gp, 4
        bne   $t1, 'q', wait
`;

const { openAnew } = useEditor({ "painter.asm": PAINTER });

/** The keys that the first row of the picture holds. */
function painted(display) {
  return expect.poll(() =>
    display.locator("canvas").evaluate((canvas) => {
      const blues = canvas
        .getContext("2d")
        .getImageData(0, 0, 8, 1)
        .data.filter((_, at) => at % 4 === 2);
      return String.fromCharCode(...blues.filter(Boolean));
    }),
  );
}

const variable = (window, name) => window.page.locator(".debug-variables .monaco-list-row", { hasText: `${name} =` });
const dirtyTabs = (window) => window.page.locator(".tab.dirty").count();

test("a game keeps the keys through Pause, Rewind, F5 and its end", async () => {
  const window = await openAnew("painter.asm");
  await window.page.setViewportSize({ width: 1366, height: 768 });
  await window.ready();
  await window.press("F5");
  const display = await window.webview("display");
  await display.locator("main.listening").waitFor();
  await window.press("a");
  await painted(display).toBe("a");
  await display.getByRole("button", { name: "Pause" }).click();
  await display.locator("canvas.stopped").waitFor();
  await textOf(variable(window, "$t1")).toContain("0x00000061");

  const cycle = display.locator(".display-bar code");
  const paused = await cycle.innerText();
  await window.source.click();
  await display.locator("canvas").click({ position: { x: 3, y: 3 } });
  await textOf(display.locator(".pointed")).toContain("(0, 0) 0x10008000 #000061 Who wrote it?");
  expect(await cycle.innerText()).toBe(paused);

  const { x, y, width, height } = await display.getByRole("slider", { name: "Rewind" }).boundingBox();
  await window.page.mouse.move(x + width - 4, y + height / 2);
  await window.page.mouse.down();
  await window.page.mouse.move(x, y + height / 2, { steps: 5 });
  await painted(display).toBe("");
  await window.page.mouse.up();
  await textOf(variable(window, "$t1")).toContain("0x00000000");
  await window.press("F5");
  await painted(display).toBe("a");
  await window.press("b");
  await painted(display).toBe("ab");

  await display.getByRole("button", { name: "Pause" }).click();
  await textOf(variable(window, "$t1")).toContain("0x00000062");
  await window.source.click();
  await display.locator("main:not(.listening)").waitFor();
  await window.press("F5");
  await display.locator("main.listening").waitFor();
  await window.press("q");
  await textOf(variable(window, "$t1")).toContain("0x00000071");
  await window.page.keyboard.type("adad");
  expect(await display.evaluate(() => globalThis.document.hasFocus())).toBe(true);
  expect(await dirtyTabs(window)).toBe(0);
});

test("a stop takes the keys from neither the Clock button nor the Debug Console", async () => {
  const window = await openAnew("loongson-multi.asm");
  const panel = await window.debug();
  await panel.getByRole("button", { name: "Clock", exact: true }).click();
  for (let cycle = 2; cycle < 9; cycle++) {
    await window.atCycle(cycle);
    await window.press("Enter");
  }
  await textOf(variable(window, "$1")).toContain("0x00000005");

  await window.command("Debug Console: Focus on Debug Console View");
  await window.page.locator(".repl-input-wrapper .monaco-editor.focused").waitFor();
  for (const [cycle, counter] of [
    [2, "0x00000000"],
    [9, "0x00000005"],
  ]) {
    await window.page.keyboard.type(`:cycle ${cycle}\n`);
    await textOf(variable(window, "$1")).toContain(counter);
  }
  expect(await dirtyTabs(window)).toBe(0);
});
