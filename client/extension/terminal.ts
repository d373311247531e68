/** Puts `mips-lab` on the PATH of the editor's terminals. It runs on the editor's own Node, since students have none. */
import * as vscode from "vscode";
import { t } from "../../core/base/l10n";
import { disk, path, platform } from "../../host/platform";

const SETTING = "mipsLab.terminal.addToPath";

export function offerCommandLine(context: vscode.ExtensionContext): vscode.Disposable {
  const variables = context.environmentVariableCollection;
  const launchers = context.asAbsolutePath(path.join("media", "terminal"));

  function update(): void {
    if (!vscode.workspace.getConfiguration().get(SETTING, true)) return variables.clear();
    variables.description = t("Adds the command mips-lab.");
    // Last on the PATH, so that a copy which the user installed comes first.
    variables.append("PATH", path.delimiter + launchers);
    // Paths go in variables, not in the launchers: cmd.exe would misread a Chinese user name in a batch file.
    variables.replace("MIPS_LAB_NODE", platform.programs.runtime);
    variables.replace("MIPS_LAB_CLI", context.asAbsolutePath(path.join("dist", "cli.js")));
  }

  // A .vsix that was packed on Windows has no file modes. Where the folder is read-only, the mode stays as it was packed.
  disk.makeExecutable(path.join(launchers, "mips-lab")).catch(() => undefined);
  update();
  return vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(SETTING) && update());
}
