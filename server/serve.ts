import { TextDocument } from "vscode-languageserver-textdocument";
import {
  CodeActionKind,
  DidChangeConfigurationNotification,
  DidChangeWatchedFilesNotification,
  TextDocuments,
  TextDocumentSyncKind,
  type ClientCapabilities,
  type Connection,
  type MarkupContent,
  type Range,
  type SemanticTokensParams,
  type ServerCapabilities,
  type WorkspaceEdit,
} from "vscode-languageserver";
import type { EditorRequests } from "../core/view/editor-protocol";
import { useLocale } from "../host/locale";
import { platform } from "../host/platform";
import type { Analysis } from "./analysis";
import { actionsFor, APPLY_EDIT, completionFor, markupFor, signaturesFor, symbolsFor } from "./capabilities";
import { codeActions } from "./code-actions";
import { completion } from "./completion";
import { format } from "./format";
import { hover } from "./hover";
import { imageHints } from "./image-hints";
import { inlayHints } from "./inlay-hints";
import { definition, highlights, prepareRename, references, rename, type Includers } from "./navigation";
import { folding, outline } from "./outline";
import { Publisher } from "./publisher";
import { exportText, machineInfo, machineReference, setMachine } from "./requests";
import { LEGEND, semanticTokens } from "./semantic-tokens";
import type { Settings } from "./settings";
import { signatureHelp } from "./signature-help";
import { fileOf, IMAGE_LANGUAGE, Workspace } from "./workspace";

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
  hoverProvider: true,
  inlayHintProvider: true,
  completionProvider: { triggerCharacters: ["$", ".", "%", " ", "="] },
  signatureHelpProvider: { triggerCharacters: [" ", ",", "("] },
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: true,
  foldingRangeProvider: true,
  semanticTokensProvider: { legend: LEGEND, full: true, range: true },
  documentFormattingProvider: true,
  documentRangeFormattingProvider: true,
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

interface Context {
  readonly settings: Settings;
  readonly includers: Includers;
  readonly language: string | undefined;
}

/** Keeps the workspace in step with the client: its settings, its folders and its documents. */
function followClient(connection: Connection, workspace: Workspace, publisher: Publisher): void {
  const documents = new TextDocuments(TextDocument);

  function reconfigure(): void {
    publisher.configure(workspace.uris);
    publisher.schedule(true);
  }

  connection.onInitialize(({ locale, capabilities, workspaceFolders, rootUri, initializationOptions }) => {
    useLocale(locale, platform);
    publisher.capabilities = capabilities;
    publisher.initialSettings =
      (initializationOptions as { mipsLab?: unknown } | null)?.mipsLab ?? initializationOptions;
    workspace.folders = (workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : [])).map(fileOf);
    const { rename: renaming, codeAction } = capabilities.textDocument ?? {};
    const plainer = {
      ...(!renaming?.prepareSupport && { renameProvider: true }),
      ...(!codeAction?.codeActionLiteralSupport && {
        codeActionProvider: true,
        executeCommandProvider: { commands: [APPLY_EDIT] },
      }),
    };
    return { capabilities: { ...CAPABILITIES, ...plainer }, serverInfo: { name: "MIPS Lab" } };
  });

  connection.onInitialized(() => {
    const { didChangeConfiguration, didChangeWatchedFiles, workspaceFolders } = publisher.capabilities.workspace ?? {};
    if (didChangeConfiguration?.dynamicRegistration) {
      connection.client
        .register(DidChangeConfigurationNotification.type, { section: "mipsLab" })
        .catch(() => undefined);
    }
    if (didChangeWatchedFiles?.dynamicRegistration) {
      const watchers = [{ globPattern: "**/*.{json,asm,ASM,s,S,mips,inc,h,txt}" }];
      connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => undefined);
    }
    if (!workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      const kept = workspace.folders.filter((folder) => !removed.some(({ uri }) => fileOf(uri) === folder));
      workspace.folders = [...kept, ...added.map(({ uri }) => fileOf(uri))];
      reconfigure();
    });
  });

  connection.onDidChangeConfiguration(({ settings }) => {
    publisher.pushedSettings = (settings as { mipsLab?: unknown } | null)?.mipsLab;
    reconfigure();
  });

  connection.onDidChangeWatchedFiles(({ changes }) => {
    publisher.schedule(changes.filter(({ uri }) => workspace.changed(uri)).length > 0);
  });

  documents.onDidOpen(({ document }) => {
    workspace.update(document);
    publisher.configure([document.uri]);
    publisher.schedule(workspace.uris.length > 1);
  });

  documents.onDidChangeContent(({ document }) => {
    publisher.forget(document.uri);
    publisher.schedule(workspace.update(document));
  });

  documents.onDidClose(({ document: { uri } }) => {
    workspace.close(uri);
    publisher.forget(uri);
    publisher.schedule(true);
    void connection.sendDiagnostics({ uri, diagnostics: [] });
  });

  documents.listen(connection);
}

function answerRequests(connection: Connection, workspace: Workspace, publisher: Publisher): void {
  const client = (): ClientCapabilities["textDocument"] => publisher.capabilities.textDocument;

  /** Makes a request handler of a feature. */
  function serve<Params extends { textDocument: { uri: string } } | { uri: string }, Result>(
    feature: (analysis: Analysis, params: Params, context: Context) => Result | undefined,
  ): (params: Params) => Promise<Result | null> {
    return async (params) => {
      await publisher.configured;
      const { uri } = "textDocument" in params ? params.textDocument : params;
      const analysis = workspace.analysisOf(uri);
      const context = {
        settings: workspace.settingsOf(uri),
        language: workspace.languageOf(uri),
        includers: (file: string) => workspace.includersOf(uri, file),
      };
      return (analysis && feature(analysis, params, context)) ?? null;
    };
  }

  /** For features that apply only to assembly source, not to a memory image or another tool's .hex. */
  const serveSource: typeof serve = (feature) =>
    serve((analysis, params, context) =>
      context.language === IMAGE_LANGUAGE ? undefined : feature(analysis, params, context),
    );

  function serveOwn<Method extends keyof EditorRequests>(
    method: Method,
    feature: (
      analysis: Analysis,
      params: EditorRequests[Method]["params"],
      context: Context,
    ) => EditorRequests[Method]["result"],
  ): void {
    connection.onRequest(method, serve(feature));
  }

  connection.onHover(
    serve((analysis, { position }) => {
      const found = hover(analysis, position);
      return (
        found && { ...found, contents: markupFor(client()?.hover?.contentFormat, found.contents as MarkupContent) }
      );
    }),
  );
  connection.languages.inlayHint.on(
    serve((analysis, { range }, { settings, language }) => {
      const { program, text, machineError } = analysis;
      if (program.isImage) return machineError === undefined ? imageHints(program, text, range, settings.hints) : [];
      return language === IMAGE_LANGUAGE ? [] : inlayHints(analysis, range, settings.hints, language !== "mips-lab");
    }),
  );
  connection.onCodeAction(
    serve((analysis, { range, textDocument }, { settings }) =>
      workspace.isForeign(textDocument.uri) ? undefined : actionsFor(client(), codeActions(analysis, range, settings)),
    ),
  );
  connection.onExecuteCommand(async ({ command, arguments: [edit] = [] }) => {
    if (command === APPLY_EDIT) await connection.workspace.applyEdit(edit as WorkspaceEdit);
  });
  connection.onCompletion(
    serveSource((analysis, { position, context }) => {
      const snippets = client()?.completion?.completionItem?.snippetSupport ?? false;
      const items = completion(analysis, position, { snippets, trigger: context?.triggerCharacter });
      // The editor would otherwise go on filtering an empty list as the next word is typed.
      return { items: items.map((item) => completionFor(client(), item)), isIncomplete: items.length === 0 };
    }),
  );
  connection.onSignatureHelp(
    serveSource((analysis, { position }) => signaturesFor(client(), signatureHelp(analysis, position))),
  );
  connection.onDefinition(serveSource((analysis, { position }) => definition(analysis, position)));
  connection.onReferences(
    serveSource((analysis, { position, context }, { includers }) =>
      references(analysis, position, context.includeDeclaration, includers),
    ),
  );
  connection.onDocumentHighlight(serveSource((analysis, { position }) => highlights(analysis, position)));
  connection.onPrepareRename(serveSource((analysis, { position }) => prepareRename(analysis, position)));
  connection.onRenameRequest(
    serveSource((analysis, { position, newName }, { includers }) => rename(analysis, position, newName, includers)),
  );
  connection.onDocumentSymbol(
    serveSource((analysis, { textDocument }) => symbolsFor(client(), textDocument.uri, outline(analysis))),
  );
  connection.onFoldingRanges(serveSource(folding));
  const colours = serveSource((analysis, { range }: SemanticTokensParams & { range?: Range }) =>
    semanticTokens(analysis, range),
  );
  connection.languages.semanticTokens.on(async (params) => (await colours(params)) ?? { data: [] });
  connection.languages.semanticTokens.onRange(async (params) => (await colours(params)) ?? { data: [] });
  connection.onDocumentFormatting(serveSource((analysis) => format(analysis)));
  connection.onDocumentRangeFormatting(serveSource((analysis, { range }) => format(analysis, range)));
  serveOwn("mips-lab/machine", (analysis, _, { settings }) => machineInfo(analysis, settings.machine));
  serveOwn("mips-lab/setMachine", (analysis, { name }) => setMachine(analysis, name));
  serveOwn("mips-lab/files", (_, { uri }) => workspace.filesReadFor(uri));
  serveOwn("mips-lab/reference", machineReference);
  serveOwn("mips-lab/export", exportText);
}

export function serveOn(connection: Connection): void {
  const workspace = new Workspace();
  const publisher = new Publisher(connection, workspace);
  followClient(connection, workspace, publisher);
  answerRequests(connection, workspace, publisher);
  connection.listen();
}
