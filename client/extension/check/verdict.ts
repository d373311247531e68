/** Tells the user how a check ended, and offers the next step. */
import * as vscode from "vscode";
import { sentences, t } from "../../../core/base/l10n";
import { summariseCheck } from "../../../core/check/report";
import type { Fault } from "../../../core/check/results";
import { describeCoverage } from "../../../core/testgen/coverage";
import { configurationFor } from "../debug/launch";
import { DEBUG_TYPE } from "../debug/live-cpu";
import { plain, reportingErrors } from "../notifications";
import type { Outcome } from "../../../host/check/job";
import { forEditor, settingNamedIn } from "./settings";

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

/** Opens the short program, stopped in the cycle that the CPU gets wrong. */
export async function debugFault({ programFile, logFile, interruptAt }: Fault): Promise<void> {
  const running = vscode.debug.activeDebugSession;
  if (running?.type === DEBUG_TYPE && running.configuration.compareWith) await vscode.debug.stopDebugging(running);
  const configuration = { ...configurationFor(programFile), compareWith: logFile, interruptAt };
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

export function tellOutcome(cpu: vscode.TestItem, outcome: Outcome): void {
  if (outcome.kind === "cancelled") return;
  if (outcome.kind === "failed") {
    const { message, diagnostics } = outcome;
    const setting = settingNamedIn(message);
    const next: Button = setting
      ? [t("Open Setting"), command("workbench.action.openSettings", setting)]
      : diagnostics.length > 0
        ? showProblems()
        : [t("Choose Another Machine…"), command("mipsLab.checkAs", cpu)];
    return notify("Error", forEditor(message), next);
  }
  const { result } = outcome;
  const summary = `${cpu.label}: ${summariseCheck(result)}`;
  const report: Button = [t("Show Report"), command("testing.showMostRecentOutput")];
  const problems: Button[] = result.suspects.length > 0 ? [showProblems()] : [];
  const fault = result.faults.at(0);
  if (fault) return notify("Warning", summary, [t("Debug"), () => debugFault(fault)], report, ...problems);
  const skipped = result.tests.filter((test) => test.outcome === "skipped").length;
  const covered = result.coverage ? describeCoverage(result.coverage).slice(0, 1) : [];
  const gaps = skipped > 0 ? [t("Tests skipped: {0}.", skipped)] : [];
  notify("Information", sentences(summary, ...gaps, ...covered), report, ...problems);
}
