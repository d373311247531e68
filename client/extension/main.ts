import * as vscode from "vscode";
import { useLocale } from "../../host/locale";
import { isBrowser, platform } from "../../host/platform";
import { Checks } from "./check/checks";
import { COMMANDS } from "./commands/table";
import { showStageBadges } from "./debug/badges";
import { showDialogs } from "./debug/dialogs";
import { showInlineValues } from "./debug/inline-values";
import { registerDebugger } from "./debug/launch";
import { LiveCpu } from "./debug/live-cpu";
import { registerPairing } from "./debug/pairing";
import { followSourceChanges } from "./debug/source-changes";
import { tellMenusAboutCpu } from "./debug/menus";
import { adoptPlainVerilog, showVerilogValues } from "./debug/verilog";
import { registerSafeEdits } from "./edits";
import { correctEncodings } from "./encoding";
import { LanguageServer } from "./language-server";
import { showMachineStatus } from "./machine-status";
import { reportingErrors } from "./notifications";
import { Pages } from "./pages/pages";
import { Preferences } from "./pages/preferences";

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  // Each is loaded only where it can run.
  const system = isBrowser
    ? await (await import("./web/system")).webSystem(context)
    : (await import("./desktop")).desktopSystem(context);
  const translations = useLocale(vscode.env.language, platform);
  const server = new LanguageServer(system);
  const cpu = new LiveCpu();
  const pages = new Pages(context.extensionUri, translations, cpu, new Preferences(context.workspaceState));
  const checks = new Checks(context, system.checker);
  const services = { context, server, cpu, pages, checks };

  context.subscriptions.push(
    server,
    cpu,
    pages,
    checks,
    registerDebugger(system, server, pages, context.globalState),
    registerPairing(context.workspaceState),
    showMachineStatus(server),
    showStageBadges(cpu),
    showDialogs(),
    showInlineValues(cpu),
    adoptPlainVerilog(),
    showVerilogValues(cpu),
    tellMenusAboutCpu(cpu),
    followSourceChanges(cpu),
    correctEncodings(),
    registerSafeEdits(),
    ...Object.entries(COMMANDS).map(([id, command]) =>
      vscode.commands.registerCommand(id, (target: unknown) => reportingErrors(() => command(services, target))),
    ),
  );
}
