import * as vscode from "vscode";
import { InputError } from "../../../core/base/diagnostics";
import { t } from "../../../core/base/l10n";
import { builtInMachine } from "../../../core/machine-file/resolve";
import { referenceOf, type MachineReference } from "../../../core/view/reference";
import { path } from "../../../host/platform";
import type { LanguageServer } from "../language-server";
import { referenceHtml } from "../pages/reference-html";
import { openProgram } from "../programs";
import { builtInChoices, choose } from "./machines";
import { toServerUri } from "../uris";

let openPage: vscode.WebviewPanel | undefined;

/** That of the program's machine, with its options. With no program open, the user chooses a machine. */
async function wantedReference(server: LanguageServer): Promise<MachineReference | undefined> {
  const program = openProgram();
  if (!program) {
    const choice = await choose(t("Show the instructions of a machine"), builtInChoices());
    return choice && referenceOf(builtInMachine(choice.label));
  }
  const answer = await server.request("mips-lab/reference", { uri: toServerUri(program.uri) });
  if ("error" in answer) throw new InputError(answer.error);
  return answer;
}

export async function showReference(extension: vscode.Uri, server: LanguageServer): Promise<void> {
  const reference = await wantedReference(server);
  if (!reference) return;
  const name = path.basename(reference.name);
  const media = vscode.Uri.joinPath(extension, "media");
  if (!openPage) {
    const options = { enableFindWidget: true, localResourceRoots: [media] };
    openPage = vscode.window.createWebviewPanel("mipsLab.reference", name, vscode.ViewColumn.Beside, options);
    openPage.onDidDispose(() => (openPage = undefined));
  }
  const { webview } = openPage;
  const stylesheet = webview.asWebviewUri(vscode.Uri.joinPath(media, "reference.css")).toString();
  openPage.title = t("Instructions: {0}", name);
  webview.html = referenceHtml({ ...reference, name }, vscode.env.language, stylesheet, webview.cspSource);
  openPage.reveal();
}
