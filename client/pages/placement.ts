// The CPU panel is a narrow editor column, not a view: a view would share the side bar's height with Variables, and
// an extension cannot put one in the secondary side bar on every version that we support.
import * as vscode from "vscode";
import { currentProgram, showDocument } from "../programs";

const PANEL_WIDTH = 350;

interface EditorLayout {
  orientation: number;
  /** In pixels, when VS Code reports them. */
  groups: { size: number }[];
}

type Create = (column: vscode.ViewColumn) => void;

const { executeCommand } = vscode.commands;

/** Opens a page in a new group, which is locked so that files do not open over it, and then goes back to the source. */
async function openInNewGroup(newGroup: string, create: Create): Promise<void> {
  const program = currentProgram();
  if (program) await showDocument(program.uri);
  await executeCommand(newGroup);
  create(vscode.ViewColumn.Active);
  await executeCommand("workbench.action.lockEditorGroup");
  if (program) await showDocument(program.uri);
}

export async function openAtSide(create: Create): Promise<void> {
  await openInNewGroup("workbench.action.newGroupRight", create);
  const layout = await executeCommand<EditorLayout>("vscode.getEditorLayout");
  // A layout of the user's own making is left as it is.
  if (layout.orientation !== 0 || layout.groups.length !== 2) return;
  const [source, panel] = layout.groups;
  const spare = panel.size - PANEL_WIDTH;
  if (spare <= 0) return;
  const groups = [
    { ...source, size: source.size + spare },
    { ...panel, size: PANEL_WIDTH },
  ];
  await executeCommand("vscode.setEditorLayout", { ...layout, groups });
}

/** A picture goes under the source, since each stop brings the source to the front of its own group. */
export function openBelow(create: Create): Promise<void> {
  return openInNewGroup("workbench.action.newGroupBelow", create);
}
