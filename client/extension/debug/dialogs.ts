import * as vscode from "vscode";
import { t } from "../../../core/base/l10n";
import type { Dialog } from "../../../core/sim/system/host";
import type { CustomEvents, CustomRequests } from "../../../core/view/protocol";
import { plain } from "../notifications";
import { DEBUG_TYPE } from "./live-cpu";

const { window } = vscode;

/** The answer, or undefined for Cancel. A modal message is plain text; an input box's prompt could hold links. */
async function show(
  { kind, message }: Dialog,
  title: string,
  token: vscode.CancellationToken,
): Promise<string | undefined> {
  const modal = { modal: true };
  if (kind === "input") return window.showInputBox({ title, prompt: plain(message), ignoreFocusOut: true }, token);
  if (kind === "confirm") {
    const choices = [
      { title: t("Yes"), text: "yes" },
      { title: t("No"), text: "no" },
    ];
    return (await window.showInformationMessage(message || title, modal, ...choices))?.text;
  }
  const tell = {
    error: window.showErrorMessage,
    warning: window.showWarningMessage,
    information: window.showInformationMessage,
  };
  await tell[kind](message || title, modal);
  return undefined;
}

/** Shows the dialogs of syscalls 50 to 59. */
export function showDialogs(): vscode.Disposable {
  let open: vscode.CancellationTokenSource | undefined;
  return vscode.Disposable.from(
    vscode.debug.onDidTerminateDebugSession(({ type }) => type === DEBUG_TYPE && open?.cancel()),
    vscode.debug.onDidReceiveDebugSessionCustomEvent(async ({ session, event, body }) => {
      if (session.type !== DEBUG_TYPE || event !== "mips-lab/dialog") return;
      const dialog = body as CustomEvents[typeof event];
      open?.cancel();
      const { token } = (open = new vscode.CancellationTokenSource());
      const answer: CustomRequests["mips-lab/answer"] = {
        id: dialog.id,
        text: await show(dialog, session.name, token),
      };
      if (!token.isCancellationRequested) await session.customRequest("mips-lab/answer", answer);
    }),
  );
}
