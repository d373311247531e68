import * as vscode from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";
import { platform } from "../../host/platform";
import type { System } from "./system";
import { offerCommandLine } from "./terminal";

/** On a desktop, each of our programs is a process. */
export function desktopSystem(context: vscode.ExtensionContext): System {
  context.subscriptions.push(offerCommandLine(context));
  const server = { module: context.asAbsolutePath("dist/server.js"), transport: TransportKind.stdio };
  const adapter = context.asAbsolutePath("dist/debugger.js");
  return {
    createClient: (id, name, options) => new LanguageClient(id, name, server, options),
    createAdapter: () =>
      new vscode.DebugAdapterExecutable(platform.programs.runtime, [adapter], { env: { ELECTRON_RUN_AS_NODE: "1" } }),
    checker: context.asAbsolutePath("dist/cli.js"),
  };
}
