/** The table of a class: a row for each submission. */
import { sentences, t } from "../../core/base/l10n";
import { plainLine } from "../../core/check/blame-report";
import { singlesOut } from "../../core/check/location";
import { describeStalls } from "../../core/check/pace";
import type { CheckResult, Fault } from "../../core/check/results";
import { csvText } from "../../core/formats/table";
import { GROUP_TITLES, type TestGroup } from "../../core/testgen/suite";
import type { Exam } from "./exam";
import { GROUP_VERDICTS, GROUPS, judgeGroup, type GroupVerdict } from "./groups";
import { brokenWiresOf, faultsToTell, type Outcome } from "./outcome";
import { shortened, type Student } from "./students";
import type { SubmissionResult } from "./submission";

const MAX_CELL = 400;

/** All that is kept of an outcome until the class is done. */
export interface Mark {
  readonly name: string;
  readonly verdict: string;
  readonly groups: Partial<Record<TestGroup, GroupVerdict>>;
  readonly bugs?: number;
  readonly cycles?: CheckResult["cycles"];
  /** The first bug, or why there is no verdict. */
  readonly problem: string;
  readonly exam?: Exam;
  readonly remarks: string;
}

export function verdictOf(outcome: Outcome): string {
  if (outcome.verdict !== "error") return outcome.verdict === "same" ? t("pass") : t("fail");
  return outcome.needsIcarus ? t("needs Icarus") : t("not checked");
}

function describeBug({ title, locations: [first], retest, comparison }: Fault): string {
  const place = first && `${first.file}:${first.line}`;
  const heading = !place ? title : singlesOut(retest) ? `${title} (${place})` : t("{0} (perhaps {1})", title, place);
  const { instruction, summary = "" } = comparison.difference ?? {};
  return `${heading}: ${instruction ? t("at “{0}”: {1}", instruction.text, summary) : summary}`;
}

/** What a marker should know before trusting the row. */
function remarksOn(result: SubmissionResult): string[] {
  const { verdict, faults, tests, cycles, facts } = result;
  const wire = brokenWiresOf(result).at(0)?.span;
  const skipped = tests.filter(({ outcome }) => outcome === "skipped").length;
  const isMended = faults.at(-1)?.retest?.failing === 0;
  const ranInIcarus = facts.some(([name, value]) => name === t("Simulator") && value === t("Icarus Verilog"));
  return [
    isMended ? t("It passes every test once fixed.") : "",
    verdict === "different" && !isMended ? t("Not every bug was mended, so their number is uncertain.") : "",
    wire ? t("A wire with no value may be the cause ({0}).", `${wire.file}:${wire.line}`) : "",
    verdict === "same" && skipped > 0 ? t("Tests skipped: {0}.", skipped) : "",
    cycles && describeStalls(cycles).length > 0 ? t("It stalls far more than it needs to.") : "",
    result.otherCircuits ? t("It has several circuits. The report says which was checked.") : "",
    ranInIcarus ? t("It was run in Icarus Verilog.") : "",
  ];
}

export function markOf(student: Student, outcome: Outcome, exam: Exam | undefined): Mark {
  const known = { name: student.name, verdict: verdictOf(outcome), exam };
  if (outcome.verdict === "error")
    return { ...known, groups: {}, problem: shortened(student, outcome.message), remarks: "" };
  const [{ cycles, verdict }, faults] = [outcome, faultsToTell(outcome)];
  return {
    ...known,
    groups: Object.fromEntries(GROUPS.map((group) => [group, judgeGroup(outcome, group)])),
    bugs: faults.length,
    // Those of a CPU that fails are only of the programs that it got right.
    cycles: verdict === "same" ? cycles : undefined,
    problem: faults.length > 0 ? shortened(student, describeBug(faults[0])) : "",
    remarks: shortened(student, sentences(...remarksOn(outcome))),
  };
}

/** For the terminal. */
export function describeMark({ name, verdict, problem }: Mark): string {
  return plainLine([name, verdict, problem].filter(Boolean).join(": "));
}

/** Excel would take `007` for 7, `3-12` for a date, and round a long number. With a slash, a folder's name stays text. */
function nameCell(name: string): string {
  const isAltered = /^\d[\d\s.,:/%e+-]*$/i.test(name) && !/^[1-9]\d{0,10}$/.test(name);
  return isAltered ? `${name}/` : name;
}

/** Where Excel divides cells at semicolons, what follows one starts a cell too. */
function textCell(text: string): string {
  const line = plainLine(text).replace(/;(?=[\s"]*[=+\-@])/g, ";'");
  return line.length > MAX_CELL ? `${line.slice(0, MAX_CELL)}…` : line;
}

export function marksCsv(marks: readonly Mark[]): string {
  const groups = GROUPS.filter((group) => marks.some((mark) => mark.groups[group]));
  const columns: [string, (mark: Mark) => string | number | undefined][] = [
    [t("Submission"), ({ name }) => nameCell(name)],
    [t("Verdict"), ({ verdict }) => verdict],
    ...groups.map((group): (typeof columns)[number] => [
      t(GROUP_TITLES[group]),
      (mark) => mark.groups[group] && t(GROUP_VERDICTS[mark.groups[group]]),
    ]),
    [t("Bugs"), ({ bugs }) => bugs],
    [t("CPU's cycles"), ({ cycles }) => cycles?.cpu],
    [t("Model's cycles"), ({ cycles }) => cycles?.model],
    [t("Cycle ratio"), ({ cycles }) => cycles && (cycles.cpu / cycles.model).toFixed(2)],
    [t("First bug, or error"), ({ problem }) => problem],
    [t("Remarks"), ({ remarks }) => remarks],
    [t("Machine"), ({ exam }) => exam?.machine],
    [t("Instruction set"), ({ exam }) => exam?.set],
  ];
  const rows = marks.map((mark) => columns.map(([, cell]) => textCell(`${cell(mark) ?? ""}`)));
  return csvText([columns.map(([title]) => title), ...rows]);
}
