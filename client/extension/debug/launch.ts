import * as vscode from "vscode";
import { t } from "../../../core/base/l10n";
import { resolveMachine } from "../../../core/machine-file/resolve";
import { isVerilogFile } from "../../../core/view/changed-files";
import type { LaunchAttributes } from "../../../core/view/protocol";
import type { Radix } from "../../../core/view/radix";
import { disk, path } from "../../../host/platform";
import type { LanguageServer } from "../language-server";
import { reportingErrors } from "../notifications";
import type { Pages } from "../pages/pages";
import { programFor, savedPathOf } from "../programs";
import { DEBUG_TYPE } from "./live-cpu";
import { watchSession } from "./tracker";
import { expressionOf } from "./watchpoints";
import type { System } from "../system";
import { uriOf } from "../uris";

type Configuration = vscode.DebugConfiguration & Partial<LaunchAttributes>;

/** Where the number format that was last chosen is kept. */
export const RADIX_KEY = "radix";

export function configurationFor(program: string): Configuration {
  return { type: DEBUG_TYPE, request: "launch", name: path.basename(program), program };
}

/** Breakpoints in other programs do not count: only in the program, in files that it names, and in the Verilog that runs it. */
function hasBreakpoint(program: vscode.TextDocument, cpu?: string): boolean {
  return vscode.debug.breakpoints.some((breakpoint) => {
    // A watchpoint may be left from any program.
    if (!breakpoint.enabled || expressionOf(breakpoint) !== undefined) return false;
    if (!(breakpoint instanceof vscode.SourceBreakpoint)) return true;
    const file = breakpoint.location.uri.fsPath;
    const folder = cpu && path.resolve(path.dirname(program.fileName), cpu);
    if (isVerilogFile(file))
      return folder !== undefined && (file === folder || file.startsWith(path.join(folder, path.sep)));
    return (
      file === program.fileName ||
      program
        .getText()
        .toLowerCase()
        .includes(`${path.basename(file).toLowerCase()}"`)
    );
  });
}

function wantsPanel(): boolean {
  return vscode.workspace.getConfiguration("mipsLab").get("panel.openOnDebug", true);
}

/** What suits the machine, for the attributes that the user has left out. */
async function defaultsFor(given: Configuration & LaunchAttributes, server: LanguageServer): Promise<object> {
  const program = await vscode.workspace.openTextDocument(uriOf(given.program));
  const machine = given.machine ?? (await server.machineOf(program)).name;
  const { traits } = resolveMachine(machine, program.fileName, disk.files());
  return {
    // A lab CPU's program is over at once, so with no breakpoint there would be nothing to see.
    stopOnEntry:
      (traits.isLabCpu || Boolean(given.cpu)) &&
      !given.noDebug &&
      !given.compareWith &&
      !hasBreakpoint(program, given.cpu),
    // The Debug Console takes a third of the panel's height, so it waits until the program prints or reads.
    internalConsoleOptions: given.writeLog || (given.noDebug && !wantsPanel()) ? "openOnSessionStart" : "neverOpen",
  };
}

/** The settings as the language server reads them, so that F5 runs the machine that the editor shows. */
export function settingsFor(program: string): Pick<LaunchAttributes, "defaultMachine" | "defaultOptions"> {
  const uri = uriOf(program);
  const settings = vscode.workspace.getConfiguration("mipsLab", uri);
  const written = settings.get("machine");
  const name = typeof written === "string" ? written.trim() : "";
  const folder = vscode.workspace.getWorkspaceFolder(uri) ?? vscode.workspace.workspaceFolders?.[0];
  const defaultMachine = folder && /\.json$/i.test(name) ? path.resolve(folder.uri.fsPath, name) : name;
  return { defaultMachine, defaultOptions: settings.get("options") };
}

/** What a launch names. It may be outside the workspace. */
function filesOf({ program, inputFile, cpu, otherFiles }: LaunchAttributes): string[] {
  const names = [program, inputFile, cpu, otherFiles].flat().filter((name) => typeof name === "string");
  return names.map((name) => path.resolve(path.dirname(program), name));
}

function configurationProvider(server: LanguageServer, memory: vscode.Memento): vscode.DebugConfigurationProvider {
  return {
    resolveDebugConfiguration: (_folder, configuration: Configuration) =>
      reportingErrors(async () => {
        if (configuration.program) return configuration;
        const program = await savedPathOf(await programFor(undefined));
        return program === undefined ? undefined : { ...configurationFor(program), ...configuration, program };
      }),

    async resolveDebugConfigurationWithSubstitutedVariables(folder, given: Configuration) {
      const program = path.resolve(folder?.uri.fsPath ?? "", given.program ?? "");
      await disk.refresh(filesOf({ ...given, program }));
      // If the file or its machine is bad, the adapter says so.
      const defaults = await defaultsFor({ ...given, program }, server).catch(() => ({}));
      const radix = memory.get<Radix>(RADIX_KEY);
      return {
        ...settingsFor(program),
        radix,
        stopAtEnd: !given.noDebug,
        showsDialogs: true,
        ...defaults,
        ...given,
        program,
      };
    },
  };
}

export function registerDebugger(
  system: System,
  server: LanguageServer,
  pages: Pages,
  memory: vscode.Memento,
): vscode.Disposable {
  const { debug, DebugConfigurationProviderTriggerKind } = vscode;
  return vscode.Disposable.from(
    debug.registerDebugConfigurationProvider(DEBUG_TYPE, configurationProvider(server, memory)),
    debug.registerDebugConfigurationProvider(
      DEBUG_TYPE,
      {
        provideDebugConfigurations: () => [{ ...configurationFor("${file}"), name: t("Debug the open MIPS program") }],
      },
      DebugConfigurationProviderTriggerKind.Dynamic,
    ),
    debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
      createDebugAdapterTracker: watchSession,
    }),
    debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
      async createDebugAdapterDescriptor({ configuration }) {
        // Before the adapter starts, so that the editor's columns are settled when the first stop shows its line.
        if (configuration.compareWith || configuration.cpu) await pages.show("cpu", "cpu");
        else if (wantsPanel() && configuration.noDebug) await pages.show("cpu", "registers");
        else if (wantsPanel()) await pages.showOnLaunch();
        return system.createAdapter();
      },
    }),
  );
}
