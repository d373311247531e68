import * as vscode from "vscode";
import { t } from "../../core/base/l10n";
import type { MachineInfo } from "../../core/view/editor-protocol";
import { path } from "../../host/platform";
import type { LanguageServer } from "./language-server";
import { currentProgram, openProgram } from "./programs";

const TYPING_PAUSE_MS = 150;

/** The status bar has room for one option, and a count of the rest. */
function labelOf({ name, options }: MachineInfo): string {
  if (!options) return path.basename(name);
  const [first, ...rest] = options.split(" ");
  return `${path.basename(name)} · ${first}${rest.length > 0 ? ` +${rest.length}` : ""}`;
}

/** Names the current program's machine in the status bar. */
export function showMachineStatus(server: LanguageServer): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("mipsLab.machine", vscode.StatusBarAlignment.Right, 101);
  item.name = t("MIPS machine");
  item.command = "mipsLab.selectMachine";
  let timer: ReturnType<typeof setTimeout> | undefined;

  async function refresh(): Promise<void> {
    const program = currentProgram();
    void vscode.commands.executeCommand("setContext", "mipsLab.hasProgram", openProgram() !== undefined);
    // The language client reports a server that has failed.
    const machine = program && (await server.machineOf(program).catch(() => undefined));
    if (program !== currentProgram()) return;
    if (!machine) return item.hide();
    const advice = machine.named
      ? t("Click to choose another machine.")
      : machine.source
        ? t("This is the machine of {0}. Click to choose another.", path.basename(machine.source))
        : t("This file names no machine, so the default is used. Click to choose one.");
    const options = machine.options && t("Options: {0}", machine.options);
    item.text = `${machine.error ? "$(error)" : "$(chip)"} ${labelOf(machine).replaceAll("$(", "\\$(")}`;
    item.tooltip = [machine.error ?? machine.description, options, advice].filter(Boolean).join("\n");
    item.backgroundColor = machine.error ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
    item.show();
  }

  function refreshSoon(): void {
    clearTimeout(timer);
    timer = setTimeout(() => void refresh(), TYPING_PAUSE_MS);
  }

  refreshSoon();
  const { window, workspace } = vscode;
  const events: vscode.Event<unknown>[] = [
    window.onDidChangeActiveTextEditor,
    window.onDidChangeVisibleTextEditors,
    window.tabGroups.onDidChangeTabs,
    workspace.onDidOpenTextDocument,
    workspace.onDidChangeTextDocument,
    workspace.onDidChangeConfiguration,
    server.watcher.onDidCreate,
    server.watcher.onDidChange,
    server.watcher.onDidDelete,
  ];
  return vscode.Disposable.from(item, { dispose: () => clearTimeout(timer) }, ...events.map((on) => on(refreshSoon)));
}
