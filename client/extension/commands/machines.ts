import * as vscode from "vscode";
import { t } from "../../../core/base/l10n";
import { BUILT_INS, builtInsByCourse } from "../../../core/machine-file/built-ins";
import { disk, path } from "../../../host/platform";
import { entriesIn } from "../../../host/walk";
import type { LanguageServer } from "../language-server";
import { plain, reportingErrors } from "../notifications";
import { MACHINE_FILE_ENDING, openProgram, programFor, showDocument } from "../programs";
import { folderOf, visibleFolderOf } from "../save";
import { machineTemplate } from "./machine-template";
import { refitTemplate } from "./new-program";
import { uriOf } from "../uris";

/** Items under a heading; nothing if there are none. */
export function group(heading: string, items: vscode.QuickPickItem[]): vscode.QuickPickItem[] {
  return items.length > 0 ? [{ label: heading, kind: vscode.QuickPickItemKind.Separator }, ...items] : [];
}

/** Under its course's heading, a description need not begin with the course again. */
function builtInChoice(label: string, heading: string): vscode.QuickPickItem {
  const full = t(BUILT_INS[label].description);
  return { label, description: full.startsWith(heading) ? full.slice(heading.length).replace(/^[:： ]+/, "") : full };
}

export function builtInChoices(): vscode.QuickPickItem[] {
  return builtInsByCourse().flatMap(({ heading, names }) => {
    const items = names.map((name) => builtInChoice(name, t(heading)));
    return group(t(heading), items);
  });
}

export function choose(title: string, choices: vscode.QuickPickItem[]): Thenable<vscode.QuickPickItem | undefined> {
  return vscode.window.showQuickPick(choices, { title, matchOnDescription: true });
}

/** How the program's `# machine:` line spells a machine file, on every system. */
function nameFrom(program: vscode.TextDocument, file: string): string {
  return (program.isUntitled ? file : path.relative(folderOf(program.fileName), file)).replaceAll(path.sep, "/");
}

/** The machine files beside the program and in each folder above it, up to the workspace. */
function machineFilesNear(program: vscode.TextDocument): string[] {
  const files: string[] = [];
  const top = vscode.workspace.getWorkspaceFolder(program.uri)?.uri.fsPath;
  for (let folder = visibleFolderOf(program.fileName); ; folder = path.dirname(folder)) {
    const names = entriesIn(folder).map(({ name }) => name);
    files.push(...names.filter((name) => name.endsWith(MACHINE_FILE_ENDING)).map((name) => path.join(folder, name)));
    if (top === undefined || folder.length <= top.length) return files.map((file) => nameFrom(program, file));
  }
}

async function switchMachine(program: vscode.TextDocument, name: string, server: LanguageServer): Promise<void> {
  await server.setMachine(program, name);
  await refitTemplate(program, name);
}

export async function selectMachine(target: unknown, server: LanguageServer): Promise<void> {
  const program = await programFor(target);
  const [current, files] = [await server.machineOf(program), machineFilesNear(program)];
  const machines = [
    ...group(
      t("Your machine files"),
      files.map((label) => ({ label })),
    ),
    ...builtInChoices(),
  ];
  const marked = machines.map((machine) =>
    path.basename(machine.label) === path.basename(current.name)
      ? { ...machine, description: [t("current"), machine.description].filter(Boolean).join(" · ") }
      : machine,
  );
  const create = { label: t("New machine file…"), iconPath: new vscode.ThemeIcon("add") };
  const choice = await choose(t("The machine that runs this program"), [...marked, ...group("", [create])]);
  if (choice === create) await newMachineFile(server);
  else if (choice) await switchMachine(program, choice.label, server);
}

export async function newMachineFile(server: LanguageServer): Promise<void> {
  const folder = visibleFolderOf(openProgram()?.fileName ?? "");
  const base = await choose(t("The machine to start from"), builtInChoices());
  if (base) await saveMachineFile(folder, machineTemplate(base.label), server);
}

/** Asks for a name, shows the file, and offers to run the open program on it. */
export async function saveMachineFile(folder: string, text: string, server: LanguageServer): Promise<void> {
  const program = openProgram();
  const defaultUri = uriOf(path.join(folder, `my-cpu${MACHINE_FILE_ENDING}`));
  const chosen = (await vscode.window.showSaveDialog({ defaultUri }))?.fsPath;
  if (!chosen) return;
  const file = chosen.replace(/(\.machine)?(\.json)?$/, MACHINE_FILE_ENDING);
  await disk.refresh([file]);
  // The dialog has asked about replacing the name that was typed, but not one that we completed.
  if (file === chosen || !disk.kindOf(file)) disk.writeText(file, text);
  await showDocument(uriOf(file));
  if (!program) return;
  const question = plain(t("Run {0} on this machine?", path.basename(program.fileName)));
  void vscode.window.showInformationMessage(question, t("Use This Machine")).then((answer) => {
    if (answer) void reportingErrors(() => switchMachine(program, nameFrom(program, file), server));
  });
}
