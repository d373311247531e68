/** The wires that the user pairs in the verdict card. They are remembered for each waveform file. */
import * as vscode from "vscode";
import type { LaunchAttributes } from "../../../core/view/protocol";
import { path } from "../../../host/platform";
import { reportingErrors } from "../notifications";
import { DEBUG_TYPE } from "./live-cpu";

/** Takes the new pairs, or nothing to forget them all, and compares again. It is not in the Command Palette. */
export const PAIR_WIRES = "mipsLab.pairWires";

type Pairs = Record<string, string>;
type Configuration = vscode.DebugConfiguration & Partial<LaunchAttributes>;

function keyOf({ program, compareWith }: Configuration): string | undefined {
  const isComparison = typeof program === "string" && typeof compareWith === "string";
  return isComparison ? `signals:${path.resolve(path.dirname(program), compareWith)}` : undefined;
}

async function pairWires(memory: vscode.Memento, pairs: Pairs | undefined): Promise<void> {
  const session = vscode.debug.activeDebugSession;
  const key = session && keyOf(session.configuration);
  if (!session || !key) return;
  await memory.update(key, pairs && { ...memory.get<Pairs>(key), ...pairs });
  // Names with two underscores are the editor's own, and belong to the session that ends here.
  const attributes = Object.entries(session.configuration).filter(([name]) => !name.startsWith("__"));
  await vscode.debug.stopDebugging(session);
  await vscode.debug.startDebugging(session.workspaceFolder, Object.fromEntries(attributes) as Configuration);
}

/** After the debugger is registered, as that makes the program's path absolute. */
export function registerPairing(memory: vscode.Memento): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.commands.registerCommand(PAIR_WIRES, (pairs?: Pairs) => reportingErrors(() => pairWires(memory, pairs))),
    vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, {
      resolveDebugConfigurationWithSubstitutedVariables(_folder, configuration: Configuration) {
        const key = keyOf(configuration);
        return key ? { ...configuration, rememberedSignals: memory.get<Pairs>(key) } : configuration;
      },
    }),
  );
}
