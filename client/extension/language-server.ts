import * as vscode from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";
import type { EditorRequests, MachineInfo } from "../../core/view/editor-protocol";
import { applyEditSafely, SAFE_EDITS } from "./edits";
import { MACHINE_FILE_ENDING, PROGRAM_LANGUAGES } from "./programs";

/**
 * The language server's process, and the requests that it answers beyond LSP's own. The extension is active in every
 * window, for the terminal's sake, so the process starts only with the first document that needs it.
 */
export class LanguageServer implements vscode.Disposable {
  /** Files that a program can name, and that may change while they are not open. */
  readonly watcher = vscode.workspace.createFileSystemWatcher(`**/*{${MACHINE_FILE_ENDING},.asm,.s,.S,.mips,.inc}`);
  private readonly client: LanguageClient;
  private readonly opening: vscode.Disposable;
  private started: Promise<void> | undefined;

  constructor(module: string) {
    const documentSelector = [
      ...PROGRAM_LANGUAGES.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
      { scheme: "file", pattern: `**/*${MACHINE_FILE_ENDING}` },
    ];
    const server = { module, transport: TransportKind.stdio };
    this.client = new LanguageClient("mipsLab", "MIPS Lab", server, { documentSelector, middleware: SAFE_EDITS });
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
    return this.request("mips-lab/machine", { uri: uri.toString() });
  }

  async setMachine({ uri }: vscode.TextDocument, name: string): Promise<void> {
    const edits = await this.request("mips-lab/setMachine", { uri: uri.toString(), name });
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
