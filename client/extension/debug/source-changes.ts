/** Keeps the debugger told of edits to the running program, and offers to restart it. */
import * as vscode from "vscode";
import { t } from "../../../core/base/l10n";
import { describeChange } from "../../../core/view/changed-files";
import { plain } from "../notifications";
import type { LiveCpu } from "./live-cpu";
import { editorPathOf } from "../uris";

const TYPING_PAUSE_MS = 150;

export function followSourceChanges(cpu: LiveCpu): vscode.Disposable {
  const timers = new Map<vscode.TextDocument, ReturnType<typeof setTimeout>>();
  let hasOffered = false;
  const entryOf = ({ fileName }: vscode.TextDocument): { hasChanged: boolean } | undefined =>
    cpu.state.snapshot?.files?.find((file) => editorPathOf(file.path) === fileName);

  /** A refresh moves the cursor to the current line, so it is never asked for while the user types. */
  function tell(document: vscode.TextDocument, refresh: boolean): void {
    clearTimeout(timers.get(document));
    timers.delete(document);
    if (!entryOf(document)) return;
    // The session may have just ended.
    cpu
      .request("mips-lab/documentChanged", { path: document.fileName, text: document.getText(), refresh })
      .catch(() => undefined);
  }

  async function offerRestart(): Promise<void> {
    const session = vscode.debug.activeDebugSession;
    const changed = cpu.state.snapshot?.files?.find(({ hasChanged }) => hasChanged);
    const isNews = changed && !hasOffered && !cpu.isRestarting && !session?.configuration.noDebug;
    hasOffered = changed !== undefined;
    if (!isNews) return;
    const answer = await vscode.window.showWarningMessage(plain(describeChange(changed.path)), t("Restart"));
    if (answer && vscode.debug.activeDebugSession === session)
      await vscode.commands.executeCommand("workbench.action.debug.restart");
  }

  return vscode.Disposable.from(
    cpu.onDidChange(() => void offerRestart()),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length === 0 || !entryOf(document)) return;
      clearTimeout(timers.get(document));
      timers.set(
        document,
        setTimeout(() => tell(document, false), TYPING_PAUSE_MS),
      );
    }),
    vscode.workspace.onWillSaveTextDocument(({ document, reason }) =>
      tell(document, reason === vscode.TextDocumentSaveReason.Manual),
    ),
    // The editor moves its highlight along with the text, but draws it afresh from the old line when a tab comes back.
    vscode.window.onDidChangeActiveTextEditor((editor) => {
      if (editor && entryOf(editor.document)?.hasChanged) tell(editor.document, true);
    }),
    { dispose: () => timers.forEach(clearTimeout) },
  );
}
