/** Gives the browser's Platform the editor's files. */
import * as vscode from "vscode";
import { joinPath } from "../../../core/base/paths";
import { translationsFile } from "../../../host/locale";
import { Mirror } from "../../../host/web/mirror";
import { PACKAGE_ROOT, useWebSystem } from "../../../host/web/platform";
import { startWorker } from "../../../host/web/start-worker";
import { reportError } from "../notifications";
import { editorFileSystem, keyOf } from "./file-system";

/** The examples by their paths, as a folder of the extension cannot be listed where a web server holds it. */
const EXAMPLES = "dist/examples.json";

async function readOwn(extension: vscode.Uri, name: string): Promise<Uint8Array<ArrayBuffer>> {
  return new Uint8Array(await vscode.workspace.fs.readFile(vscode.Uri.joinPath(extension, name)));
}

const scripts = new Map<string, string>();

/** The editor lets a worker start from a blob, wherever the extension itself is kept. */
async function addressOf(extension: vscode.Uri, script: string): Promise<string> {
  const address =
    scripts.get(script) ??
    URL.createObjectURL(new Blob([await readOwn(extension, script)], { type: "text/javascript" }));
  scripts.set(script, address);
  return address;
}

async function copyOwnFiles(mirror: Mirror, extension: vscode.Uri): Promise<void> {
  const read = (name: string): Promise<Uint8Array> => readOwn(extension, name);
  const add = (name: string, bytes: Uint8Array): void => mirror.add(joinPath(PACKAGE_ROOT, name), bytes);
  const translations = translationsFile(vscode.env.language);
  if (translations) add(translations, await read(translations));
  const examples = JSON.parse(new TextDecoder().decode(await read(EXAMPLES))) as Record<string, string>;
  for (const [name, text] of Object.entries(examples)) add(name, new TextEncoder().encode(text));
}

function follow(mirror: Mirror): vscode.Disposable {
  const { workspace } = vscode;
  const watcher = workspace.createFileSystemWatcher("**/*");
  // Until a worker runs, nothing needs the copy to be fresh.
  const notice = (uri: vscode.Uri): void => void (mirror.listeners.size > 0 && mirror.notice(keyOf(uri)));
  return vscode.Disposable.from(
    watcher,
    ...[watcher.onDidCreate, watcher.onDidChange, watcher.onDidDelete].map((event) => event(notice)),
    workspace.onDidSaveTextDocument(({ uri }) => notice(uri)),
    workspace.onDidChangeWorkspaceFolders(({ added }) => added.forEach(({ uri }) => notice(uri))),
  );
}

export async function startWebPlatform(context: vscode.ExtensionContext): Promise<void> {
  const { workspace } = vscode;
  const { extensionUri, storageUri, globalStorageUri } = context;
  const folders = (): vscode.Uri[] => (workspace.workspaceFolders ?? []).map(({ uri }) => uri);
  const roots = (): vscode.Uri[] => [...folders(), globalStorageUri, ...(storageUri ? [storageUri] : [])];
  // A file that the user has opened from their computer, without its folder.
  const looseFiles = (): vscode.Uri[] =>
    workspace.textDocuments.map(({ uri }) => uri).filter(({ scheme }) => scheme === "file");
  const elsewhere = (): vscode.Uri => folders().at(0) ?? vscode.Uri.from({ scheme: "file", path: "/" });
  const places = (): string[] => [elsewhere(), ...roots(), ...looseFiles()].map((uri) => uri.toString());
  const mirror = new Mirror(editorFileSystem(roots));
  useWebSystem({
    backing: mirror,
    places,
    folder: "/",
    startWorker: (script, args, folder = "/", events) =>
      startWorker(mirror, addressOf(extensionUri, script), { args, folder, places: places() }, events, reportError),
  });
  context.subscriptions.push(follow(mirror));
  await copyOwnFiles(mirror, extensionUri);
}
