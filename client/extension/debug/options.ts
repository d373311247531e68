import * as vscode from "vscode";
import { InputError } from "../../../core/base/diagnostics";
import { t } from "../../../core/base/l10n";
import { editOption } from "../../../core/formats/options-line";
import type { OptionValue } from "../../../core/machine/machine";
import type { LaunchAttributes } from "../../../core/view/protocol";
import type { OptionChanges } from "../../messages";
import { applyEditSafely } from "../edits";
import { uriOf } from "../uris";
import type { LiveCpu } from "./live-cpu";

/** A launch configuration may nest what the comment writes with dots. */
function isSetIn(options: Record<string, unknown> | undefined, name: string): boolean {
  const nested = name.split(".").reduce<unknown>((within, key) => (within as typeof options)?.[key], options);
  return (options?.[name] ?? nested) !== undefined;
}

async function writeOption(document: vscode.TextDocument, name: string, value?: OptionValue): Promise<boolean> {
  const changes = new vscode.WorkspaceEdit();
  for (const { span, text, takesLineBreak } of editOption(document.fileName, document.getText(), name, value)) {
    const start = new vscode.Position(span.line - 1, span.column - 1);
    const end = takesLineBreak ? new vscode.Position(span.line, 0) : start.with({ character: span.endColumn - 1 });
    changes.replace(document.uri, new vscode.Range(start, end), text);
  }
  return changes.size === 0 || applyEditSafely(changes);
}

async function writeAndSave(document: vscode.TextDocument, changes: OptionChanges): Promise<void> {
  for (const { name, value } of changes) {
    if (!(await writeOption(document, name, value)))
      throw new InputError(t("{0} cannot be changed, so the option is not set.", document.fileName));
  }
  // A save also gives false when Auto Save has come first.
  if (document.isDirty) await document.save();
  if (document.isDirty)
    throw new InputError(
      t("The option is set in the editor, but {0} could not be saved. Save it, and restart.", document.fileName),
    );
}

/**
 * Writes options into the program's `# machine-options:` line, or takes them out, and runs the program
 * again. The program is where it is kept, so that the editor, the command line and a classmate see the same machine.
 */
export async function setOptionsAndRestart(cpu: LiveCpu, changes: OptionChanges): Promise<void> {
  const session = cpu.shownSession;
  if (!session) throw new InputError(t("Start debugging a MIPS program first (F5)."));
  const { program, options } = session.configuration as vscode.DebugConfiguration & LaunchAttributes;
  const fixed = changes.find(({ name }) => isSetIn(options, name));
  if (fixed)
    throw new InputError(t('The launch configuration sets {0} in its "options". Change it there.', fixed.name));

  const document = await vscode.workspace.openTextDocument(uriOf(program));
  cpu.keepAsPreviousRun();
  try {
    await writeAndSave(document, changes);
  } catch (error) {
    cpu.forgetPreviousRun();
    throw error;
  }

  if (cpu.state.isOver)
    await vscode.debug.startDebugging(session.workspaceFolder, session.configuration, { noDebug: true });
  else await vscode.commands.executeCommand("workbench.action.debug.restart");
}
