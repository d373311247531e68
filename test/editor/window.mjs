import { setTimeout as delay } from "node:timers/promises";

/** One window of the editor, as a user works it. `page` is Playwright's. */
export class EditorWindow {
  constructor(page, folder) {
    this.page = page;
    this.folder = folder;
    this.quickInput = page.locator(".quick-input-widget input[type=text]");
    this.source = page.locator(".editor-instance .monaco-editor").first();
  }

  press(key) {
    return this.page.keyboard.press(key);
  }

  /** Types into the open quick pick, and chooses the first entry with that label. */
  async pick(label, typed = label) {
    const entry = this.page.locator(".quick-input-list .monaco-list-row", { hasText: label }).first();
    await this.quickInput.fill(typed);
    await entry.click();
  }

  /** Answers the open input box or file dialog. */
  async answer(text) {
    await this.quickInput.fill(text);
    await this.quickInput.press("Enter");
  }

  /** Accepts the file dialog, once it suggests this name. */
  async acceptDialog(name) {
    const input = await this.quickInput.elementHandle();
    await this.page.waitForFunction(([{ value }, ending]) => value.endsWith(ending), [input, name]);
    await this.page.locator(".quick-input-action .monaco-button", { hasText: "OK" }).first().click();
  }

  async openQuickInput() {
    await this.page.locator(".command-center-center").first().click();
    // Away from the title bar, whose tooltip would cover the tabs.
    await this.page.mouse.move(1, 1);
  }

  /** Runs a command by its title in the Command Palette. */
  async command(title) {
    await this.openQuickInput();
    await this.pick(title, `>${title}`);
  }

  async openFile(name) {
    // A webview that had the focus takes it back a moment after the quick pick closes, from under the next key.
    const sourceTab = this.page.locator(".editor-group-container:not(.locked) .tab.active .label-name").first();
    if (await sourceTab.isVisible()) await sourceTab.click();
    await this.openQuickInput();
    const label = name.split("/").at(-1);
    await this.pick(label, `${this.folder}/${name}`);
    await this.page.locator(".tab.active", { hasText: label }).waitFor();
  }

  async goTo(line, column = 1) {
    await this.openQuickInput();
    await this.answer(`:${line}:${column}`);
    await this.status(`Ln ${line}, Col ${column}`).waitFor();
  }

  async toggleBreakpoint(line) {
    await this.goTo(line);
    await this.press("F9");
  }

  foldPane(title) {
    return this.page.locator(".pane-header.expanded", { hasText: title }).click();
  }

  status(text) {
    return this.page.locator(".statusbar-item", { hasText: text });
  }

  /** Waits until MIPS Lab is active and has named the file's machine. */
  async ready(machine = "") {
    await this.page.locator(".statusbar-item[id*='mipsLab.machine']", { hasText: machine }).waitFor();
  }

  /** The frame of one of our pages, such as `cpu`, `timing` or `datapath`. */
  webview(name = "cpu") {
    return this.frameWith(`body[data-page=${name}] main`);
  }

  async frameWith(selector) {
    for (const deadline = Date.now() + 60_000; Date.now() < deadline; await delay(100)) {
      for (const frame of this.page.frames()) {
        // A frame may go away while it is being asked.
        const found = await frame
          .locator(selector)
          .count()
          .catch(() => 0);
        if (found) return frame;
      }
    }
    throw new Error(`No page has ${selector}.`);
  }

  /** Presses F5, and returns the CPU panel once the program has stopped. */
  async debug() {
    await this.ready();
    await this.press("F5");
    return this.stopped();
  }

  async stopped() {
    await this.page.locator(".debug-top-stack-frame-line").first().waitFor();
    const panel = await this.webview();
    await panel.locator(".cycle input").waitFor();
    return panel;
  }

  async stopDebugging() {
    const stop = this.page.locator(".sidebar .codicon-debug-stop");
    if (!(await stop.isVisible())) return;
    await stop.click();
    await stop.waitFor({ state: "hidden" });
  }

  /** Waits until the panel shows the cycle and VS Code knows of the stop, so that it takes the next key. */
  async atCycle(cycle, page = "cpu") {
    const panel = await this.webview(page);
    await panel.waitForFunction(
      (text) => globalThis.document.querySelector(".cycle input")?.value === text,
      `${cycle}`,
    );
    await this.page.locator(".debug-top-stack-frame-line").first().waitFor();
  }

  async goToCycle(cycle, page) {
    await this.command("MIPS Lab: Go to Cycle");
    await this.page.locator(".quick-input-title", { hasText: /cycle|周期/ }).waitFor();
    await this.answer(`${cycle}`);
    await this.atCycle(cycle, page);
  }

  /** The first visible line of the source with this text, hints and badges included. */
  line(text) {
    return this.source.locator(".view-line", { hasText: text }).first();
  }

  /** Shows the hover at a place by keyboard, and returns it. */
  async hover(line, column) {
    await this.goTo(line, column);
    await this.press("ControlOrMeta+K");
    await this.press("ControlOrMeta+I");
    return this.page.locator(".monaco-editor .monaco-hover:not(.hidden)", { hasText: /\S/ }).first();
  }

  /**
   * Opens the quick fixes at the cursor, and returns the one in focus. VS Code drops the request and says that there are
   * none if another extension starts meanwhile, as its own JSON extension does in the first seconds of a window.
   */
  async quickFix() {
    const focused = this.page.locator(".action-widget .monaco-list-row.focused");
    const refusal = this.page.locator(".monaco-editor-overlaymessage", { hasText: "No code actions available" });
    for (let attempt = 1; attempt <= 5; attempt++) {
      await this.press("ControlOrMeta+.");
      await focused.or(refusal).waitFor();
      if (await focused.isVisible()) return focused;
      await this.press("Escape");
      await refusal.waitFor({ state: "detached" });
    }
    throw new Error("The editor offers no quick fix at the cursor.");
  }

  /** Chooses an entry of the context menu of `target`. */
  async contextMenu(target, entry) {
    await target.click({ button: "right" });
    await this.page.getByRole("menuitem", { name: entry }).hover();
    await this.press("Enter");
  }

  screenshot(path, options) {
    return this.page.screenshot({ path, ...options });
  }

  close() {
    return this.page.context().close();
  }
}
