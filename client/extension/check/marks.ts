/** Marks the lines of Verilog that a check blames. A mark moves with its line, and goes when that line changes. */
import * as vscode from "vscode";
import { t } from "../../../core/base/l10n";
import { describeRetest, lineWith, plainLine } from "../../../core/check/blame-report";
import { singlesOut, type Fix, type Location } from "../../../core/check/location";
import type { Fault } from "../../../core/check/results";
import { forEditor } from "./settings";
import { uriOf } from "../uris";

/** Without a proved change, this many suspects are marked. */
const MARKED_SUSPECTS = 3;

/** A line of a file, which may have moved since the check. */
export interface Spot {
  readonly location: Location;
  readonly uri: vscode.Uri;
  /** From 0. */
  row: number;
}

export interface Mark {
  readonly cpu: string;
  readonly fault: Fault;
  /** Those whose lines have not changed. */
  spots: Spot[];
}

/** The editor may read a comment in another encoding than the check did. */
const codeOf = (text: string): string => text.replace(/(?:\/\/|\P{ASCII}).*/su, "").trim();

export const isIntact = ({ location, row }: Spot, document: vscode.TextDocument): boolean =>
  row < document.lineCount && codeOf(document.lineAt(row).text) === codeOf(location.text);

const isIn = ({ uri }: Spot, document: vscode.TextDocument): boolean => uri.toString() === document.uri.toString();

/** The spot of a mark's fix, while that line is as it was. */
export function fixOf({ fault: { fix, locations }, spots }: Mark): [Fix, Spot] | undefined {
  return fix && spots[0]?.location === locations[0] ? [fix, spots[0]] : undefined;
}

export function rangeOf({ location: { text }, row }: Spot): vscode.Range {
  const start = text.length - text.trimStart().length;
  return new vscode.Range(row, start, row, start + (codeOf(text) || text.trim()).length);
}

function relatedTo({ fault, spots }: Mark, own: Spot): vscode.DiagnosticRelatedInformation[] {
  const { summary = "", instruction } = fault.comparison.difference ?? {};
  const row = (instruction?.source?.line ?? 1) - 1;
  const program = new vscode.Location(uriOf(fault.programFile), new vscode.Position(row, 0));
  return [
    new vscode.DiagnosticRelatedInformation(program, instruction ? `${instruction.text}: ${summary}` : summary),
    ...spots
      .filter((spot) => spot !== own)
      .slice(0, MARKED_SUSPECTS - 1)
      .map(
        (spot) =>
          new vscode.DiagnosticRelatedInformation(
            new vscode.Location(spot.uri, rangeOf(spot)),
            t("Another suspect: {0}", spot.location.reason),
          ),
      ),
  ];
}

function problemsOf(mark: Mark): [vscode.Uri, vscode.Diagnostic[]][] {
  const { fault, spots } = mark;
  const { title, fix, locations, number } = fault;
  const retest = singlesOut(fault.retest) ? describeRetest(fault) : undefined;
  const marked = retest ? locations.slice(0, 1) : locations.slice(0, MARKED_SUSPECTS);
  return spots
    .filter(({ location }) => marked.includes(location))
    .map((spot) => {
      const { reason, text } = spot.location;
      const lines = retest
        ? [t("Bug {0}: {1}", number, title), reason, retest, ...(fix ? [`    ${plainLine(lineWith(fix, text))}`] : [])]
        : [t("A suspect for bug {0}: {1}", number, title), forEditor(reason)];
      const { Error, Warning } = vscode.DiagnosticSeverity;
      const problem = new vscode.Diagnostic(rangeOf(spot), lines.join("\n"), retest ? Error : Warning);
      return [spot.uri, [Object.assign(problem, { source: "MIPS Lab", relatedInformation: relatedTo(mark, spot) })]];
    });
}

/** Where a line is after one change of its file, unless that change came after its text. */
function rowAfter(row: number, { range: { start, end }, text }: vscode.TextDocumentContentChangeEvent): number {
  return end.line <= row ? row + text.split("\n").length - 1 - (end.line - start.line) : row;
}

export class Marks implements vscode.Disposable {
  private marks: Mark[] = [];
  private readonly problems = vscode.languages.createDiagnosticCollection();
  private readonly listeners = vscode.Disposable.from(
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => this.follow(document, contentChanges)),
    vscode.workspace.onDidOpenTextDocument((document) => this.follow(document, [])),
  );

  add(cpu: string, fault: Fault): void {
    const spots = fault.locations.map((location) => ({
      location,
      uri: uriOf(location.path),
      row: location.line - 1,
    }));
    this.marks.push({ cpu, fault, spots });
    // The user may have gone on typing during the check.
    for (const document of vscode.workspace.textDocuments) this.follow(document, []);
    this.show();
  }

  clear(cpu: string): void {
    this.marks = this.marks.filter((mark) => mark.cpu !== cpu);
    this.show();
  }

  of(fault: Fault): Mark | undefined {
    return this.marks.find((mark) => mark.fault.logFile === fault.logFile);
  }

  /** Those with a fix on one of these lines. */
  fixableIn(document: vscode.TextDocument, { start, end }: vscode.Range): Mark[] {
    return this.marks.filter((mark) => {
      const [, spot] = fixOf(mark) ?? [];
      return spot && isIn(spot, document) && start.line <= spot.row && spot.row <= end.line;
    });
  }

  dispose(): void {
    this.listeners.dispose();
    this.problems.dispose();
  }

  private follow(document: vscode.TextDocument, changes: readonly vscode.TextDocumentContentChangeEvent[]): void {
    const touched = this.marks.filter(({ spots }) => spots.some((spot) => isIn(spot, document)));
    for (const mark of touched)
      mark.spots = mark.spots.filter((spot) => {
        if (!isIn(spot, document)) return true;
        const rows = [changes.reduce(rowAfter, spot.row), spot.row];
        spot.row = rows.find((row) => row >= 0 && isIntact({ ...spot, row }, document)) ?? -1;
        return spot.row >= 0;
      });
    if (touched.length > 0) this.show();
  }

  private show(): void {
    this.problems.clear();
    this.problems.set(this.marks.flatMap(problemsOf));
  }
}
