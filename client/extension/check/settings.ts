/** The editor's settings for a check, which stand for the command line's flags. */
import * as vscode from "vscode";
import { sentences, t } from "../../../core/base/l10n";
import { isCircuit } from "../../../core/check/labs";
import { wiringRemedy } from "../../../core/check/probe/wiring-hints";
import type { LaunchAttributes } from "../../../core/view/protocol";
import { REVEALS } from "../../../core/machine/lab";
import type { Job } from "../../../host/check/job";
import { path } from "../../../host/platform";
import { uriOf } from "../uris";

const FLAG = /--(top|define|instructions|iverilog|java|logisim|simulator|option)\b/;

export function settingsFor(
  cpu: string,
): Pick<Job, "options" | "top" | "defines" | "simulator" | "instructions" | "reveal" | "tools"> {
  const settings = vscode.workspace.getConfiguration("mipsLab", uriOf(cpu));
  const text = (key: string): string | undefined => {
    const value = settings.get(`check.${key}`);
    // "Copy as path" on Windows adds the quotes.
    return (typeof value === "string" && value.trim().replace(/^"(.*)"$/, "$1")) || undefined;
  };
  return {
    options: settings.get("options"),
    top: text("top"),
    defines: text("define")?.split(/\s+/) ?? [],
    simulator: text("simulator") === "auto" ? undefined : text("simulator"),
    instructions: text("instructions"),
    reveal: REVEALS.find((one) => one === text("reveal")),
    tools: { iverilog: text("iverilog"), java: text("java"), logisim: text("logisim") },
  };
}

/** What a launch needs to step a folder of Verilog as a check has run it. */
export function attributesFor(cpu: string): Pick<LaunchAttributes, "cpu" | "top" | "define"> {
  const { top, defines = [] } = settingsFor(cpu);
  return isCircuit(cpu) ? {} : { cpu, top, define: [...defines] };
}

/** The setting for the flag that a message names, if it names one. */
export function settingNamedIn(message: string): string | undefined {
  const flag = FLAG.exec(message)?.[1];
  return flag && (flag === "option" ? "mipsLab.options" : `mipsLab.check.${flag}`);
}

/** Messages are written for the command line. */
export function forEditor(written: string): string {
  const message = written.replace(
    wiringRemedy(),
    t("Right-click the CPU in the Testing view, and choose Correct the Wiring."),
  );
  const [flag, setting] = [FLAG.exec(message)?.[0], settingNamedIn(message)];
  return flag && setting ? sentences(message, t("Here, {0} is the setting {1}.", flag, setting)) : message;
}

export function workspaceFolderOf(cpu: string): string | undefined {
  const { workspace } = vscode;
  return (workspace.getWorkspaceFolder(uriOf(cpu)) ?? workspace.workspaceFolders?.[0])?.uri.fsPath;
}

export const folderOfCpu = (cpu: string): string => (/\.(s?v|circ|xpr|xise)$/i.test(cpu) ? path.dirname(cpu) : cpu);

export const isFileOf = (cpu: string, file: string): boolean => file.startsWith(path.join(folderOfCpu(cpu), path.sep));

export function checksOnSave(cpu: string, { fileName }: vscode.TextDocument): boolean {
  const isWanted = vscode.workspace.getConfiguration("mipsLab", uriOf(cpu)).get("check.onSave") === true;
  return isWanted && /\.(s?vh?|h|inc)$/i.test(fileName) && !/\.circ$/i.test(cpu) && isFileOf(cpu, fileName);
}

/** As VS Code does before the tests that it starts itself. */
export async function saveFilesOf(cpu: string): Promise<void> {
  if (!vscode.workspace.getConfiguration("testing").get("saveBeforeTest", true)) return;
  const changed = vscode.workspace.textDocuments.filter(
    ({ isDirty, isUntitled, fileName }) => isDirty && !isUntitled && isFileOf(cpu, fileName),
  );
  await Promise.all(changed.map((document) => Promise.resolve(document.save())));
}
