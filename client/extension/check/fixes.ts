/** The proved fix of a fault, as a quick fix and as a preview. The user's file changes only when they choose to apply it. */
import * as vscode from "vscode";
import { InputError } from "../../../core/base/diagnostics";
import { t } from "../../../core/base/l10n";
import { plainLine } from "../../../core/check/blame-report";
import type { Fault } from "../../../core/check/results";
import { path } from "../../../host/platform";
import { canHold } from "../encoding";
import { openForEditing } from "../edits";
import { plain, reportingErrors } from "../notifications";
import { fixOf, isIntact, rangeOf, type Marks } from "./marks";
import { diskSchemes } from "../uris";

const [APPLY, PREVIEW] = ["_mipsLab.applyFix", "_mipsLab.previewFix"];
const SCHEME = "mips-lab-fix";
const TITLE_WIDTH = 90;

export class Fixes implements vscode.Disposable {
  private preview = "";
  private previews = 0;
  private readonly registrations = vscode.Disposable.from(
    vscode.commands.registerCommand(APPLY, (fault: Fault) => reportingErrors(() => this.apply(fault))),
    vscode.commands.registerCommand(PREVIEW, (fault: Fault) => reportingErrors(() => this.showPreview(fault))),
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, { provideTextDocumentContent: () => this.preview }),
    // Verilog has no language of its own unless another extension brings one.
    vscode.languages.registerCodeActionsProvider(
      diskSchemes().map((scheme) => ({ scheme, pattern: "**/*.{v,V,sv,vh,svh,h,inc}" })),
      {
        provideCodeActions: (document, range) =>
          this.marks.fixableIn(document, range).flatMap(({ fault }) => actionsFor(fault)),
      },
      { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
    ),
  );

  constructor(private readonly marks: Marks) {}

  async showLine(fault: Fault): Promise<void> {
    const spot = this.marks.of(fault)?.spots.at(0);
    const start = spot && rangeOf(spot).start;
    if (spot && start)
      await vscode.window.showTextDocument(spot.uri, {
        selection: new vscode.Range(start, start),
        viewColumn: vscode.ViewColumn.One,
      });
  }

  async showPreview(fault: Fault): Promise<void> {
    const [document, { range, newText }] = await this.editOf(fault);
    const [text, name] = [document.getText(), path.basename(document.fileName)];
    this.preview = text.slice(0, document.offsetAt(range.start)) + newText + text.slice(document.offsetAt(range.end));
    const mended = vscode.Uri.from({ scheme: SCHEME, path: `/${++this.previews}/${name}` });
    const selection = new vscode.Range(range.start, range.start);
    await vscode.commands.executeCommand("vscode.diff", document.uri, mended, t("{0} with the fix", name), {
      selection,
    });
    const question = t("Make this change in line {0} of {1}?", range.start.line + 1, name);
    if (!(await vscode.window.showInformationMessage(plain(question), t("Apply")))) return;
    const { tabGroups } = vscode.window;
    const isPreview = ({ input }: vscode.Tab): boolean =>
      input instanceof vscode.TabInputTextDiff && input.modified.scheme === SCHEME;
    await this.showLine(fault);
    await tabGroups.close(tabGroups.all.flatMap(({ tabs }) => tabs.filter(isPreview)));
    await this.apply(fault);
  }

  dispose(): void {
    this.registrations.dispose();
  }

  private async apply(fault: Fault): Promise<void> {
    const [{ uri }, { range, newText }] = await this.editOf(fault);
    const edit = new vscode.WorkspaceEdit();
    edit.replace(uri, range, newText);
    await vscode.workspace.applyEdit(edit);
  }

  /** Throws an InputError if the line has changed, or if the edit would do harm. */
  private async editOf(fault: Fault): Promise<[vscode.TextDocument, vscode.TextEdit]> {
    const mark = this.marks.of(fault);
    const [fix, spot] = (mark && fixOf(mark)) ?? [];
    const document = spot && (await openForEditing(spot.uri));
    const column =
      spot && fix && document && isIntact(spot, document) ? document.lineAt(spot.row).text.indexOf(fix.before) : -1;
    if (!fix || !spot || !document || column < 0 || !(await canHold(document, fix.after)))
      throw new InputError(t("Not changed: the line is no longer as it was in the check. Check your CPU again."));
    return [
      document,
      vscode.TextEdit.replace(new vscode.Range(spot.row, column, spot.row, column + fix.before.length), fix.after),
    ];
  }
}

function titleOf(before: string, after: string): string {
  const restOf = (long: string, short: string): string | undefined =>
    long.startsWith(short) ? long.slice(short.length) : long.endsWith(short) ? long.slice(0, -short.length) : undefined;
  // A letter more or less makes another name, and is no piece of its own.
  const [added, removed] = [restOf(after, before), restOf(before, after)].map((rest) =>
    rest && /\W/.test(rest) ? rest.trim() : undefined,
  );
  return added
    ? t("Add {0}", added)
    : removed || !after
      ? t("Remove {0}", removed ?? before)
      : t("Change {0} to {1}", before, after);
}

function actionsFor(fault: Fault): vscode.CodeAction[] {
  const [before, after] = [fault.fix?.before ?? "", fault.fix?.after ?? ""].map(plainLine);
  const change = titleOf(before, after);
  const titles = [
    [PREVIEW, t("Preview the Fix")],
    [APPLY, change.length > TITLE_WIDTH ? t("Apply the Fix") : change],
  ];
  return titles.map(([command, title]) =>
    Object.assign(new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix), {
      command: { command, title, arguments: [fault] },
    }),
  );
}
