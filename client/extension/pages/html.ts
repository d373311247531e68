import * as vscode from "vscode";
import { platform } from "../../../host/platform";
import type { PageName } from "../../messages";

/** An empty page that loads the bundle. All that it shows comes later, as messages. */
export function pageHtml(webview: vscode.Webview, dist: vscode.Uri, name: PageName): string {
  const nonce = platform.nonce();
  const resource = (file: string): string => webview.asWebviewUri(vscode.Uri.joinPath(dist, file)).toString();
  return `<!doctype html>
<html lang="${vscode.env.language}">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'">
    <link rel="stylesheet" href="${resource("webview.css")}">
    <script defer nonce="${nonce}" src="${resource("webview.js")}"></script>
  </head>
  <body data-page="${name}"></body>
</html>`;
}
