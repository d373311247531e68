import * as path from "node:path";
import * as vscode from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";

export function activate(context: vscode.ExtensionContext): void {
  const bundle = (name: string): string => path.join(context.extensionPath, "dist", name);
  const client = new LanguageClient(
    "mipsLab",
    "MIPS Lab",
    { module: bundle("server.js"), transport: TransportKind.stdio },
    { documentSelector: ["mips-lab", "mips-lab-image", { pattern: "**/*.machine.json" }] },
  );
  void client.start();
  context.subscriptions.push(
    client,
    vscode.debug.registerDebugAdapterDescriptorFactory("mips-lab", {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterExecutable(process.execPath, [bundle("debugger.js")]),
    }),
  );
}
