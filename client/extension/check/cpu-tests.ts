/** One CPU in the Testing view: its tests by group, and what the last runs found. */
import * as vscode from "vscode";
import type { Diagnostic, Span } from "../../../core/base/diagnostics";
import { t } from "../../../core/base/l10n";
import { withoutFolderOf } from "../../../core/base/paths";
import { blameLines } from "../../../core/check/blame-report";
import { formatConclusion, formatFault, formatSummary } from "../../../core/check/report";
import type { CheckEvent, Fault, TestResult } from "../../../core/check/results";
import { formatComparison } from "../../../core/compare/report";
import { GROUP_TITLES, type TestName } from "../../../core/testgen/suite";
import type { Outcome } from "../../../host/check/job";
import { path } from "../../../host/platform";
import type { Marks } from "./marks";
import { forEditor } from "./settings";
import { uriOf } from "../uris";

/** The marks give the short version, so this report has everything. */
const STYLE = { isVerbose: true, isRelative: true, saysBug: true };

function failureOf(fault: Fault): vscode.TestMessage {
  const { comparison, programFile, title, locations } = fault;
  const { summary = title, instruction, hints = [] } = comparison.difference ?? {};
  // The first line is shown beside the instruction, and only a few more fit below it.
  const details = formatComparison({
    ...comparison,
    difference: comparison.difference && { ...comparison.difference, hints: [] },
  });
  const text = [
    summary,
    ...(locations.length > 0 ? ["", ...blameLines(fault, ({ file, line }) => `${file}:${line}`)] : []),
    ...hints.map((hint) => t("Hint: {0}", forEditor(hint))),
    "",
    details.replace(`\n\n${summary}`, ""),
  ];
  // The folder of a fault's files is the editor's own, and its long path would say nothing.
  const message = new vscode.TestMessage(withoutFolderOf(fault.logFile, text.join("\n")));
  const line = (instruction?.source?.line ?? 1) - 1;
  message.location = new vscode.Location(uriOf(programFile), new vscode.Position(line, 0));
  return message;
}

function locationOf({ file, line, column, endColumn }: Span): vscode.Location {
  const row = Math.max(0, line - 1);
  return new vscode.Location(uriOf(file), new vscode.Range(row, column - 1, row, endColumn - 1));
}

function problemOf({ severity, code, message, span, related = [] }: Diagnostic): [vscode.Uri, vscode.Diagnostic[]] {
  const { uri, range } = locationOf(span);
  const { Error, Warning } = vscode.DiagnosticSeverity;
  const problem = new vscode.Diagnostic(range, message, severity === "error" ? Error : Warning);
  const relatedInformation = related.map(
    (note) => new vscode.DiagnosticRelatedInformation(locationOf(note.span), note.message),
  );
  return [uri, [Object.assign(problem, { code, source: "MIPS Lab", relatedInformation })]];
}

export class CpuTests {
  readonly root: vscode.TestItem;
  /** By id, in the order in which they run. */
  private tests = new Map<string, vscode.TestItem>();
  /** By the id of each test that failed when it was last run. */
  readonly faults = new Map<string, Fault>();
  /** The ids of the tests that passed when they were last run. */
  private readonly passed = new Set<string>();
  /** The folder with the files of the last check. */
  keptIn: string | undefined;
  /** The machine, or what it was found to be. */
  private kind: string;
  private readonly problems = vscode.languages.createDiagnosticCollection();

  constructor(
    private readonly controller: vscode.TestController,
    readonly cpu: string,
    /** Without one, each check finds it. */
    readonly machine: string | undefined,
    private readonly marks: Marks,
  ) {
    const inWorkspace = vscode.workspace.asRelativePath(uriOf(cpu));
    this.root = controller.createTestItem(cpu, path.isAbsolute(inWorkspace) ? path.basename(cpu) : inWorkspace);
    this.root.description = this.kind = path.basename(machine ?? "");
    controller.items.add(this.root);
  }

  /** The ids of the tests that a request asks for; undefined for all, even those that are not yet known. */
  idsIn({ include, exclude = [] }: vscode.TestRunRequest): string[] | undefined {
    const isUnder = (item: vscode.TestItem | undefined, others: readonly vscode.TestItem[]): boolean =>
      item !== undefined && (others.includes(item) || isUnder(item.parent, others));
    const wanted = (item: vscode.TestItem): boolean => isUnder(item, include ?? [this.root]) && !isUnder(item, exclude);
    const ids = [...this.tests].flatMap(([id, item]) => (wanted(item) ? id : []));
    return wanted(this.root) && ids.length === this.tests.size ? undefined : ids;
  }

  /**
   * The view shows a CPU as passed when one test has passed and none has failed. So a run that could clear the last
   * failure must take along the others, if any was not run, or was run without a broken instruction.
   */
  owedWith(ids: readonly string[] | undefined): vscode.TestItem[] {
    if (!ids?.length || [...this.faults.keys()].some((id) => !ids.includes(id))) return [];
    const others = [...this.tests].filter(([id]) => !ids.includes(id));
    const wasReduced = [...this.faults.values()].some(({ instruction }) => instruction !== undefined);
    return others.flatMap(([id, item]) => (wasReduced || !this.passed.has(id) ? item : []));
  }

  firstFault(ids: readonly string[] = [...this.tests.keys()]): Fault | undefined {
    return ids.map((id) => this.faults.get(id)).find(Boolean);
  }

  /** Shows in `run` the check that `check` makes, of the tests `only`. */
  async show(
    run: vscode.TestRun,
    only: readonly string[] | undefined,
    check: (onEvent: (event: CheckEvent) => void) => Promise<Outcome>,
  ): Promise<Outcome> {
    const print = (text: string): void => run.appendOutput(text.replaceAll("\n", "\r\n"));
    const found: Fault[] = [];
    this.problems.clear();
    this.marks.clear(this.cpu);
    this.root.busy = true;
    const { label } = this.root;
    print(`${this.machine ? t("Checking {0} as {1}.", label, this.kind) : t("Checking {0}.", label)}\n\n`);
    const outcome = await check((event) => {
      if (event.kind === "found") {
        const { tests, kind } = event.findings;
        print(formatSummary(event.findings));
        this.root.description = this.kind = kind ?? this.kind;
        this.root.busy = false;
        this.list(tests);
        for (const [id, item] of this.tests) {
          if (only && !only.includes(id)) continue;
          this.passed.delete(id);
          run.enqueued(item);
        }
      } else if (event.kind === "searching") {
        const verdict = t("Your CPU fails a test. Looking for the line…");
        this.root.description = verdict;
        print(`${verdict}\n\n`);
      } else if (event.kind === "fault") {
        this.root.description = this.kind;
        this.marks.add(this.cpu, event.fault);
        found.push(event.fault);
        print(withoutFolderOf(event.fault.logFile, formatFault(event.fault, STYLE)));
      } else if (event.kind === "finished") this.conclude(run, event.result, found);
      else if (event.kind === "started") run.started(this.tests.get(event.test.id) ?? this.root);
    });
    this.root.busy = false;
    if (outcome.kind === "checked") {
      // A proved change leaves nothing to guess.
      const isExplained = found.at(-1)?.retest?.failing === 0;
      this.problems.set(isExplained ? [] : outcome.result.suspects.map(problemOf));
      print(formatConclusion({ ...outcome.result, notes: outcome.result.notes.map(forEditor) }, STYLE));
    } else if (outcome.kind === "failed") {
      this.problems.set(outcome.diagnostics.map(problemOf));
      print(`${forEditor(outcome.message)}\n`);
      // Earlier passes say nothing about a CPU that can no longer be run.
      for (const item of this.tests.values()) {
        item.description = "";
        run.skipped(item);
      }
      this.faults.clear();
      this.passed.clear();
      run.errored(this.root, new vscode.TestMessage(forEditor(outcome.message)));
    } else print(`${t("The check was interrupted.")}\n`);
    this.showUntested(run, outcome);
    return outcome;
  }

  /** Unfolds the view as far as the first test that failed, or else the groups. */
  reveal(): void {
    const failed = [...this.tests].find(([id]) => this.faults.has(id))?.[1];
    void vscode.commands.executeCommand("vscode.revealTestInExplorer", failed ?? this.root.children.get("instruction"));
  }

  dispose(): void {
    this.controller.items.delete(this.root.id);
    this.problems.dispose();
    this.marks.clear(this.cpu);
  }

  /** A CPU whose check was cut short must not look passed. */
  private showUntested(run: vscode.TestRun, outcome: Outcome): void {
    const count = [...this.tests.keys()].filter((id) => !this.passed.has(id) && !this.faults.has(id)).length;
    const untested = count > 0 && outcome.kind !== "failed" && t("{0} of {1} tests not run", count, this.tests.size);
    this.root.description = [this.kind, untested].filter(Boolean).join(" · ");
    if (outcome.kind === "cancelled" && count > 0 && this.passed.size > 0 && this.faults.size === 0)
      run.errored(this.root, new vscode.TestMessage(t("The check was interrupted.")));
  }

  /** Items that stay are kept, and so are their results. */
  private list(names: readonly TestName[]): void {
    const { controller, root } = this;
    const itemOf = (known: vscode.TestItem | undefined, id: string, label: string, index: number): vscode.TestItem =>
      Object.assign(known ?? controller.createTestItem(id, label), { sortText: `${index}`.padStart(6, "0") });
    this.tests = new Map(names.map(({ id, title }, index) => [id, itemOf(this.tests.get(id), id, title, index)]));
    const groups = [...new Set(names.map(({ group }) => group))].map((group, index) => {
      const item = itemOf(root.children.get(group), group, t(GROUP_TITLES[group]), index);
      item.children.replace(names.flatMap((name) => (name.group === group && this.tests.get(name.id)) || []));
      return item;
    });
    root.children.replace(groups);
    for (const id of this.faults.keys()) if (!this.tests.has(id)) this.faults.delete(id);
  }

  private conclude(run: vscode.TestRun, result: TestResult, found: readonly Fault[]): void {
    const item = this.tests.get(result.id) ?? this.root;
    this.faults.delete(result.id);
    if (result.outcome === "passed") this.passed.add(result.id);
    if (result.outcome === "failed") {
      const fault = found[result.fault - 1];
      this.faults.set(result.id, fault);
      const isOwn = fault.test.id === result.id;
      item.description = isOwn
        ? fault.comparison.difference?.summary
        : t("seems to be the same bug as: {0}", fault.title);
      run.failed(item, failureOf(fault));
    } else {
      // VS Code keeps the old description when it is set to undefined.
      item.description = result.outcome === "skipped" ? result.reason : "";
      run[result.outcome](item);
    }
  }
}
