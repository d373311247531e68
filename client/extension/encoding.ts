/**
 * Keeps each document in its file's own encoding. VS Code often guesses wrongly for GBK. We would then assemble garbled
 * strings, and saving would put U+FFFD in place of the Chinese.
 */
import * as vscode from "vscode";
import { sameBytes } from "../../core/base/bytes";
import { t } from "../../core/base/l10n";
import { encodingOf, type Encoding } from "../../core/base/text";
import { disk, path } from "../../host/platform";
import { hasLostBytes, looksMisread, strayBytesLine } from "./misread";
import { plain, reportingErrors } from "./notifications";
import { isProgram, MACHINE_FILE_ENDING, showDocument } from "./programs";
import { isOnDisk } from "./uris";

/** What VS Code 1.100 added to `workspace`. It also gave documents their `encoding`. */
interface EncodingApi {
  openTextDocument(uri: vscode.Uri, options: { encoding: string }): Thenable<vscode.TextDocument>;
  decode(bytes: Uint8Array, options: { encoding: string }): Thenable<string>;
  encode(text: string, options: { encoding: string }): Thenable<Uint8Array>;
}

/** VS Code's names, in the order in which they are tried. */
const EDITOR_ENCODINGS: Record<Encoding, readonly string[]> = {
  "utf-8": ["utf8", "utf8bom"],
  "utf-16le": ["utf16le"],
  "utf-16be": ["utf16be"],
  gb18030: ["gbk", "gb18030"],
  "windows-1252": ["windows1252", "iso88591"],
};

/** Verilog too: Vivado writes GBK on a Chinese Windows, and a check saves the CPU's files. */
const OTHER_FILES = /\.(inc|s?vh?)$/i;

/** The file as it was when each document was last judged, and the end of that work. */
const judged = new WeakMap<vscode.TextDocument, { bytes: Uint8Array; done: Promise<void> }>();
/** What a document showed before it was reopened. */
const garbledTexts = new WeakMap<vscode.TextDocument, string>();

function encodingApi(): EncodingApi | undefined {
  const isRecent = vscode.version.localeCompare("1.100", "en", { numeric: true }) >= 0;
  return isRecent ? (vscode.workspace as unknown as EncodingApi) : undefined;
}

function editorEncodingOf(document: vscode.TextDocument): string | undefined {
  return encodingApi() && (document as vscode.TextDocument & { encoding: string }).encoding;
}

/** Undefined if the file has nothing that an encoding could get wrong. */
function bytesAtRisk({ uri, fileName }: vscode.TextDocument): Uint8Array | undefined {
  try {
    const bytes = isOnDisk(uri) ? disk.readBytes(fileName) : undefined;
    return bytes && bytes.some((byte) => byte === 0 || byte >= 0x80) ? bytes : undefined;
  } catch {
    return undefined;
  }
}

async function survivesSaving(api: EncodingApi, bytes: Uint8Array, encoding: string): Promise<boolean> {
  return sameBytes(bytes, await api.encode(await api.decode(bytes, { encoding }), { encoding }));
}

/** Says whether it could. The editor refuses for a document with unsaved changes. */
async function reopen(document: vscode.TextDocument, bytes: Uint8Array): Promise<boolean> {
  const api = encodingApi();
  if (!api) return false;
  for (const encoding of EDITOR_ENCODINGS[encodingOf(bytes)]) {
    if (!(await survivesSaving(api, bytes, encoding))) continue;
    const garbled = document.getText();
    await api.openTextDocument(document.uri, { encoding });
    if (garbled !== document.getText()) garbledTexts.set(document, garbled);
    return true;
  }
  return false;
}

async function offerToReopen({ fileName, uri }: vscode.TextDocument): Promise<void> {
  const message = t(
    "{0} seems to be open in the wrong encoding, which garbles its strings and can lose text when you save. Reopen it in its own, which for Chinese is usually GBK.",
    path.basename(fileName),
  );
  if (!(await vscode.window.showWarningMessage(plain(message), t("Change Encoding")))) return;
  await showDocument(uri);
  await vscode.commands.executeCommand("workbench.action.editor.changeEncoding");
}

async function warnOfStrayBytes({ fileName, uri }: vscode.TextDocument, line: number): Promise<void> {
  const message = t(
    "{0} is UTF-8, but line {1} has characters in another encoding, which saving can lose. Type them again.",
    path.basename(fileName),
    line,
  );
  if (await vscode.window.showWarningMessage(plain(message), t("Open")))
    await showDocument(uri, new vscode.Range(line - 1, 0, line - 1, 0));
}

async function reopenIfMisread(document: vscode.TextDocument, bytes: Uint8Array): Promise<void> {
  const setting = vscode.workspace.getConfiguration("files", document).get("encoding");
  const isChosen = setting !== "utf8" && setting === editorEncodingOf(document);
  const shown = document.getText();
  if (!(document.isDirty ? hasLostBytes(shown, bytes) : looksMisread(shown, bytes, isChosen))) return;
  const line = strayBytesLine(bytes);
  if (line !== undefined) void reportingErrors(() => warnOfStrayBytes(document, line));
  else if (!(await reopen(document, bytes).catch(() => false))) void reportingErrors(() => offerToReopen(document));
}

/** Acts once for each content of the file, so that an encoding which the user then chooses stays. */
export function correctEncoding(document: vscode.TextDocument): Promise<void> {
  const bytes = bytesAtRisk(document);
  if (!bytes) return Promise.resolve();
  const known = judged.get(document);
  if (known && sameBytes(known.bytes, bytes)) return known.done;
  const done = reopenIfMisread(document, bytes);
  judged.set(document, { bytes, done });
  return done;
}

/** Whether saving the document would write the file's untouched characters as the bytes that they are now. */
export async function keepsBytes(document: vscode.TextDocument): Promise<boolean> {
  const [api, encoding, bytes] = [encodingApi(), editorEncodingOf(document), bytesAtRisk(document)];
  if (!bytes) return true;
  if (hasLostBytes(document.getText(), bytes)) return false;
  return api && encoding ? survivesSaving(api, bytes, encoding) : true;
}

/** An encoding writes `?` for a character that it lacks. */
export async function canHold(document: vscode.TextDocument, text: string): Promise<boolean> {
  const [api, encoding] = [encodingApi(), editorEncodingOf(document)];
  if (!api || !encoding || !/\P{ASCII}/u.test(text)) return true;
  return text === (await api.decode(await api.encode(text, { encoding }), { encoding }));
}

function isOurs(document: vscode.TextDocument): boolean {
  return isProgram(document) || document.fileName.endsWith(MACHINE_FILE_ENDING) || OTHER_FILES.test(document.fileName);
}

function refreshed({ uri, fileName }: vscode.TextDocument): Promise<void> {
  return disk.refresh(isOnDisk(uri) ? [fileName] : []);
}

export function correctEncodings(): vscode.Disposable {
  const correct = (document: vscode.TextDocument): void => {
    if (isOurs(document)) void refreshed(document).then(() => correctEncoding(document));
  };
  vscode.workspace.textDocuments.forEach(correct);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(correct),
    vscode.workspace.onDidSaveTextDocument(async (document) => {
      if (!isOurs(document)) return;
      await refreshed(document);
      const bytes = bytesAtRisk(document);
      if (bytes) judged.set(document, { bytes, done: Promise.resolve() });
    }),
    vscode.workspace.onDidChangeTextDocument(({ document, reason, contentChanges }) => {
      if (contentChanges.length === 0) return;
      // Reopening is a step in the undo history, and one Undo too many would bring the garbled text back.
      const isUndo =
        reason === vscode.TextDocumentChangeReason.Undo && document === vscode.window.activeTextEditor?.document;
      if (isUndo && garbledTexts.get(document) === document.getText()) void vscode.commands.executeCommand("redo");
      // Another program, such as MARS, may have written the file.
      else if (!document.isDirty) correct(document);
    }),
  );
}
