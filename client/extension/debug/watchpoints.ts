/** The panel's watchpoints are breakpoints of the editor, which lists them and keeps them from run to run. */
import * as vscode from "vscode";
import { watchedBy, watchpointName } from "../../../core/view/watchpoints";

export function expressionOf(breakpoint: vscode.Breakpoint): string | undefined {
  return breakpoint instanceof vscode.FunctionBreakpoint ? watchedBy(breakpoint.functionName) : undefined;
}

export function watchedExpressions(): string[] {
  return vscode.debug.breakpoints.flatMap((breakpoint) => (breakpoint.enabled && expressionOf(breakpoint)) || []);
}

export function setWatchpoint(expression: string, on: boolean): void {
  vscode.debug.removeBreakpoints(vscode.debug.breakpoints.filter((other) => expressionOf(other) === expression));
  if (on) vscode.debug.addBreakpoints([new vscode.FunctionBreakpoint(watchpointName(expression))]);
}
