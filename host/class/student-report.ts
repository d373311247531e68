/** The report that is handed to one student. */
import { formatDiagnostic, hasErrors } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { printable } from "../../core/base/text";
import { plainLine } from "../../core/check/blame-report";
import { formatConclusion, formatFault } from "../../core/check/report";
import type { CheckResult } from "../../core/check/results";
import { alignedText } from "../../core/formats/table";
import { GROUP_TITLES } from "../../core/testgen/suite";
import type { Exam } from "./exam";
import { GROUP_VERDICTS, GROUPS, judgeGroup } from "./groups";
import { verdictOf } from "./marks";
import type { Outcome, Unchecked } from "./outcome";
import { shortened, type Student } from "./students";

const MAX_DIAGNOSTICS = 12;
const STYLE = { isRelative: true };

function explainError({ message, diagnostics }: Unchecked): string {
  // The message repeats the first error, or the warning that is the likely cause.
  const further = diagnostics.filter((one) => !message.includes(one.message));
  const shown = further.filter(({ severity }) => severity === "error" || !hasErrors(diagnostics));
  const lines = shown.slice(0, MAX_DIAGNOSTICS).map((one) => `${formatDiagnostic(one)}\n`);
  return `${t("Your CPU could not be tested.")}\n${plainLine(message)}\n${lines.length > 0 ? "\n" : ""}${lines.join("")}`;
}

function groupRows(result: CheckResult): string[][] {
  return GROUPS.flatMap((group) => {
    const verdict = judgeGroup(result, group);
    return verdict ? [[t(GROUP_TITLES[group]), t(GROUP_VERDICTS[verdict])]] : [];
  });
}

function explainResult(result: CheckResult): string {
  const verdicts = GROUPS.map((group) => judgeGroup(result, group));
  const legend = [
    verdicts.includes("passesWithFix") && t('"pass once fixed": these tests fail only because of the bugs below.'),
    verdicts.includes("blocked") && t('"blocked": these tests can be judged only when the bugs below are fixed.'),
  ].flatMap((line) => (line ? `${line}\n` : []));
  const faults = result.faults.map((fault) => formatFault(fault, STYLE));
  return `${legend.join("")}${legend.length > 0 ? "\n" : ""}${faults.join("")}${formatConclusion(result, STYLE)}`;
}

export function studentReport(student: Student, outcome: Outcome, exam: Exam | undefined): string {
  const isChecked = outcome.verdict !== "error";
  const heading = alignedText([
    [t("Submission"), plainLine(student.name)],
    ...(exam ? [[t("Tested as"), [exam.machine, exam.set].filter(Boolean).join(", ")]] : []),
    [t("Verdict"), verdictOf(outcome)],
    ...(isChecked ? groupRows(outcome).map(([title, verdict]) => [`  ${title}`, verdict]) : []),
  ]);
  return printable(`${heading}\n${shortened(student, isChecked ? explainResult(outcome) : explainError(outcome))}`);
}
