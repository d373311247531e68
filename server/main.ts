/** Each transport is loaded only where it can run. */
import { isBrowser } from "../host/platform";
import { sendToEditor, workForEditor } from "../host/web/in-worker";
import { portFor } from "../host/web/messages";
import { serveOn } from "./serve";

if (isBrowser) {
  const [port, receive] = portFor(sendToEditor);
  workForEditor(() => receive);
  void import("vscode-languageserver/browser").then(
    ({ createConnection, BrowserMessageReader, BrowserMessageWriter }) =>
      serveOn(createConnection(new BrowserMessageReader(port), new BrowserMessageWriter(port))),
  );
} else {
  void import("vscode-languageserver/node").then(({ createConnection }) =>
    serveOn(createConnection(process.stdin, process.stdout)),
  );
}
