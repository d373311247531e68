import type { ClientCapabilities, Connection, Diagnostic } from "vscode-languageserver";
import { checkMachineFile } from "../core/machine-file/resolve";
import { diagnostics } from "./diagnostics";
import { readSettings } from "./settings";
import { fileOf, isMachineFile, type Workspace } from "./workspace";

/** Long enough to join the keystrokes of a burst, and too short to notice. */
const DELAY_MS = 40;

/** Keeps the editor's diagnostics, hints and colours in step with the documents and the settings. */
export class Publisher {
  capabilities: ClientCapabilities = {};
  /** For editors that send their settings instead of being asked. */
  pushedSettings: unknown;
  /** From `initializationOptions`. They hold for every key that later settings leave out. */
  initialSettings: unknown;
  private loading: Promise<unknown> = Promise.resolve();
  private timer: ReturnType<typeof setTimeout> | undefined;
  private needsRefresh = false;
  private readonly sent = new Map<string, string>();

  constructor(
    private readonly connection: Connection,
    private readonly workspace: Workspace,
  ) {}

  /** Nothing may be answered before this: the settings choose the machine. */
  get configured(): Promise<unknown> {
    return this.loading;
  }

  configure(uris: readonly string[]): void {
    const load = async (scopeUri: string): Promise<void> => {
      const asked: unknown = this.capabilities.workspace?.configuration
        ? await this.connection.workspace.getConfiguration({ scopeUri, section: "mipsLab" }).catch(() => undefined)
        : undefined;
      const section: unknown = Object.assign({}, this.initialSettings, asked ?? this.pushedSettings);
      this.workspace.configure(scopeUri, readSettings(section));
    };
    this.loading = this.loading.then(() => Promise.all(uris.map(load)));
  }

  /** `refresh` is for changes that the editor cannot see to affect a document. */
  schedule(refresh: boolean): void {
    this.needsRefresh ||= refresh;
    const log = (error: Error): void => this.connection.console.error(error.stack ?? error.message);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.loading.then(() => this.publish()).catch(log), DELAY_MS);
  }

  /** The editor moves its squiggles as text is typed, so after an edit even the same list is sent again. */
  forget(uri: string): void {
    this.sent.delete(uri);
  }

  private diagnosticsOf(uri: string): Diagnostic[] {
    const { workspace } = this;
    const file = fileOf(uri);
    const subject = isMachineFile(uri)
      ? { file, diagnostics: checkMachineFile(file, workspace.files), uriOf: workspace.uriOf }
      : workspace.analysisOf(uri);
    return subject && !workspace.isForeign(uri) ? diagnostics(subject, workspace.settingsOf(uri)) : [];
  }

  private publish(): void {
    for (const uri of this.workspace.uris) {
      const found = this.diagnosticsOf(uri);
      const fingerprint = JSON.stringify(found);
      if (this.sent.get(uri) !== fingerprint) void this.connection.sendDiagnostics({ uri, diagnostics: found });
      this.sent.set(uri, fingerprint);
    }
    if (!this.needsRefresh) return;
    this.needsRefresh = false;
    const { inlayHint, semanticTokens } = this.capabilities.workspace ?? {};
    if (inlayHint?.refreshSupport) this.connection.languages.inlayHint.refresh().catch(() => undefined);
    if (semanticTokens?.refreshSupport) this.connection.languages.semanticTokens.refresh().catch(() => undefined);
  }
}
