/** Every edit that we make to a user's file passes through here, so that it changes only what it is meant to. */
import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { splitLines } from "../../core/base/text";
import { disk, path } from "../../host/platform";
import { canHold, correctEncoding, keepsBytes } from "./encoding";
import { reportingErrors } from "./notifications";
import { isProgram } from "./programs";

const APPLY_EDIT = "_mipsLab.applyEdit";

/** The lines in which an edit's places were counted. The language server is told only of programs' unsaved text. */
function linesKnownToServer(uri: vscode.Uri): string[] {
  const open = vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri.toString());
  return splitLines(open && isProgram(open) ? open.getText() : disk.files().read(uri.fsPath));
}

/** Throws an InputError if saving it would damage its text. */
export async function openForEditing(uri: vscode.Uri): Promise<vscode.TextDocument> {
  // Opened here, because the editor would open a closed file as UTF-8, edit it and save it.
  const document = await vscode.workspace.openTextDocument(uri);
  await disk.refresh([uri.fsPath]);
  await correctEncoding(document);
  if (!(await keepsBytes(document)))
    throw new InputError(
      t(
        "Not changed: saving {0} would damage its text. Reopen it in its own encoding, or retype its garbled characters and save it.",
        path.basename(uri.fsPath),
      ),
    );
  return document;
}

async function verifyEdits(uri: vscode.Uri, edits: readonly vscode.TextEdit[]): Promise<void> {
  const name = path.basename(uri.fsPath);
  const expected = linesKnownToServer(uri);
  const document = await openForEditing(uri);
  const actual = splitLines(document.getText());
  const isInPlace = ({ range: { end } }: vscode.TextEdit): boolean =>
    actual.at(end.line)?.slice(0, end.character) === expected.at(end.line)?.slice(0, end.character);
  if (!edits.every(isInPlace))
    throw new InputError(
      t("Not changed: {0} in the editor differs from its file. Save it as UTF-8, and try again.", name),
    );
  if (!(await canHold(document, edits.map(({ newText }) => newText).join(""))))
    throw new InputError(t("Not changed: the encoding of {0} cannot hold the new text. Save it as UTF-8 first.", name));
}

async function verify(edit: vscode.WorkspaceEdit): Promise<void> {
  for (const [uri, edits] of edit.entries()) await verifyEdits(uri, edits);
}

/** Use this in place of `workspace.applyEdit`. Throws an InputError if the edit would do harm. */
export async function applyEditSafely(edit: vscode.WorkspaceEdit): Promise<boolean> {
  await verify(edit);
  return vscode.workspace.applyEdit(edit);
}

async function verifiedFormatting(
  { uri }: vscode.TextDocument,
  answer: vscode.ProviderResult<vscode.TextEdit[]>,
): Promise<vscode.TextEdit[] | undefined> {
  const edits = await answer;
  if (!edits?.length) return undefined;
  return reportingErrors(() => verifyEdits(uri, edits).then(() => edits));
}

/** Quick fixes are asked for at every move of the cursor, so one that needs other files is verified only when chosen. */
async function guard(action: vscode.CodeAction, document: vscode.TextDocument, isIntact: boolean): Promise<void> {
  const { edit, title } = action;
  if (!edit) return;
  const isLocal = edit.entries().every(([uri]) => uri.toString() === document.uri.toString());
  const inserted = edit.get(document.uri).map(({ newText }) => newText);
  if (isIntact && isLocal && (await canHold(document, inserted.join("")))) return;
  action.edit = undefined;
  action.command = { title, command: APPLY_EDIT, arguments: [edit] };
}

/** For the edits that the editor applies itself, as the language server answers them. */
export const SAFE_EDITS: Middleware = {
  async provideRenameEdits(document, position, name, token, next) {
    const edit = await next(document, position, name, token);
    if (edit) await verify(edit);
    return edit;
  },
  provideDocumentFormattingEdits: (document, options, token, next) =>
    verifiedFormatting(document, next(document, options, token)),
  provideDocumentRangeFormattingEdits: (document, range, options, token, next) =>
    verifiedFormatting(document, next(document, range, options, token)),
  async provideCodeActions(document, range, context, token, next) {
    const actions = await next(document, range, context, token);
    if (!actions?.length) return actions;
    const isIntact = await keepsBytes(document);
    for (const action of actions) if (action instanceof vscode.CodeAction) await guard(action, document, isIntact);
    return actions;
  },
};

export function registerSafeEdits(): vscode.Disposable {
  return vscode.commands.registerCommand(APPLY_EDIT, (edit: vscode.WorkspaceEdit) =>
    reportingErrors(() => applyEditSafely(edit)),
  );
}
