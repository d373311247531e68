import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import bundle from "../../l10n/bundle.l10n.zh-cn.json" with { type: "json" };
import english from "../../package.nls.json" with { type: "json" };
import chinese from "../../package.nls.zh-cn.json" with { type: "json" };
import { guideCode, guideText } from "../../scripts/guide.mjs";

/** Someone who follows the guide in one language. They can use only the commands and buttons that the guide names. */
export class GuideReader {
  /** `suffix` is that of the guide's file. */
  constructor(suffix) {
    this.isChinese = suffix !== "";
    this.guide = guideText(suffix).replaceAll("\n", " ");
    this.code = guideCode(suffix);
  }

  /** Opens a window on the guide's first program, with no other file. */
  async start(editor, options) {
    const files = { "first.asm": this.code.program };
    const locale = this.isChinese ? "zh-cn" : undefined;
    this.window = await editor.open({ file: "first.asm", files, locale, examples: false, ...options });
    await this.window.line("1420fffe").waitFor();
    return this.window;
  }

  translated(message) {
    return this.isChinese ? bundle[message] : message;
  }

  named(text) {
    if (!this.guide.includes(text)) throw new Error(`The guide does not name "${text}".`);
    return text;
  }

  title(command) {
    return this.named((this.isChinese ? chinese : english)[`command.${command}`]);
  }

  run(command) {
    return this.window.command(`MIPS Lab: ${this.title(command)}`);
  }

  click(place, message, role = "button") {
    return place.getByRole(role, { name: this.named(this.translated(message)), exact: true }).click();
  }

  toast(text) {
    return this.window.page.locator(".notification-toast", { hasText: text });
  }

  async paste(text) {
    await this.window.page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
    await this.window.press("ControlOrMeta+V");
  }

  /** Stops at the end of the program. */
  async runToEnd() {
    const panel = await this.window.debug();
    await this.window.press("F5");
    await panel.locator(".sentence[data-status=ended]").waitFor();
    return panel;
  }

  async openExport() {
    await this.run("showWaveform");
    const page = await this.window.webview("timing");
    await page.getByRole("button", { name: this.translated("Export this figure") }).click();
    return page;
  }

  async addInstruction() {
    const { window } = this;
    await this.run("newMachineFile");
    await window.pick("loongson-multi");
    await window.acceptDialog(this.named("my-cpu.machine.json"));
    await this.click(this.toast("first.asm"), "Use This Machine");
    await window.line('"extends"').click();
    await window.press("ControlOrMeta+A");
    await this.paste(this.code.machineFile);
    await window.press("ControlOrMeta+S");
    await window.openFile("first.asm");
    await window.line("sw").click();
    await window.press("ControlOrMeta+End");
    await this.paste(this.code.addedLine);
    await window.press("ControlOrMeta+S");
    await window.line(this.named("0042182c")).waitFor();
  }

  /** Ends with the line of the bug marked. */
  async checkFaultyExample() {
    const { window } = this;
    await this.run("openExample");
    await window.pick(this.named("verilog"));
    await window.page.locator(".tab.active", { hasText: "cpu.v" }).waitFor();
    const file = path.join(window.folder, this.named("example-cpu"), "cpu.v");
    const lines = readFileSync(file, "utf8").split("\n");
    const at = lines.indexOf(this.named("`ifdef FAULT"));
    this.named(` ${at + 1}`);
    writeFileSync(file, lines.with(at, this.named("`ifndef FAULT")).join("\n"));
    await window.command("View: Show Explorer");
    await window.contextMenu(window.page.locator(".explorer-item", { hasText: "example-cpu" }), this.title("check"));
    await this.toast("ori").waitFor();
  }

  /** Stops in the cycle that the example CPU gets wrong. */
  async debugFault() {
    await this.click(this.toast("ori"), "Debug");
    return this.window.stopped();
  }
}
