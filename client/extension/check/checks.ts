/** "Check My CPU": the CPUs in the Testing view, and their runs. */
import * as vscode from "vscode";
import { hashOf, hex } from "../../../core/base/bits";
import { t } from "../../../core/base/l10n";
import type { Fault } from "../../../core/check/results";
import type { Outcome } from "../../../host/check/job";
import { disk, path } from "../../../host/platform";
import type { LanguageServer } from "../language-server";
import { reportingErrors } from "../notifications";
import { chooseCpu, chooseMachineOf, impliedMachine } from "./choices";
import { CpuTests } from "./cpu-tests";
import { Fixes } from "./fixes";
import { editWiring, saveFoundMachine } from "./found-files";
import { Marks } from "./marks";
import { runJob } from "./run-job";
import { checksOnSave, isFileOf, saveFilesOf, settingsFor, workspaceFolderOf } from "./settings";
import { debugFault, requireTrust, stopDebuggingFaultsIn, tellNothingToDebug, tellOutcome } from "./verdict";

/** Where the workspace keeps each CPU that has been checked, with the machine if the user chose it. */
const CPUS_KEY = "checkedCpus";
/** Several files are often saved at once, and need only one check. */
const SAVE_ALL_MILLISECONDS = 300;
type Remembered = Record<string, { readonly machine?: string; readonly isChosen: boolean } | undefined>;

/** `target` is a file from the Explorer, or an item of the Testing view. */
function pathOf(target: unknown): string | undefined {
  if (target instanceof vscode.Uri) return target.fsPath;
  const item = target as Partial<vscode.TestItem> | undefined;
  return item?.parent ? pathOf(item.parent) : item?.id;
}

export class Checks implements vscode.Disposable {
  /** Made with the first CPU, so that those who only write assembly get no Testing view. */
  private testing: { controller: vscode.TestController; profile: vscode.TestRunProfile } | undefined;
  private readonly cpus = new Map<string, CpuTests>();
  private readonly running = new Map<string, { stopper: AbortController; ended: Promise<unknown> }>();
  private readonly marks = new Marks();
  private readonly fixes = new Fixes(this.marks);
  private readonly saves = vscode.workspace.onDidSaveTextDocument((document) => this.saved(document));
  private lastChecked: string | undefined;
  private afterSaves: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly checker: string,
  ) {
    for (const [cpu, entry] of Object.entries(this.remembered)) if (entry) this.testsOf(cpu, entry.machine);
  }

  /** With `asksMachine`, it asks even if the machine is known. */
  async check(target: unknown, asksMachine = false): Promise<void> {
    if (!requireTrust()) return;
    const cpu = pathOf(target) ?? (await chooseCpu([...this.cpus.keys()]));
    if (cpu === undefined) return;
    const last = this.remembered[cpu];
    const choice = asksMachine ? await chooseMachineOf(cpu) : last?.isChosen ? last : { machine: impliedMachine(cpu) };
    if (choice === undefined) return;
    const [{ machine }, isChosen] = [choice, asksMachine || last?.isChosen === true];
    await this.context.workspaceState.update(CPUS_KEY, { ...this.remembered, [cpu]: { machine, isChosen } });
    await saveFilesOf(cpu);
    const { root } = this.testsOf(cpu, machine);
    await vscode.commands.executeCommand("workbench.view.testing.focus");
    await this.run(new vscode.TestRunRequest([root], undefined, this.testing?.profile), true);
  }

  /** The CPU of the open file, or else the last one. The cursor stays where it is. */
  async checkAgain(): Promise<void> {
    const file = vscode.window.activeTextEditor?.document.fileName ?? "";
    const cpus = [this.lastChecked ?? "", ...this.cpus.keys()].filter((cpu) => this.cpus.has(cpu));
    const cpu = cpus.find((one) => isFileOf(one, file)) ?? cpus.at(0);
    if (cpu === undefined) return this.check(undefined);
    await saveFilesOf(cpu);
    await this.runQuietly(cpu);
  }

  async saveMachine(target: unknown, server: LanguageServer): Promise<void> {
    const cpu = pathOf(target) ?? "";
    await saveFoundMachine(cpu, this.cpus.get(cpu)?.keptIn, server);
  }

  async editWiring(target: unknown): Promise<void> {
    const cpu = pathOf(target) ?? "";
    await editWiring(cpu, this.cpus.get(cpu)?.keptIn);
  }

  async forget(target: unknown): Promise<void> {
    const cpu = pathOf(target) ?? "";
    await this.stop(cpu);
    this.cpus.get(cpu)?.dispose();
    this.cpus.delete(cpu);
    await this.context.workspaceState.update(CPUS_KEY, { ...this.remembered, [cpu]: undefined });
    await disk.remove(this.storageOf(cpu));
  }

  dispose(): void {
    clearTimeout(this.afterSaves);
    for (const { stopper } of this.running.values()) stopper.abort();
    for (const tests of this.cpus.values()) tests.dispose();
    this.testing?.controller.dispose();
    for (const one of [this.saves, this.fixes, this.marks]) one.dispose();
  }

  private saved(document: vscode.TextDocument): void {
    const cpu = [...this.cpus.keys()].find((one) => checksOnSave(one, document));
    if (cpu === undefined || !vscode.workspace.isTrusted) return;
    clearTimeout(this.afterSaves);
    this.afterSaves = setTimeout(() => void reportingErrors(() => this.runQuietly(cpu)), SAVE_ALL_MILLISECONDS);
  }

  private async runQuietly(cpu: string): Promise<void> {
    const root = this.cpus.get(cpu)?.root;
    if (root) await this.run(new vscode.TestRunRequest([root], undefined, this.testing?.profile, false, true));
  }

  private get remembered(): Remembered {
    return this.context.workspaceState.get<Remembered>(CPUS_KEY, {});
  }

  private startTesting(): NonNullable<Checks["testing"]> {
    const controller = vscode.tests.createTestController("mipsLab", "MIPS Lab");
    const { Run, Debug } = vscode.TestRunProfileKind;
    const profile = controller.createRunProfile(t("Check"), Run, async (request) => {
      await reportingErrors(() => this.run(request));
    });
    controller.createRunProfile(t("Debug"), Debug, (request) => reportingErrors(() => this.debug(request)));
    return { controller, profile };
  }

  private testsOf(cpu: string, machine: string | undefined): CpuTests {
    const known = this.cpus.get(cpu);
    if (known && known.machine === machine) return known;
    this.running.get(cpu)?.stopper.abort();
    known?.dispose();
    this.testing ??= this.startTesting();
    const tests = new CpuTests(this.testing.controller, cpu, machine, this.marks);
    void vscode.commands.executeCommand("setContext", "mipsLab.hasCpu", true);
    this.cpus.set(cpu, tests);
    return tests;
  }

  /** One test that is run again speaks for itself in the view, so only a whole check ends in a notification. */
  private async run(asked: vscode.TestRunRequest, reveals = false): Promise<Outcome[]> {
    if (!this.testing || !requireTrust()) return [];
    const owed = [...this.cpus.values()].flatMap((tests) => tests.owedWith(tests.idsIn(asked)));
    // A run that is asked for takes the place of the one that its own saving would start.
    clearTimeout(this.afterSaves);
    const { include, exclude, profile } = asked;
    const request =
      include && owed.length > 0 ? new vscode.TestRunRequest([...include, ...owed], exclude, profile) : asked;
    const run = this.testing.controller.createTestRun(request, undefined, false);
    const outcomes: Outcome[] = [];
    try {
      for (const tests of [...this.cpus.values()]) {
        const only = tests.idsIn(request);
        if (only?.length === 0 || run.token.isCancellationRequested) continue;
        const outcome = await this.runAlone(tests, run, only);
        outcomes.push(outcome);
        if (!only || outcome.kind === "failed") tellOutcome(tests.root, outcome, this.fixes);
        if (!reveals || outcome.kind !== "checked") continue;
        tests.reveal();
        for (const fault of outcome.result.faults.slice(0, 1)) await this.fixes.showLine(fault);
      }
    } finally {
      run.end();
    }
    return outcomes;
  }

  /** A new run of a CPU takes the place of one that is still going. */
  private async runAlone(tests: CpuTests, run: vscode.TestRun, only: string[] | undefined): Promise<Outcome> {
    const { cpu, machine } = tests;
    this.lastChecked = cpu;
    const stopper = new AbortController();
    const listener = run.token.onCancellationRequested(() => stopper.abort());
    const outcome = this.stop(cpu).then(async () => {
      await stopDebuggingFaultsIn(this.storageOf(cpu));
      const keep = (tests.keptIn = await this.newFolderFor(tests));
      const job = { ...settingsFor(cpu), path: cpu, machine, only, keep, locale: vscode.env.language };
      return tests.show(run, only, (onEvent) =>
        runJob(this.checker, workspaceFolderOf(cpu), job, stopper.signal, onEvent),
      );
    });
    this.running.set(cpu, { stopper, ended: outcome.catch(() => undefined) });
    return outcome.finally(() => void listener.dispose());
  }

  private async stop(cpu: string): Promise<void> {
    const last = this.running.get(cpu);
    last?.stopper.abort();
    await last?.ended;
  }

  /** A test that is not known to fail is run first. */
  private async debug(request: vscode.TestRunRequest): Promise<void> {
    const firstFault = (): Fault | undefined =>
      [...this.cpus.values()].map((tests) => tests.firstFault(tests.idsIn(request))).find(Boolean);
    const outcomes = firstFault() ? [] : await this.run(request);
    const fault = firstFault();
    const owner = [...this.cpus.values()].find((tests) => tests.firstFault(tests.idsIn(request)));
    if (fault && owner) await debugFault(owner.cpu, fault);
    else if (outcomes.length > 0 && outcomes.every(({ kind }) => kind === "checked")) tellNothingToDebug();
  }

  private storageOf(cpu: string): string {
    const { storageUri, globalStorageUri } = this.context;
    return path.join((storageUri ?? globalStorageUri).fsPath, "checks", hex(hashOf(cpu)));
  }

  /** Each run keeps its files apart, since a test that is not run again still needs those of its last run. */
  private async newFolderFor(tests: CpuTests): Promise<string> {
    const storage = this.storageOf(tests.cpu);
    await disk.refresh([storage, tests.cpu]);
    disk.makeFolder(storage);
    const inUse = [
      ...[...tests.faults.values()].map(({ logFile }) => logFile),
      ...vscode.workspace.textDocuments.map(({ fileName }) => fileName),
    ].map((file) => path.basename(path.dirname(file)));
    for (const { name } of disk.list(storage))
      if (!inUse.includes(name))
        // On Windows, a waveform that is open in a viewer cannot be removed.
        await disk.remove(path.join(storage, name)).catch(() => undefined);
    return disk.makeUniqueFolder(path.join(storage, "run-"));
  }
}
