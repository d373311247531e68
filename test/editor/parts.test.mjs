import { expect, test } from "vitest";
import { textOf, useEditor } from "./fixture.mjs";

const { open } = useEditor({});

/** The first column of the paddle, which is blue and in row 30. */
function paddleColumn(display) {
  return display.locator("canvas").evaluate((canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 30, 32, 1);
    return Array.from({ length: 32 }, (_, column) => data[4 * column + 2]).indexOf(0xd0);
  });
}

test("a game takes keys, is rewound, and a pixel leads to its store", async () => {
  const window = await open("bricks.asm");
  await window.ready();
  await window.press("F5");
  const display = await window.webview("display");
  await expect.poll(() => paddleColumn(display)).toBe(13);
  await display.locator("canvas").click();
  await display.locator("main.listening").waitFor();
  await window.press("a");
  await expect.poll(() => paddleColumn(display)).toBe(1);

  await display.getByRole("button", { name: "Pause" }).click();
  // The first frame is on the screen in this cycle, and the key came many frames later.
  await display.getByRole("slider", { name: "Rewind" }).fill("1850");
  await expect.poll(() => paddleColumn(display)).toBe(13);

  await display.locator("canvas.stopped").click({ position: { x: 2, y: 100 } });
  await display.getByRole("button", { name: "Who wrote it?" }).click();
  await textOf(window.page.locator(".call-stack-state-message")).toContain("sw $t2, 0($t1)");
});

test("the cache counts its misses, and a choice in the panel restarts with another cache", async () => {
  const window = await open("cache.asm");
  await window.ready();
  await window.press("F5");
  const panel = await window.webview();
  await panel.locator(".sentence[data-status=ended]").waitFor();
  await panel.getByRole("tab", { name: "Caches" }).click();
  await textOf(panel.locator(".part")).toContain("192 hits, 320 misses");
  // 64 blocks of 4 words hold the whole matrix, so only the first loop misses.
  await panel.locator("select[name='dataCache.blocks']").selectOption("64");
  await textOf(panel.locator(".part")).toContain("448 hits, 64 misses");
  await window.goTo(1);
  await textOf(window.line("machine-options")).toContain("dataCache.blocks=64");
});
