/** Which CPU to check, and as which machine. */
import * as vscode from "vscode";
import { t } from "../../../core/base/l10n";
import { CIRCUIT_MACHINE, isCircuit } from "../../../core/check/labs";
import { builtInMachine } from "../../../core/machine-file/resolve";
import { disk, path, platform } from "../../../host/platform";
import { walkFolders } from "../../../host/walk";
import { copyVerilogExample } from "../commands/examples";
import { builtInChoices, choose, group } from "../commands/machines";
import { settingsFor } from "../debug/launch";
import { MACHINE_FILE_ENDING } from "../programs";
import { uriOf } from "../uris";

const MOST_FOLDERS = 500;

const isDesign = (file: string): boolean => /\.(s?v|circ)$/i.test(file);

/** In the workspace's first folders, nearest first. VS Code's own search may take long, and never ends where it lacks ripgrep. */
async function filesNamed(isWanted: (name: string) => boolean): Promise<string[]> {
  const folders = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
  const found: string[] = [];
  let walked = 0;
  await disk.refresh(folders);
  for (const { files } of walkFolders(folders)) {
    for (const file of files) if (isWanted(path.basename(file))) found.push(file);
    if (++walked >= MOST_FOLDERS) break;
    await platform.breathe();
  }
  return found;
}

function itemFor(file: string, icon: string): vscode.QuickPickItem & { file: string } {
  const description = vscode.workspace.asRelativePath(uriOf(path.dirname(file)));
  return {
    label: path.basename(file),
    description: path.isAbsolute(description) ? undefined : description,
    iconPath: new vscode.ThemeIcon(icon),
    file,
  };
}

/** From the workspace's circuits and folders of Verilog. `recent` come first. A circuit cannot be debugged. */
export async function chooseCpu(recent: readonly string[], isToDebug = false): Promise<string | undefined> {
  const title = isToDebug ? t("The CPU to run the program on") : t("The CPU to check");
  const open = vscode.window.activeTextEditor?.document.fileName ?? "";
  const files = [...(isDesign(open) ? [open] : []), ...(await filesNamed(isDesign))].filter(
    (file) => !isToDebug || !isCircuit(file),
  );
  const cpus = [...new Set([...recent, ...files.map((file) => (isCircuit(file) ? file : path.dirname(file)))])];
  if (cpus.length === 1) return cpus[0];
  const folder = { label: t("Another folder of Verilog…"), file: undefined };
  const circuit = { label: t("Another Logisim circuit…"), file: undefined };
  const items = cpus.map((cpu) => itemFor(cpu, isCircuit(cpu) ? "circuit-board" : "folder"));
  const example = { label: t("The example CPU"), description: "buaa-single", file: undefined };
  const choices = [...(items.length > 0 ? items : [example]), folder, ...(isToDebug ? [] : [circuit])];
  const choice = await vscode.window.showQuickPick(choices, { title, matchOnDescription: true });
  if (choice === example) return copyVerilogExample();
  if (choice !== folder && choice !== circuit) return choice?.file;
  const kind =
    choice === folder ? { canSelectFolders: true, canSelectFiles: false } : { filters: { Logisim: ["circ"] } };
  return (await vscode.window.showOpenDialog({ title, ...kind }))?.[0].fsPath;
}

function isLabCpu(builtIn: string): boolean {
  return builtInMachine(builtIn).traits.isLabCpu;
}

/** The setting's machine, unless that is one which no course builds, as its default is. */
export function impliedMachine(cpu: string): string | undefined {
  const { defaultMachine: name } = settingsFor(cpu);
  if (name && /[./\\]/.test(name)) return name;
  if (isCircuit(cpu)) return CIRCUIT_MACHINE;
  return name && isLabCpu(name) ? name : undefined;
}

/** A built-in's name, or the whole path of a machine file. The items of `first` stand for their labels. */
export async function chooseMachine(title: string, first: vscode.QuickPickItem[] = []): Promise<string | undefined> {
  const files = (await filesNamed((name) => name.endsWith(MACHINE_FILE_ENDING))).map((file) => itemFor(file, "json"));
  const choice = await choose(title, [...first, ...builtInChoices(), ...group(t("Your machine files"), files)]);
  return files.find((item) => item === choice)?.file ?? choice?.label;
}

/** Undefined if the user gives up. With no `machine` in it, the check is to find one. */
export async function chooseMachineOf(cpu: string): Promise<{ machine?: string } | undefined> {
  const finding = { label: t("Find it by itself"), description: t("for any course, and for a CPU that is half built") };
  const machine = await chooseMachine(t("Which CPU is {0}?", path.basename(cpu)), isCircuit(cpu) ? [] : [finding]);
  if (machine === undefined) return undefined;
  return machine === finding.label ? {} : { machine };
}
