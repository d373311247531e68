import * as path from "node:path";
import * as vscode from "vscode";
import { msg, t } from "../../../core/base/l10n";
import type { FromPage, PageName, ToPage } from "../../messages";
import type { LiveCpu } from "../debug/live-cpu";
import { reportingErrors } from "../notifications";
import { showDocument } from "../programs";
import { saveAs } from "../save";
import { pageHtml } from "./html";
import { openAtSide, openBelow, resizeSide } from "./placement";

const TITLES: Record<PageName, string> = { cpu: msg("CPU"), timing: msg("Timing"), datapath: msg("Datapath") };

const viewTypeOf = (name: PageName): string => `mipsLab.${name}`;

/** The webviews: at most one of each page, all showing the CPU that is being debugged. */
export class Pages implements vscode.Disposable {
  private readonly panels = new Map<PageName, vscode.WebviewPanel>();
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly extensionUri: vscode.Uri,
    private readonly translations: Record<string, string>,
    private readonly cpu: LiveCpu,
  ) {
    this.subscriptions = vscode.Disposable.from(
      cpu.onDidChange(() => this.panels.forEach((panel, name) => this.update(name, panel))),
      ...(Object.keys(TITLES) as PageName[]).map((name) =>
        vscode.window.registerWebviewPanelSerializer(viewTypeOf(name), {
          deserializeWebviewPanel: (panel) => {
            if (this.panels.has(name)) panel.dispose();
            else this.adopt(name, panel);
            return Promise.resolve();
          },
        }),
      ),
    );
  }

  async show(name: PageName): Promise<void> {
    const create = (viewColumn: vscode.ViewColumn): void =>
      this.adopt(name, vscode.window.createWebviewPanel(viewTypeOf(name), t(TITLES[name]), viewColumn));
    const existing = this.panels.get(name);
    if (existing) return existing.reveal(undefined, true);
    if (name === "timing") return openBelow(create);
    // The datapath needs the full height, so it shares the CPU panel's column, which is wide while it is open.
    const side = (this.panels.get("cpu") ?? this.panels.get("datapath"))?.viewColumn;
    if (side) create(side);
    else await openAtSide(create);
    await this.fitSide();
  }

  /** Shows the CPU panel, unless the user is watching the datapath in its place. */
  async showOnLaunch(): Promise<void> {
    if (!this.panels.get("datapath")?.visible) await this.show("cpu");
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private async fitSide(): Promise<void> {
    const datapath = this.panels.get("datapath");
    const panel = datapath ?? this.panels.get("cpu");
    if (panel) await resizeSide(panel, datapath ? "wide" : "narrow");
  }

  private adopt(name: PageName, panel: vscode.WebviewPanel): void {
    const file = (...parts: string[]): vscode.Uri => vscode.Uri.joinPath(this.extensionUri, ...parts);
    this.panels.set(name, panel);
    panel.onDidDispose(() => {
      this.panels.delete(name);
      if (name === "datapath") void this.fitSide();
    });
    panel.iconPath = { light: file("media", "cpu-light.svg"), dark: file("media", "cpu-dark.svg") };
    panel.webview.options = { enableScripts: true, localResourceRoots: [file("dist")] };
    panel.webview.onDidReceiveMessage((message: FromPage) => reportingErrors(() => this.answer(message, name, panel)));
    panel.webview.html = pageHtml(panel.webview, file("dist"), name);
  }

  private update(name: PageName, panel: vscode.WebviewPanel): void {
    const { state } = this.cpu;
    const machine = name === "cpu" && state.snapshot && path.basename(state.snapshot.machine.name);
    panel.title = machine || t(TITLES[name]);
    // A hidden page is destroyed, and says "ready" again when it is next shown.
    if (panel.visible) void panel.webview.postMessage({ kind: "state", state } satisfies ToPage);
  }

  private async answer(message: FromPage, name: PageName, panel: vscode.WebviewPanel): Promise<unknown> {
    switch (message.kind) {
      case "ready":
        void panel.webview.postMessage({ kind: "translations", translations: this.translations } satisfies ToPage);
        return this.update(name, panel);
      case "refocus":
        return panel.reveal();
      case "clock":
      case "clockBack":
        this.cpu.setAutoClock(false);
        return this.cpu.request(`mips-lab/${message.kind}`, {});
      case "goToCycle":
        this.cpu.setAutoClock(false);
        return this.cpu.request("mips-lab/goToCycle", { cycle: message.cycle });
      case "autoClock":
        return this.cpu.setAutoClock(message.on);
      case "debug":
        return vscode.commands.executeCommand("mipsLab.debug");
      case "show":
        return this.show(message.page);
      case "copy":
        await vscode.env.clipboard.writeText(message.text);
        return vscode.window.setStatusBarMessage(t("Copied {0}", message.text), 3000);
      case "reveal":
        return showDocument(vscode.Uri.file(message.path), new vscode.Range(message.line - 1, 0, message.line - 1, 0));
      case "saveSvg": {
        const program = String(vscode.debug.activeDebugSession?.configuration.program ?? "");
        return saveAs(program, `-${message.picture}-${this.cpu.state.snapshot?.cycle}.svg`, message.svg);
      }
    }
  }
}
