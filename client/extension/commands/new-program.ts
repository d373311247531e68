import * as path from "node:path";
import * as vscode from "vscode";
import { resolveMachine } from "../../../core/machine-file/resolve";
import { diskFiles } from "../../../host/files";
import { folderOf } from "../save";
import { programTemplate } from "./program-template";

/** It names no machine, so it runs on that of the setting until the user chooses another. */
export async function newProgram(): Promise<void> {
  const written = vscode.workspace.getConfiguration("mipsLab").get("machine");
  const name = (typeof written === "string" && written.trim()) || "mips32";
  const machine = resolveMachine(name, path.join(folderOf(""), "program.asm"), diskFiles());
  const document = await vscode.workspace.openTextDocument({ language: "mips-lab", content: programTemplate(machine) });
  await vscode.window.showTextDocument(document, vscode.ViewColumn.One);
}
