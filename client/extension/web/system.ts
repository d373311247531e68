import type { DebugProtocol } from "@vscode/debugprotocol";
import * as vscode from "vscode";
import { BrowserMessageReader, BrowserMessageWriter, LanguageClient } from "vscode-languageclient/browser";
import type { MessageTransports } from "vscode-languageclient";
import { t } from "../../../core/base/l10n";
import { platform } from "../../../host/platform";
import { portFor } from "../../../host/web/messages";
import { reportError } from "../notifications";
import type { System } from "../system";
import { startWebPlatform } from "./platform";

const { programs } = platform;

function reportCrash(cause: string): void {
  reportError(t("A part of MIPS Lab has ended unexpectedly ({0}). Reload the window.", cause));
}

function connectToServer(script: string): MessageTransports {
  const [port, message] = portFor((sent) => worker.send(sent));
  const worker = programs.startWorker(script, [], undefined, { message, ended: reportCrash });
  return { reader: new BrowserMessageReader(port), writer: new BrowserMessageWriter(port) };
}

function adapterIn(script: string): vscode.DebugAdapter {
  const sent = new vscode.EventEmitter<vscode.DebugProtocolMessage>();
  let isDisposed = false;
  const worker = programs.startWorker(script, [], undefined, {
    message: (message) => sent.fire(message as vscode.DebugProtocolMessage),
    ended(cause) {
      if (isDisposed) return;
      reportCrash(cause);
      sent.fire({ seq: 0, type: "event", event: "terminated" });
    },
  });
  return {
    onDidSendMessage: sent.event,
    handleMessage(request: DebugProtocol.Request) {
      // The editor would take a plain path to be one of the scheme `file`.
      const abilities = request.command === "initialize" && { ...(request.arguments as object), pathFormat: "uri" };
      worker.send(abilities ? { ...request, arguments: abilities } : request);
    },
    dispose() {
      isDisposed = true;
      worker.disconnect();
    },
  };
}

/** In a browser, each of our programs is a worker. */
export async function webSystem(context: vscode.ExtensionContext): Promise<System> {
  await startWebPlatform(context);
  const [server, adapter] = ["dist/server.js", "dist/debugger.js"];
  return {
    createClient: (id, name, options) =>
      new LanguageClient(id, name, () => Promise.resolve(connectToServer(server)), options),
    createAdapter: () => new vscode.DebugAdapterInlineImplementation(adapterIn(adapter)),
    checker: adapter,
  };
}
