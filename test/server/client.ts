import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import {
  createMessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
  type Diagnostic,
} from "vscode-languageserver/node";

/** The built server, spoken to as an editor would, in a folder with Chinese and a space in its name. */
export async function startServer(
  files: Record<string, string> = {},
  { args = ["--stdio"], settings = {} as object, initialize = {} as object } = {},
) {
  const folder = realpathSync(mkdtempSync(path.join(tmpdir(), "实验 一-")));
  const uri = (name: string) => pathToFileURL(path.resolve(folder, name)).href;
  const write = (name: string, text: string) => {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), text);
  };
  for (const [name, text] of Object.entries(files)) write(name, text);

  const child = spawn(process.execPath, ["dist/server.js", ...args]);
  const exited = new Promise((resolve) => child.on("exit", resolve));
  const connection = createMessageConnection(
    new StreamMessageReader(child.stdout),
    new StreamMessageWriter(child.stdin),
  );
  const state = { settings, refreshes: 0, diagnostics: new Map<string, Diagnostic[]>() };
  connection.onRequest("workspace/configuration", () => [state.settings]);
  connection.onRequest("workspace/inlayHint/refresh", () => void state.refreshes++);
  connection.onNotification(
    "textDocument/publishDiagnostics",
    (params) => void state.diagnostics.set(params.uri, params.diagnostics),
  );
  connection.listen();
  await connection.sendRequest("initialize", {
    processId: null,
    workspaceFolders: [{ uri: uri(""), name: "lab" }],
    capabilities: {
      workspace: { configuration: true, inlayHint: { refreshSupport: true } },
      textDocument: {
        codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } },
        documentSymbol: { hierarchicalDocumentSymbolSupport: true },
      },
    },
    ...initialize,
  });
  await connection.sendNotification("initialized", {});

  let version = 1;
  return {
    state,
    uri,
    open: (name: string, text = files[name], languageId = "mips-lab") =>
      connection.sendNotification("textDocument/didOpen", {
        textDocument: { uri: uri(name), languageId, version, text },
      }),
    type: (name: string, text: string) =>
      connection.sendNotification("textDocument/didChange", {
        textDocument: { uri: uri(name), version: ++version },
        contentChanges: [{ text }],
      }),
    close: (name: string) => connection.sendNotification("textDocument/didClose", { textDocument: { uri: uri(name) } }),
    save(name: string, text: string) {
      write(name, text);
      return connection.sendNotification("workspace/didChangeWatchedFiles", { changes: [{ uri: uri(name), type: 2 }] });
    },
    configure(changed: object) {
      state.settings = changed;
      return connection.sendNotification("workspace/didChangeConfiguration", { settings: null });
    },
    ask: <Result>(method: string, name: string, params: object = {}) =>
      connection.sendRequest<Result>(method, { textDocument: { uri: uri(name) }, ...params }),
    askOwn: (method: string, name: string, params: object = {}) =>
      connection.sendRequest(method, { uri: uri(name), ...params }),
    problems: (name: string) =>
      state.diagnostics.get(uri(name))?.map(({ range, code }) => `${range.start.line + 1} ${code}`),
    async stop() {
      await connection.sendRequest("shutdown");
      await connection.sendNotification("exit");
      const code = await exited;
      connection.dispose();
      rmSync(folder, { recursive: true });
      return code;
    },
  };
}
