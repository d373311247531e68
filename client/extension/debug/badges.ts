import * as vscode from "vscode";
import type { StageView } from "../../../core/view/snapshot";
import { stageColor, stagesToShow, troubleOf } from "../../../core/view/stage-style";
import type { LiveCpu } from "./live-cpu";
import { editorPathOf } from "../uris";

/** Lines above and below the visible ones that are indented ahead of a scroll. */
const SCROLL_MARGIN = 200;
const WIDTH = "5ch";
const MARGIN = "0 1ch 0 0";

function badgeOf(
  here: readonly StageView[],
  stages: readonly StageView[],
): vscode.ThemableDecorationAttachmentRenderOptions {
  // A pseudo-instruction or a tight loop puts one line in several stages: the oldest is named, and the rest counted.
  const { stage, status } = here[here.length - 1];
  const contentText = here.length > 1 ? `${stage.slice(0, 3)}+${here.length - 1}` : stage;
  const color = new vscode.ThemeColor(`mipsLab.${status === "active" ? stageColor(stages, stage) : status}`);
  if (status === "active")
    return { contentText, backgroundColor: color, color: new vscode.ThemeColor("editor.background") };
  return { contentText, color, border: status === "stalled" ? "1px dashed" : "1px solid", borderColor: color };
}

/** Marks each line that is in a stage. Every line of the file gets the badges' column, so the text never shifts. */
export function showStageBadges(cpu: LiveCpu): vscode.Disposable {
  const badge = vscode.window.createTextEditorDecorationType({
    before: {
      width: WIDTH,
      margin: MARGIN,
      fontWeight: "600",
      // The API has no other way to these properties.
      textDecoration:
        "none; display: inline-block; box-sizing: border-box; height: 100%; vertical-align: top; border-radius: 3px; text-align: center",
    },
  });
  const trouble = vscode.window.createTextEditorDecorationType({ after: { margin: "0 0 0 2ch", fontStyle: "italic" } });
  const visited = new Set<string>();

  function decorate(editor: vscode.TextEditor, stages: readonly StageView[]): void {
    const { document, visibleRanges } = editor;
    const byLine = new Map<number, StageView[]>();
    for (const stage of stages) {
      const source = stage.status === "idle" ? undefined : stage.instruction?.source;
      if (!source || editorPathOf(source.path) !== document.fileName) continue;
      byLine.set(source.line - 1, [...(byLine.get(source.line - 1) ?? []), stage]);
      visited.add(document.fileName);
    }

    const badges: vscode.DecorationOptions[] = [];
    const troubles: vscode.DecorationOptions[] = [];
    const first = Math.max(0, (visibleRanges[0]?.start.line ?? 0) - SCROLL_MARGIN);
    const end = Math.min(document.lineCount, (visibleRanges.at(-1)?.end.line ?? 0) + SCROLL_MARGIN);
    for (let line = first; line < end && visited.has(document.fileName); line++) {
      const here = byLine.get(line);
      const before = here ? badgeOf(here, stages) : { contentText: "\u00a0" };
      badges.push({ range: new vscode.Range(line, 0, line, 0), renderOptions: { before } });
      const status = here?.findLast((stage) => stage.status !== "active")?.status;
      if (!status) continue;
      const after = { contentText: troubleOf(status), color: new vscode.ThemeColor(`mipsLab.${status}`) };
      // On an empty range, the word comes after the line's encoding, and does not push that out of its column.
      const lineEnd = document.lineAt(line).range.end;
      troubles.push({ range: new vscode.Range(lineEnd, lineEnd), renderOptions: { after } });
    }
    editor.setDecorations(badge, badges);
    editor.setDecorations(trouble, troubles);
  }

  function refresh(): void {
    const { snapshot, runningAt, isOver } = cpu.state;
    const isOn = snapshot && !isOver && vscode.workspace.getConfiguration("mipsLab").get("hints.stages");
    if (!isOn && visited.size === 0) return;
    if (!isOn) visited.clear();
    const stages = isOn && runningAt === undefined ? stagesToShow(snapshot) : [];
    for (const editor of vscode.window.visibleTextEditors) decorate(editor, stages);
  }

  return vscode.Disposable.from(
    badge,
    trouble,
    cpu.onDidChange(refresh),
    vscode.window.onDidChangeVisibleTextEditors(refresh),
    vscode.window.onDidChangeTextEditorVisibleRanges(refresh),
    vscode.workspace.onDidChangeConfiguration(refresh),
  );
}
