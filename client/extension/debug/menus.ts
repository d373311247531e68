import * as vscode from "vscode";
import type { LiveCpu } from "./live-cpu";

/** The menus offer a command only for a CPU that has a use for it. */
export function tellMenusAboutCpu(cpu: LiveCpu): vscode.Disposable {
  const told = new Map<string, boolean>();
  const tell = (key: string, value: boolean): void => {
    if (told.get(key) !== value) void vscode.commands.executeCommand("setContext", key, value);
    told.set(key, value);
  };
  return cpu.onDidChange(({ snapshot }) => {
    tell("mipsLab.isOwnCpu", snapshot?.ownCpu !== undefined);
    tell("mipsLab.isCompared", (snapshot?.ownCpu ?? snapshot?.verdict) !== undefined);
    tell("mipsLab.hasInterrupts", snapshot?.hasInterrupts === true);
  });
}
