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

  /** Runs a command by its title in the Command Palette. */
  async command(title) {
    await this.page.locator(".command-center-center").first().click();
    await this.pick(title, `>${title}`);
  }

  async openFile(name) {
    await this.page.locator(".command-center-center").first().click();
    await this.pick(name, `${this.folder}/${name}`);
    await this.page.locator(".tab.active", { hasText: name }).waitFor();
  }

  async goTo(line, column = 1) {
    await this.page.locator(".command-center-center").first().click();
    await this.answer(`:${line}:${column}`);
    await this.status(`Ln ${line}, Col ${column}`).waitFor();
  }

  async toggleBreakpoint(line) {
    await this.goTo(line);
    await this.press("F9");
  }

  status(text) {
    return this.page.locator(".statusbar-item", { hasText: text });
  }

  /** Waits until MIPS Lab is active and has named the file's machine. */
  async ready(machine = "") {
    await this.page.locator(".statusbar-item[id*='mipsLab.machine']", { hasText: machine }).waitFor();
  }

  /** The frame of one of our pages: `cpu`, `timing` or `datapath`. */
  async webview(name = "cpu") {
    for (const deadline = Date.now() + 60_000; Date.now() < deadline; await delay(100)) {
      for (const frame of this.page.frames()) {
        // A frame may go away while it is being asked.
        const found = await frame
          .locator(`body[data-page=${name}] main`)
          .count()
          .catch(() => 0);
        if (found) return frame;
      }
    }
    throw new Error(`The ${name} page did not open.`);
  }

  /** Presses F5, and returns the CPU panel once it shows a cycle. */
  async debug() {
    await this.ready();
    await this.press("F5");
    const panel = await this.webview();
    await panel.locator(".cycle input").waitFor();
    return panel;
  }

  screenshot(path, options) {
    return this.page.screenshot({ path, ...options });
  }

  close() {
    return this.page.context().close();
  }
}
