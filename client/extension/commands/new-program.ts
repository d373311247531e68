import * as vscode from "vscode";
import { resolveMachine } from "../../../core/machine-file/resolve";
import { disk, path } from "../../../host/platform";
import { applyEditSafely } from "../edits";
import { folderOf } from "../save";
import { isTemplate, programTemplate } from "./program-template";

/** It names no machine, so it runs on that of the setting until the user chooses another. */
export async function newProgram(): Promise<void> {
  const written = vscode.workspace.getConfiguration("mipsLab").get("machine");
  const name = (typeof written === "string" && written.trim()) || "mips32";
  const machine = resolveMachine(name, path.join(folderOf(""), "program.asm"), disk.files());
  const document = await vscode.workspace.openTextDocument({ language: "mips-lab", content: programTemplate(machine) });
  await vscode.window.showTextDocument(document, vscode.ViewColumn.One);
}

/** A new program prints, which a lab CPU cannot. Until the user has changed it, it follows the machine that it names. */
export async function refitTemplate(program: vscode.TextDocument, name: string): Promise<void> {
  const belowMachineLine = new vscode.Range(1, 0, program.lineCount, 0);
  if (!isTemplate(program.getText(belowMachineLine))) return;
  const machine = resolveMachine(name, program.fileName, disk.files());
  const edit = new vscode.WorkspaceEdit();
  edit.replace(program.uri, belowMachineLine, programTemplate(machine));
  await applyEditSafely(edit);
}
