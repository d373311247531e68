import * as vscode from "vscode";
import { fromBase64 } from "../../../core/base/bytes";
import { msg, t } from "../../../core/base/l10n";
import { shortMachineName } from "../../../core/machine/names";
import type { FromPage, PageName, ToPage } from "../../messages";
import { keepFocusAtStops } from "../debug/focus";
import type { LiveCpu } from "../debug/live-cpu";
import { setOptionsAndRestart } from "../debug/options";
import { PAIR_WIRES } from "../debug/pairing";
import { Screens } from "../debug/screens";
import { setWatchpoint, watchedExpressions } from "../debug/watchpoints";
import { inTurn } from "../in-turn";
import { reportingErrors } from "../notifications";
import { showDocument } from "../programs";
import { saveAs } from "../save";
import { pageHtml } from "./html";
import { openAtSide, openBelow, resizeSide, SideBarLoan } from "./placement";
import type { Preferences } from "./preferences";
import { uriOf } from "../uris";

const TITLES: Record<PageName, string> = {
  cpu: msg("CPU"),
  timing: msg("Timing and Waveform"),
  datapath: msg("Datapath"),
  display: msg("Display"),
};

const viewTypeOf = (name: PageName): string => `mipsLab.${name}`;

/** The webviews: at most one of each page, all showing the CPU that is being debugged. */
export class Pages implements vscode.Disposable {
  private readonly panels = new Map<PageName, vscode.WebviewPanel>();
  /** The tab that a page is to show as soon as it is there. */
  private readonly wantedTabs = new Map<PageName, string>();
  private readonly ready = new WeakSet<vscode.WebviewPanel>();
  /** The page that has the keyboard. A panel's `active` cannot tell: it stays true while the side bar has it. */
  private focused?: vscode.WebviewPanel;
  /** So that a second click finds the page that the first has opened, or the text that it has edited. */
  private readonly opening = inTurn();
  private readonly settingOptions = inTurn();
  private readonly sideBar = new SideBarLoan();
  private readonly subscriptions: vscode.Disposable;
  private readonly screens = new Screens({
    changed: (isFirst) => (isFirst ? void this.showDisplay() : this.postScreen()),
    wantsKeys: () => this.focusDisplay(),
  });

  constructor(
    private readonly extensionUri: vscode.Uri,
    private readonly translations: Record<string, string>,
    private readonly cpu: LiveCpu,
    private readonly preferences: Preferences,
  ) {
    const updateAll = (): void => this.panels.forEach((panel, name) => this.update(name, panel));
    this.subscriptions = vscode.Disposable.from(
      this.screens,
      // An ordinary stop at a breakpoint would also open the side bar again.
      keepFocusAtStops(() => this.focused !== undefined || this.sideBar.isTaken),
      cpu.onDidChange(updateAll),
      cpu.onDidGiveNotice(() => this.showNoticesSomewhere()),
      cpu.onDidAnswerWhy(() => void this.show("cpu", "why")),
      vscode.debug.onDidChangeBreakpoints(updateAll),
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

  show(name: PageName, tab?: string): Promise<void> {
    return this.opening(() => this.open(name, tab));
  }

  private async open(name: PageName, tab?: string): Promise<void> {
    if (tab) this.wantedTabs.set(name, tab);
    const create = (viewColumn: vscode.ViewColumn): void =>
      this.adopt(name, vscode.window.createWebviewPanel(viewTypeOf(name), t(TITLES[name]), viewColumn));
    const existing = this.panels.get(name);
    if (existing?.visible && tab) this.update(name, existing);
    if (existing) return existing.reveal(undefined, true);
    if (name === "timing") return openBelow(create);
    // The datapath needs the full height, so it shares the CPU panel's column, which is wide while it is open.
    const side = (this.panels.get("cpu") ?? this.panels.get("datapath"))?.viewColumn;
    if (side) create(side);
    else await openAtSide(create);
    if (name === "datapath") await this.sideBar.takeIfNeeded();
    await this.fitSide();
  }

  /** Shows the CPU panel, unless the user is watching the datapath in its place. */
  async showOnLaunch(): Promise<void> {
    if (!this.panels.get("datapath")?.visible) await this.show("cpu");
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  /** With the focus, so that a game takes keys at once. */
  private async showDisplay(): Promise<void> {
    await this.show("display");
    this.panels.get("display")?.reveal();
    this.postScreen();
  }

  /** Not from behind another tab: someone who has put it there is not playing. */
  private focusDisplay(): void {
    const panel = this.panels.get("display");
    if (panel?.visible && panel !== this.focused) panel.reveal();
  }

  /** The Debug Console has them too, but it is closed until it is needed. */
  private showNoticesSomewhere(): void {
    if (![...this.panels].some(([name, { visible }]) => visible && name !== "timing"))
      void vscode.commands.executeCommand("workbench.panel.repl.view.focus", { preserveFocus: true });
  }

  private postScreen(): void {
    const panel = this.panels.get("display");
    if (panel?.visible)
      void panel.webview.postMessage({ kind: "screen", screen: this.screens.latest } satisfies ToPage);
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
      if (this.focused === panel) this.focused = undefined;
      if (name === "datapath") void this.sideBar.giveBack().then(() => this.fitSide());
    });
    panel.onDidChangeViewState(() => {
      if (panel.visible) return;
      this.ready.delete(panel);
      if (this.focused === panel) this.focused = undefined;
    });
    panel.iconPath = { light: file("media", "cpu-light.svg"), dark: file("media", "cpu-dark.svg") };
    panel.webview.options = { enableScripts: true, localResourceRoots: [file("dist")] };
    panel.webview.onDidReceiveMessage((message: FromPage) => reportingErrors(() => this.answer(message, name, panel)));
    panel.webview.html = pageHtml(panel.webview, file("dist"), name);
  }

  private update(name: PageName, panel: vscode.WebviewPanel): void {
    const state = { ...this.cpu.state, watched: watchedExpressions() };
    const { machine, ownCpu } = (name === "cpu" && state.snapshot) || {};
    const model = machine ? t("CPU: {0}", shortMachineName(machine.name)) : t(TITLES[name]);
    panel.title = ownCpu ? t("My CPU: {0}", ownCpu) : model;
    // A hidden page is destroyed, and says "ready" again when it is next shown.
    if (!panel.visible || !this.ready.has(panel)) return;
    const tab = this.wantedTabs.get(name);
    this.wantedTabs.delete(name);
    if (tab) void panel.webview.postMessage({ kind: "tab", tab } satisfies ToPage);
    void panel.webview.postMessage({ kind: "state", state } satisfies ToPage);
  }

  private async answer(message: FromPage, name: PageName, panel: vscode.WebviewPanel): Promise<unknown> {
    switch (message.kind) {
      case "ready":
        this.ready.add(panel);
        void panel.webview.postMessage({ kind: "translations", translations: this.translations } satisfies ToPage);
        void panel.webview.postMessage({ kind: "preferences", values: this.preferences.values } satisfies ToPage);
        return this.update(name, panel);
      case "prefer":
        return this.preferences.set(message.key, message.value);
      case "retype":
        return this.cpu.request("mips-lab/retype", { cycle: message.cycle });
      case "focus":
        if (message.hasFocus || this.focused === panel) this.focused = message.hasFocus ? panel : undefined;
        return;
      case "clock":
      case "clockBack":
        this.cpu.setAutoClock(false);
        return this.cpu.request(`mips-lab/${message.kind}`, {});
      case "interrupt":
        return this.cpu.request("mips-lab/interrupt", {});
      case "goToCycle":
        this.cpu.setAutoClock(false);
        return this.cpu.request("mips-lab/goToCycle", { cycle: message.cycle });
      case "lastWriter":
        return this.cpu.request("mips-lab/lastWriter", { expression: message.expression });
      case "why":
        return this.cpu.request("mips-lab/why", { expression: message.expression });
      case "whyGoTo":
        return this.cpu.request("mips-lab/whyGoTo", message);
      case "setWatchpoint":
        return setWatchpoint(message.expression, message.on);
      case "ask": {
        const answer = await this.cpu.ask(message.name, message.args);
        // The page may have been closed meanwhile.
        if (this.panels.get(name) !== panel) return;
        return panel.webview.postMessage({ kind: "answer", id: message.id, answer } satisfies ToPage);
      }
      case "setOption":
        return this.settingOptions(() => setOptionsAndRestart(this.cpu, [message]));
      case "setOptions":
        return this.settingOptions(() => setOptionsAndRestart(this.cpu, message.changes));
      case "wantScreen":
        return this.postScreen();
      case "key":
        return this.cpu.request("mips-lab/key", { code: message.code });
      case "setRunning":
        return vscode.commands.executeCommand(`workbench.action.debug.${message.on ? "continue" : "pause"}`);
      case "chooseRadix":
        return vscode.commands.executeCommand("mipsLab.numberFormat");
      case "pairWires":
        return vscode.commands.executeCommand(PAIR_WIRES, message.pairs);
      case "autoClock":
        return this.cpu.setAutoClock(message.on);
      case "debug":
        return vscode.commands.executeCommand("mipsLab.debug");
      case "show":
        return this.show(message.page, message.tab);
      case "copy":
        await vscode.env.clipboard.writeText(message.text);
        return vscode.window.setStatusBarMessage(t("Copied {0}", message.text), 3000);
      case "reveal":
        return showDocument(uriOf(message.path), new vscode.Range(message.line - 1, 0, message.line - 1, 0));
      case "say":
        return vscode.window.setStatusBarMessage(message.text, 3000);
      case "saveFigure": {
        const { name: figure, format, contents } = message;
        const program = String(this.cpu.shownSession?.configuration.program ?? "");
        const needs = this.cpu.state.snapshot?.files?.map((file) => file.path) ?? [];
        return saveAs(program, needs, `-${figure}.${format}`, format === "png" ? fromBase64(contents) : contents);
      }
    }
  }
}
