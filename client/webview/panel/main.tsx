import { render } from "preact";
import { useTranslations } from "../../../core/base/l10n";
import type { Answer, FromPage, PageName, ToPage } from "../../messages";
import "../datapath/datapath.css";
import { EditorContext, type Editor } from "./editor";
import "./frame.css";
import { Page } from "./page";
import "./page.css";
import "./parts/parts.css";
import "./pictures.css";
import "./storage/storage.css";
import "./timing/timing.css";
import "./timing/waveform.css";
import "./values.css";
import "./verdict.css";
import "./why.css";

declare function acquireVsCodeApi(): {
  postMessage(message: FromPage): void;
  getState(): Record<string, unknown> | undefined;
  setState(state: Record<string, unknown>): void;
};

const vscode = acquireVsCodeApi();

const reportFocus = (): void => vscode.postMessage({ kind: "focus", hasFocus: document.hasFocus() });
addEventListener("focus", reportFocus);
addEventListener("blur", reportFocus);

// Many people double-click everything. The second click would undo the first, or hit what has taken its place.
addEventListener(
  "click",
  (event) => {
    const isOnce = (event.target as Element).closest(".link, .option, .watchpoint, .typed-line, .idle, [aria-pressed]");
    if (event.detail > 1 && isOnce) event.stopPropagation();
  },
  true,
);

let preferences: Record<string, unknown> = {};

/** The questions that wait for an answer, by id. */
const waiting = new Map<number, (answer: Answer) => void>();
let lastId = 0;

const editor: Editor = {
  send: (message) => vscode.postMessage(message),
  ask: (name, args) =>
    new Promise((resolve) => {
      waiting.set(++lastId, resolve);
      vscode.postMessage({ kind: "ask", id: lastId, name, args });
    }),
  recall: (key, lifetime) => (lifetime === "tab" ? vscode.getState() : preferences)?.[key],
  remember(key, value, lifetime) {
    if (lifetime === "tab") return vscode.setState({ ...vscode.getState(), [key]: value });
    preferences[key] = value;
    vscode.postMessage({ kind: "prefer", key, value });
  },
};

let wanted: { tab: string } | undefined;

addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
  if (data.kind === "translations") useTranslations(data.translations);
  if (data.kind === "preferences") preferences = data.values;
  if (data.kind === "tab") wanted = data;
  if (data.kind === "answer") {
    waiting.get(data.id)?.(data.answer);
    waiting.delete(data.id);
  }
  if (data.kind !== "state") return;
  render(
    <EditorContext.Provider value={editor}>
      <Page name={document.body.dataset.page as PageName} state={data.state} wanted={wanted} />
    </EditorContext.Provider>,
    document.body,
  );
});

editor.send({ kind: "ready" });
reportFocus();
