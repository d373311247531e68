import * as vscode from "vscode";
import { useLocale } from "../../host/locale";
import { platform } from "../../host/platform";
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
import { offerCommandLine } from "./terminal";

export function activate(context: vscode.ExtensionContext): void {
  const translations = useLocale(vscode.env.language, platform);
  const server = new LanguageServer(context.asAbsolutePath("dist/server.js"));
  const cpu = new LiveCpu();
  const pages = new Pages(context.extensionUri, translations, cpu, new Preferences(context.workspaceState));
  const checks = new Checks(context);
  const services = { context, server, cpu, pages, checks };

  context.subscriptions.push(
    server,
    cpu,
    pages,
    checks,
    registerDebugger(context.asAbsolutePath("dist/debugger.js"), server, pages, context.globalState),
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
    offerCommandLine(context),
    ...Object.entries(COMMANDS).map(([id, command]) =>
      vscode.commands.registerCommand(id, (target: unknown) => reportingErrors(() => command(services, target))),
    ),
  );
}
