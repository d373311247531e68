import type { DebugProtocol } from "@vscode/debugprotocol";
import * as vscode from "vscode";
import { t } from "../../../core/base/l10n";
import type { LaunchAttributes } from "../../../core/view/protocol";
import { plain } from "../notifications";
import { openDocuments } from "../programs";
import { uriOf } from "../uris";

/** The documents join each request as it leaves, because a restart reuses the configuration after the user's edits. */
function attachDocuments(request: DebugProtocol.Request): void {
  const { command } = request;
  const args = request.arguments as DebugProtocol.RestartArguments | undefined;
  const attributes = (command === "restart" ? args?.arguments : command === "launch" ? args : undefined) as
    LaunchAttributes | undefined;
  if (attributes) attributes.documents = openDocuments();
  // What a check has found is about the Verilog as it was then.
  if (command === "restart" && attributes?.cpu) attributes.hints = undefined;
}

/** VS Code's own dialog for a failed launch offers only launch.json, which is seldom at fault and seldom exists. */
async function reportFailedLaunch(message: string, program: string): Promise<void> {
  const hasProblems = vscode.languages.getDiagnostics(uriOf(program)).length > 0;
  const answer = await vscode.window.showErrorMessage(message, ...(hasProblems ? [t("Show Problems")] : []));
  if (answer) await vscode.commands.executeCommand("workbench.action.problems.focus");
}

/** Sees the messages between VS Code and the adapter. */
export function watchSession({ configuration }: vscode.DebugSession): vscode.DebugAdapterTracker {
  // The console may have been kept closed, until there is something that must be read.
  let hasOpenedConsole = false;
  return {
    onWillReceiveMessage: attachDocuments,
    onDidSendMessage(message: DebugProtocol.OutputEvent | DebugProtocol.ErrorResponse) {
      if ("command" in message) {
        const error = message.success ? undefined : message.body?.error;
        // We report these failures ourselves, so VS Code must not do so too.
        if (error && /^(launch$|mips-lab\/)/.test(message.command)) error.showUser = false;
        if (error) error.format = plain(error.format);
        if (error && message.command === "launch" && message.message !== "cancelled")
          void reportFailedLaunch(error.format, configuration.program as string);
      } else if (!hasOpenedConsole && message.event === "output" && /^std/.test(message.body.category ?? "")) {
        hasOpenedConsole = true;
        void vscode.commands.executeCommand("workbench.panel.repl.view.focus", { preserveFocus: true });
      }
    },
  };
}
