// The CPU panel is a narrow editor column, not a view: a view would share the side bar's height with Variables, and
// an extension cannot put one in the secondary side bar on every version that we support.
import * as vscode from "vscode";
import { currentProgram, showDocument } from "../programs";

const NARROW_PIXELS = 350;
/** The width at which a whole datapath can be read, and that of a line with its word, or of five cycles of a waveform. */
const [READABLE_PIXELS, SOURCE_PIXELS] = [800, 560];
const LOW_PIXELS = 450;
const [LEAST_WIDE_SHARE, WIDE_SHARE] = [0.55, 0.62];

interface EditorLayout {
  orientation: number;
  /** In pixels, when VS Code reports them. */
  groups: { size: number; groups?: { size: number }[] }[];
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

export function openAtSide(create: Create): Promise<void> {
  return openInNewGroup("workbench.action.newGroupRight", create);
}

/** Not in the source's own group, where each stop would bring the source to the front. */
export async function openBelow(create: Create): Promise<void> {
  await openInNewGroup("workbench.action.newGroupBelow", create);
  const layout = await executeCommand<EditorLayout>("vscode.getEditorLayout");
  const rows = layout.orientation === 0 ? layout.groups[0].groups : layout.groups;
  if (rows?.length !== 2) return;
  const total = rows[0].size + rows[1].size;
  // On a laptop, half of the height is too little for a waveform.
  rows[1].size = Math.max(rows[1].size, Math.min(LOW_PIXELS, total * WIDE_SHARE));
  rows[0].size = total - rows[1].size;
  await executeCommand("vscode.setEditorLayout", layout);
}

/** Sizes the group of `panel`, if it is the second of two columns. A layout of the user's own is left as it is. */
export async function resizeSide(panel: vscode.WebviewPanel, width: "narrow" | "wide"): Promise<void> {
  const layout = await executeCommand<EditorLayout>("vscode.getEditorLayout");
  const isLast = (panel.viewColumn ?? Infinity) >= vscode.window.tabGroups.all.length;
  if (layout.orientation !== 0 || layout.groups.length !== 2 || !isLast) return;
  const [source, side] = layout.groups;
  const total = source.size + side.size;
  const wanted = Math.min(Math.max(READABLE_PIXELS, total * WIDE_SHARE), total - SOURCE_PIXELS);
  const wide = Math.max(side.size, total * LEAST_WIDE_SHARE, wanted);
  const size = width === "narrow" ? Math.min(side.size, NARROW_PIXELS) : wide;
  const groups = [
    { ...source, size: total - size },
    { ...side, size },
  ];
  await executeCommand("vscode.setEditorLayout", { ...layout, groups });
}

/** Of all the editor's columns together. Undefined where it has rows instead. */
async function editorWidth(): Promise<number | undefined> {
  const { orientation, groups } = await executeCommand<EditorLayout>("vscode.getEditorLayout");
  return orientation === 0 ? groups.reduce((sum, { size }) => sum + size, 0) : undefined;
}

/** On a laptop, the source and a datapath fit side by side only without the side bar. */
export class SideBarLoan {
  /** The editor's width once the side bar had gone. */
  private widened?: number;

  get isTaken(): boolean {
    return this.widened !== undefined;
  }

  async takeIfNeeded(): Promise<void> {
    const before = await editorWidth();
    if (before === undefined || before >= READABLE_PIXELS + SOURCE_PIXELS) return;
    await executeCommand("workbench.action.closeSidebar");
    const after = await editorWidth();
    if (after !== before) this.widened = after;
  }

  /** Another width means that the user has arranged things since. */
  async giveBack(): Promise<void> {
    const { widened } = this;
    this.widened = undefined;
    if (widened !== undefined && widened === (await editorWidth()))
      await executeCommand("workbench.action.toggleSidebarVisibility");
  }
}
