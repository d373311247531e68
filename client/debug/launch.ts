import type { DebugProtocol } from "@vscode/debugprotocol";
import * as path from "node:path";
import * as vscode from "vscode";
import { t } from "../../core/l10n";
import { resolveMachine } from "../../core/machines/resolve";
import type { LaunchAttributes } from "../../core/view/protocol";
import { diskFiles } from "../../host/files";
import { reportingErrors } from "../notifications";
import type { LanguageServer } from "../language-server";
import type { Pages } from "../pages/pages";
import { openDocuments, programFor, savedPathOf } from "../programs";
import { DEBUG_TYPE } from "./live-cpu";

type Configuration = vscode.DebugConfiguration & Partial<LaunchAttributes>;

export function configurationFor(program: string): Configuration {
  return { type: DEBUG_TYPE, request: "launch", name: path.basename(program), program };
}

/** Breakpoints in other people's files do not count: only in the program, and in files that it names. */
function hasBreakpoint(program: vscode.TextDocument): boolean {
  return vscode.debug.breakpoints.some((breakpoint) => {
    if (!breakpoint.enabled) return false;
    if (!(breakpoint instanceof vscode.SourceBreakpoint)) return true;
    const file = breakpoint.location.uri.fsPath;
    return file === program.fileName || program.getText().includes(`${path.basename(file)}"`);
  });
}

/** A lab CPU's program prints nothing and is over at once, so with no breakpoint there would be nothing to see. */
async function stopsOnEntry(configuration: Configuration & LaunchAttributes, server: LanguageServer): Promise<boolean> {
  if (configuration.noDebug || configuration.compareWith) return false;
  try {
    const program = await vscode.workspace.openTextDocument(configuration.program);
    if (hasBreakpoint(program)) return false;
    const machine = configuration.machine ?? (await server.machineOf(program)).name;
    return resolveMachine(machine, program.fileName, diskFiles()).course !== "mars";
  } catch {
    // The adapter says what is wrong with the file or the machine.
    return false;
  }
}

function configurationProvider(server: LanguageServer): vscode.DebugConfigurationProvider {
  return {
    resolveDebugConfiguration: (_folder, configuration: Configuration) =>
      reportingErrors(async () => {
        if (configuration.program) return configuration;
        const program = await savedPathOf(await programFor(undefined));
        return program === undefined ? undefined : { ...configurationFor(program), ...configuration, program };
      }),

    async resolveDebugConfigurationWithSubstitutedVariables(folder, given: Configuration) {
      const absolute = (file?: string): string | undefined => file && path.resolve(folder?.uri.fsPath ?? "", file);
      const program = absolute(given.program) ?? "";
      const files = { program, inputFile: absolute(given.inputFile), compareWith: absolute(given.compareWith) };
      const configuration = {
        defaultMachine: vscode.workspace.getConfiguration("mipsLab", vscode.Uri.file(program)).get<string>("machine"),
        stopAtEnd: !given.noDebug,
        ...given,
        ...files,
      };
      return { ...configuration, stopOnEntry: given.stopOnEntry ?? (await stopsOnEntry(configuration, server)) };
    },
  };
}

/** The documents join each request as it leaves, because a restart reuses the configuration after the user's edits. */
function attachDocuments({ command, arguments: args }: DebugProtocol.Request): void {
  const attributes = (command === "restart" ? args?.arguments : command === "launch" && args) as LaunchAttributes;
  if (attributes) attributes.documents = openDocuments();
}

export function registerDebugger(adapter: string, server: LanguageServer, pages: Pages): vscode.Disposable {
  const { debug, DebugConfigurationProviderTriggerKind } = vscode;
  return vscode.Disposable.from(
    debug.registerDebugConfigurationProvider(DEBUG_TYPE, configurationProvider(server)),
    debug.registerDebugConfigurationProvider(
      DEBUG_TYPE,
      {
        provideDebugConfigurations: () => [{ ...configurationFor("${file}"), name: t("Debug the open MIPS program") }],
      },
      DebugConfigurationProviderTriggerKind.Dynamic,
    ),
    debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
      createDebugAdapterTracker: () => ({ onWillReceiveMessage: attachDocuments }),
    }),
    debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
      async createDebugAdapterDescriptor({ configuration }) {
        // Before the adapter starts, so that the editor's columns are settled when the first stop shows its line.
        const wantsPanel = vscode.workspace.getConfiguration("mipsLab").get("panel.openOnDebug");
        if (configuration.compareWith || (wantsPanel && !configuration.noDebug)) await pages.show("cpu");
        const env = { ELECTRON_RUN_AS_NODE: "1", MIPS_LAB_LOCALE: vscode.env.language };
        return new vscode.DebugAdapterExecutable(process.execPath, [adapter], { env });
      },
    }),
  );
}
