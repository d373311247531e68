import * as vscode from "vscode";
import type { BaseLanguageClient } from "vscode-languageclient";
import type { EditorRequests, MachineInfo } from "../../core/view/editor-protocol";
import { applyEditSafely, SAFE_EDITS } from "./edits";
import { MACHINE_FILE_ENDING, PROGRAM_LANGUAGES } from "./programs";
import type { System } from "./system";
import { diskSchemes, fromServerUri, toServerUri } from "./uris";

/**
 * The language server, and the requests that it answers beyond LSP's own. The extension is active in every
 * window, for the terminal's sake, so the server starts only with the first document that needs it.
 */
export class LanguageServer implements vscode.Disposable {
  /** Files that a program can name, and that may change while they are not open. */
  readonly watcher = vscode.workspace.createFileSystemWatcher(`**/*{${MACHINE_FILE_ENDING},.asm,.s,.S,.mips,.inc}`);
  private readonly client: BaseLanguageClient;
  private readonly opening: vscode.Disposable;
  private started: Promise<void> | undefined;

  constructor(system: System) {
    const documentSelector = [
      ...PROGRAM_LANGUAGES.flatMap((language) =>
        [...diskSchemes(), "untitled"].map((scheme) => ({ language, scheme })),
      ),
      ...diskSchemes().map((scheme) => ({ scheme, pattern: `**/*${MACHINE_FILE_ENDING}` })),
    ];
    const uriConverters = { code2Protocol: toServerUri, protocol2Code: fromServerUri };
    this.client = system.createClient("mipsLab", "MIPS Lab", {
      documentSelector,
      uriConverters,
      middleware: SAFE_EDITS,
    });
    const startFor = (document: vscode.TextDocument): void => {
      // The client itself tells the user if the server cannot start.
      if (vscode.languages.match(documentSelector, document) > 0) this.start().catch(() => undefined);
    };
    vscode.workspace.textDocuments.forEach(startFor);
    this.opening = vscode.workspace.onDidOpenTextDocument(startFor);
  }

  private start(): Promise<void> {
    return (this.started ??= this.client.start());
  }

  async request<Name extends keyof EditorRequests>(
    name: Name,
    params: EditorRequests[Name]["params"],
  ): Promise<EditorRequests[Name]["result"]> {
    await this.start();
    return this.client.sendRequest(name, params);
  }

  machineOf({ uri }: vscode.TextDocument): Promise<MachineInfo> {
    return this.request("mips-lab/machine", { uri: toServerUri(uri) });
  }

  async setMachine({ uri }: vscode.TextDocument, name: string): Promise<void> {
    const edits = await this.request("mips-lab/setMachine", { uri: toServerUri(uri), name });
    const edit = new vscode.WorkspaceEdit();
    edit.set(uri, await this.client.protocol2CodeConverter.asTextEdits(edits));
    await applyEditSafely(edit);
  }

  dispose(): void {
    this.watcher.dispose();
    this.opening.dispose();
    void this.client.dispose();
  }
}
