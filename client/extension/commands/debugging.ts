import * as vscode from "vscode";
import { msg, t } from "../../../core/base/l10n";
import type { LaunchAttributes } from "../../../core/view/protocol";
import type { Radix } from "../../../core/view/radix";
import { shownCycle } from "../../../core/view/shown-cycle";
import { disk, path } from "../../../host/platform";
import { parseCycle } from "../../cycle";
import { chooseCpu } from "../check/choices";
import { attributesFor } from "../check/settings";
import { configurationFor, RADIX_KEY } from "../debug/launch";
import type { LiveCpu } from "../debug/live-cpu";
import { programFor, savedPathOf } from "../programs";
import { visibleFolderOf } from "../save";
import { uriOf } from "../uris";

const LAST_CPU_KEY = "debuggedCpu";

async function launch(program: string, attributes: Partial<LaunchAttributes>): Promise<void> {
  const folder = vscode.workspace.getWorkspaceFolder(uriOf(program));
  const { noDebug } = attributes;
  await vscode.debug.startDebugging(folder, { ...configurationFor(program), ...attributes }, { noDebug });
}

export async function start(target: unknown, noDebug: boolean): Promise<void> {
  const program = await savedPathOf(await programFor(target));
  if (program) await launch(program, { noDebug });
}

/** The waveforms and logs in a folder, newest first: the one just simulated is the likeliest. */
function observationsIn(folder: string): string[] {
  return disk
    .list(folder)
    .filter(({ name }) => /\.(vcd|log|txt|out)$/i.test(name))
    .map(({ name }) => path.join(folder, name))
    .map((file) => ({ file, time: disk.stampOf(file)?.modified ?? 0 }))
    .sort((a, b) => b.time - a.time)
    .map(({ file }) => file);
}

async function chooseObservation(folder: string, last: string | undefined): Promise<string | undefined> {
  const title = t("The waveform (VCD) or write log of your CPU");
  await disk.refresh([folder]);
  const files = [...new Set([...(last ? [last] : []), ...observationsIn(folder)])];
  if (files.length > 0) {
    const items = files.map((file) => ({
      label: path.basename(file),
      description: file === last ? t("used last time") : undefined,
      file,
    }));
    const browse = { label: t("Another file…"), iconPath: new vscode.ThemeIcon("folder-opened"), file: undefined };
    const choice = await vscode.window.showQuickPick([...items, browse], { title });
    if (choice !== browse) return choice?.file;
  }
  return (await vscode.window.showOpenDialog({ title, defaultUri: uriOf(folder) }))?.[0].fsPath;
}

export async function compare(target: unknown, memory: vscode.Memento): Promise<void> {
  const program = await savedPathOf(await programFor(target));
  if (!program) return;
  const key = `compareWith:${program}`;
  const compareWith = await chooseObservation(visibleFolderOf(program), memory.get(key));
  if (!compareWith) return;
  await memory.update(key, compareWith);
  // Someone who compares again has just changed their CPU, and is done with the last run.
  const running = vscode.debug.activeDebugSession;
  if (running?.configuration.program === program) await vscode.debug.stopDebugging(running);
  await launch(program, { compareWith });
}

export async function debugOnCpu(target: unknown, context: vscode.ExtensionContext): Promise<void> {
  const program = await savedPathOf(await programFor(target));
  if (!program) return;
  const last = context.workspaceState.get<string>(LAST_CPU_KEY);
  const cpu = await chooseCpu(last !== undefined && disk.stampOf(last) ? [last] : [], true);
  if (cpu === undefined) return;
  await context.workspaceState.update(LAST_CPU_KEY, cpu);
  const running = vscode.debug.activeDebugSession;
  if (running?.configuration.program === program) await vscode.debug.stopDebugging(running);
  await launch(program, attributesFor(cpu));
}

/** From a variable's menu it is that variable; from the editor's, the name under the cursor; otherwise it asks. */
export async function why(target: unknown, cpu: LiveCpu): Promise<void> {
  const { variable } = (target ?? {}) as { variable?: { name: string; evaluateName?: string } };
  const editor = vscode.window.activeTextEditor;
  const range = editor?.document.getWordRangeAtPosition(editor.selection.active, /[\w$]+/);
  const underCursor = range && editor?.document.getText(range);
  const source =
    range && editor && !variable ? { path: editor.document.fileName, line: range.start.line + 1 } : undefined;
  const expression =
    variable?.evaluateName ??
    variable?.name ??
    (target instanceof vscode.Uri ? underCursor : undefined) ??
    (await vscode.window.showInputBox({
      title: t("Why this value?"),
      prompt: t("A signal, a register or a word, such as cpu.GRF.WD or $t0. Leave it empty for the first difference."),
      value: underCursor,
    }));
  if (expression !== undefined) await cpu.request("mips-lab/why", { expression, source });
}

export async function goToCycle(cpu: LiveCpu): Promise<void> {
  const { snapshot } = cpu.state;
  const answer = await vscode.window.showInputBox({
    title: t("Go to cycle"),
    value: snapshot && `${shownCycle(snapshot)}`,
    validateInput: (text) => (parseCycle(text) ? undefined : t("Type a whole number. The first cycle is 1.")),
  });
  const cycle = parseCycle(answer ?? "");
  if (cycle) await cpu.request("mips-lab/goToCycle", { cycle });
}

/** From a variable's menu it is that variable; from the editor's, the register under the cursor; otherwise it asks. */
export async function lastWriter(target: unknown, cpu: LiveCpu): Promise<void> {
  const { variable } = (target ?? {}) as { variable?: { name: string; evaluateName?: string } };
  const editor = vscode.window.activeTextEditor;
  const range = editor?.document.getWordRangeAtPosition(editor.selection.active, /\$\w+/);
  const underCursor = range && editor?.document.getText(range);
  const expression =
    variable?.evaluateName ??
    variable?.name ??
    (target instanceof vscode.Uri ? underCursor : undefined) ??
    (await vscode.window.showInputBox({
      title: t("Who last wrote this?"),
      prompt: t("A register or a word of memory, such as $t0 or mem32[0x10]"),
      value: underCursor,
    }));
  if (expression) await cpu.request("mips-lab/lastWriter", { expression });
}

const RADIXES: readonly { radix: Radix; name: string; description: string }[] = [
  { radix: "hex", name: msg("Hexadecimal"), description: "0xfffffffe" },
  { radix: "signed", name: msg("Signed decimal"), description: "-2" },
  { radix: "unsigned", name: msg("Unsigned decimal"), description: "4294967294" },
  { radix: "binary", name: msg("Binary"), description: "1111 … 1110" },
];

export async function chooseNumberFormat(cpu: LiveCpu, memory: vscode.Memento): Promise<void> {
  const items = RADIXES.map((entry) => ({ ...entry, label: t(entry.name) }));
  const choice = await vscode.window.showQuickPick(items, { title: t("Number format of registers and memory") });
  if (!choice) return;
  await memory.update(RADIX_KEY, choice.radix);
  await cpu.request("mips-lab/setRadix", { radix: choice.radix });
}
