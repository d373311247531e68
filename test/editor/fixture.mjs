import path from "node:path";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { root } from "../../scripts/processes.mjs";
import { startEditor } from "./harness.mjs";

export function pictureFailure(window, task) {
  return window?.screenshot(path.join(root, ".cache", "failures", `${task.name.replace(/\W+/g, "-")}.png`));
}

/**
 * One editor and one window for a file of tests, because opening a window is most of a test's time. After a failure
 * the window is pictured in .cache/failures/, and the next test gets a new one.
 */
export function useEditor(files, options = async () => ({})) {
  let editor;
  let chosen;
  let window;
  beforeAll(async () => {
    chosen = await options();
    editor = await startEditor(chosen);
  });
  afterAll(() => editor?.close());
  afterEach(async ({ task }) => {
    if (task.result?.state !== "fail") return window?.stopDebugging();
    await pictureFailure(window, task);
    await window?.close();
    window = undefined;
  });

  /** The window, showing `file`. */
  async function open(file) {
    if (window) await window.openFile(file);
    return (window ??= await editor.open({ file, files, locale: chosen.locale, ...chosen.window }));
  }

  /** A new window, for a test that needs the views at the sizes that they start with. */
  async function openAnew(file) {
    await window?.close();
    window = undefined;
    return open(file);
  }
  return { open, openAnew, home: () => editor.home };
}

/** Expects something of the elements' text, sooner or later. */
export function textOf(locator) {
  return expect.poll(async () => (await locator.allInnerTexts()).join(" ").replace(/\s+/g, " "));
}
