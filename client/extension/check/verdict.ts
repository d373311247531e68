/** Tells the user how a check ended, and offers the next step. */
import * as vscode from "vscode";
import { sentences, t } from "../../../core/base/l10n";
import { singlesOut } from "../../../core/check/location";
import { wiringRemedy } from "../../../core/check/probe/wiring-hints";
import { summariseCheck } from "../../../core/check/report";
import type { Fault } from "../../../core/check/results";
import { BUILT_INS } from "../../../core/machine-file/built-ins";
import { describeCoverage } from "../../../core/testgen/coverage";
import { configurationFor } from "../debug/launch";
import { DEBUG_TYPE } from "../debug/live-cpu";
import { plain, reportingErrors } from "../notifications";
import type { Outcome } from "../../../host/check/job";
import { MACHINE_FILE_ENDING } from "../programs";
import type { Fixes } from "./fixes";
import { attributesFor, forEditor, settingNamedIn } from "./settings";

type Button = readonly [title: string, action: () => unknown];

function command(id: string, ...args: unknown[]): () => unknown {
  return () => vscode.commands.executeCommand(id, ...args);
}

const showProblems = (): Button => [t("Show Problems"), command("workbench.actions.view.problems")];

function notify(kind: "Information" | "Warning" | "Error", message: string, ...buttons: Button[]): void {
  void vscode.window[`show${kind}Message`](plain(message), ...buttons.map(([title]) => title)).then((answer) =>
    reportingErrors(() => buttons.find(([title]) => title === answer)?.[1]()),
  );
}

/** The debugger must not go on showing a fault beside the result of a newer check. */
export async function stopDebuggingFaultsIn(folder: string): Promise<void> {
  const running = vscode.debug.activeDebugSession;
  const log: unknown = running?.configuration.compareWith;
  if (running?.type === DEBUG_TYPE && typeof log === "string" && log.startsWith(folder))
    await vscode.debug.stopDebugging(running);
}

/** Opens the short program, stopped in the cycle that the CPU gets wrong. Verilog runs it itself, and a circuit leaves it to the model. */
export async function debugFault(cpu: string, { programFile, logFile, interruptAt, comparison }: Fault): Promise<void> {
  const running = vscode.debug.activeDebugSession;
  if (running?.type === DEBUG_TYPE && running.configuration.compareWith) await vscode.debug.stopDebugging(running);
  const hints = comparison.difference?.hints.map(forEditor);
  const configuration = {
    ...configurationFor(programFile),
    ...attributesFor(cpu),
    compareWith: logFile,
    interruptAt,
    hints,
  };
  await vscode.debug.startDebugging(undefined, configuration);
}

/** A check may run the workspace's Verilog in Icarus, where it can write files. */
export function requireTrust(): boolean {
  if (vscode.workspace.isTrusted) return true;
  notify("Warning", t("Checking a CPU runs its files in a simulator, so it needs a trusted workspace."), [
    t("Manage Workspace Trust"),
    command("workbench.trust.manage"),
  ]);
  return false;
}

export function tellNothingToDebug(): void {
  notify("Information", t("No test here fails, so there is nothing to debug."));
}

export function tellOutcome(cpu: vscode.TestItem, outcome: Outcome, fixes: Fixes): void {
  if (outcome.kind === "cancelled") return;
  if (outcome.kind === "failed") {
    const { message, diagnostics } = outcome;
    const setting = settingNamedIn(message);
    const buttons: Button[] = [];
    if (setting) buttons.push([t("Open Setting"), command("workbench.action.openSettings", setting)]);
    if (diagnostics.length > 0) buttons.push(showProblems());
    if (message.includes(wiringRemedy())) buttons.push([t("Correct the Wiring"), command("mipsLab.editWiring", cpu)]);
    if ([MACHINE_FILE_ENDING, ...Object.keys(BUILT_INS), "--machine"].some((name) => message.includes(name)))
      buttons.push([t("Choose Another Machine…"), command("mipsLab.checkAs", cpu)]);
    return notify("Error", forEditor(message), ...buttons);
  }
  const { result } = outcome;
  const summary = `${cpu.label}: ${summariseCheck(result, { saysBug: true })}`;
  const report: Button = [t("Show Report"), command("testing.showMostRecentOutput")];
  const problems: Button[] = result.suspects.length > 0 ? [showProblems()] : [];
  const fault = result.faults.at(0);
  const location = fault?.locations.at(0);
  if (fault && location) {
    const place = `${location.file}:${location.line}`;
    const first: Button = fault.fix
      ? [t("Preview the Fix"), () => fixes.showPreview(fault)]
      : [t("Show the Line"), () => fixes.showLine(fault)];
    const blame = singlesOut(fault.retest) ? t("Look at {0}.", place) : t("The first suspect is {0}.", place);
    return notify("Warning", sentences(summary, blame), first, [t("Debug"), () => debugFault(cpu.id, fault)], report);
  }
  if (fault) return notify("Warning", summary, [t("Debug"), () => debugFault(cpu.id, fault)], report, ...problems);
  const { untested, cycles, coverage, doubts, machineFile } = result;
  const save: Button[] = machineFile ? [[t("Save as Machine File…"), command("mipsLab.saveMachine", cpu)]] : [];
  const isDoubtful = cycles?.needlessStalls ?? doubts?.at(0) ?? untested?.conditions.at(0) ?? untested?.skipped.at(0);
  const covered = coverage ? describeCoverage(coverage).slice(0, 1) : [];
  notify(isDoubtful ? "Warning" : "Information", sentences(summary, ...covered), report, ...save, ...problems);
}
