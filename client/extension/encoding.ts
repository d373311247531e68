import * as path from "node:path";
import * as vscode from "vscode";
import { t } from "../../core/base/l10n";
import { diskFiles } from "../../host/files";
import { looksMisread } from "./misread";
import { plain, reportingErrors } from "./notifications";
import { isProgram, showDocument } from "./programs";

function savedText({ fileName }: vscode.TextDocument): string | undefined {
  try {
    return diskFiles().read(fileName);
  } catch {
    return undefined;
  }
}

function isMisread(document: vscode.TextDocument): boolean {
  const saved = isProgram(document) && !document.isDirty ? savedText(document) : undefined;
  return saved !== undefined && looksMisread(document.getText(), saved);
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

/** We assemble the editor's text, and its guess at an encoding can fail. Warns once for each opened document. */
export function warnOfWrongEncodings(): vscode.Disposable {
  const checked = new WeakSet<vscode.TextDocument>();
  function check(editors: readonly vscode.TextEditor[]): void {
    for (const { document } of editors) {
      if (!checked.has(document) && isMisread(document)) void reportingErrors(() => offerToReopen(document));
      checked.add(document);
    }
  }
  check(vscode.window.visibleTextEditors);
  return vscode.window.onDidChangeVisibleTextEditors(check);
}
