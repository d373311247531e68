import type * as vscode from "vscode";
import type { BaseLanguageClient, LanguageClientOptions } from "vscode-languageclient";

/** How the extension reaches its other programs. `desktop.ts` and `web/system.ts` each give one. */
export interface System {
  createClient(id: string, name: string, options: LanguageClientOptions): BaseLanguageClient;
  createAdapter(): vscode.DebugAdapterDescriptor;
  /** The script that does a check. */
  readonly checker: string;
}
