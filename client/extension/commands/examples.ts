import * as vscode from "vscode";
import { InputError } from "../../../core/base/diagnostics";
import { t } from "../../../core/base/l10n";
import { disk, path, platform } from "../../../host/platform";
import { showDocument } from "../programs";
import { builtInChoices, choose, group } from "./machines";
import { uriOf } from "../uris";

const VERILOG_EXAMPLE = "verilog";

/** A copy that is already there stays, with the user's edits. */
async function copyOnce(source: string, folder: string): Promise<string> {
  const copy = path.join(folder, path.basename(source));
  await disk.refresh([copy]);
  if (disk.kindOf(copy)) return copy;
  disk.makeFolder(folder);
  disk.writeBytes(copy, disk.readBytes(source));
  await disk.flush();
  return copy;
}

/** It goes into the workspace, where the Explorer offers Check My CPU and the terminal can reach it. */
export async function copyVerilogExample(): Promise<string> {
  const source = platform.resourcePath(path.join("examples", VERILOG_EXAMPLE));
  const workspace = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
  if (workspace === undefined)
    throw new InputError(t("The example CPU is copied into your folder. Open one first, with File: Open Folder…."));
  const folder = path.join(workspace, "example-cpu");
  for (const { name } of disk.list(source)) await copyOnce(path.join(source, name), folder);
  return folder;
}

/** A program is copied to the extension's own storage, so that it adds nothing to the user's workspace. */
export async function openExample(context: vscode.ExtensionContext): Promise<void> {
  const example = await choose(t("Open the example for a machine"), [
    ...builtInChoices(),
    ...group(t("More examples"), [
      { label: VERILOG_EXAMPLE, description: t("A small CPU in Verilog, to try Check My CPU") },
      { label: "bricks", description: t("A game for the bitmap display and the keyboard") },
      { label: "cache", description: t("An exercise on caches") },
    ]),
  ]);
  if (!example) return;
  const source = platform.resourcePath(path.join("examples", `${example.label}.asm`));
  const copy =
    example.label === VERILOG_EXAMPLE
      ? path.join(await copyVerilogExample(), "cpu.v")
      : await copyOnce(source, path.join(context.globalStorageUri.fsPath, "examples"));
  await showDocument(uriOf(copy));
}
