import * as vscode from "vscode";
import { ASSEMBLY_LANGUAGES } from "../programs";
import { DEBUG_TYPE, type LiveCpu } from "./live-cpu";
import { registersIn } from "./registers-in";

/** Only the stopped line gets values: beside an earlier one, today's value would pass for what that line saw. */
export function showInlineValues(cpu: LiveCpu): vscode.Disposable {
  return vscode.languages.registerInlineValuesProvider(ASSEMBLY_LANGUAGES, {
    provideInlineValues(document, _visible, { stoppedLocation }) {
      if (vscode.debug.activeDebugSession?.type !== DEBUG_TYPE) return [];
      // After an edit, that line may hold another instruction.
      if (cpu.state.snapshot?.files?.some(({ hasChanged }) => hasChanged)) return [];
      const { text, range } = document.lineAt(stoppedLocation.start.line);
      return registersIn(text).map((register) => new vscode.InlineValueEvaluatableExpression(range, register));
    },
  });
}
