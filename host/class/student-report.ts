/** The report that is handed to one student. */
import { formatDiagnostic, hasErrors, type Diagnostic } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { printable } from "../../core/base/text";
import { plainLine } from "../../core/check/blame-report";
import { formatConclusion, formatFault, summariseCheck } from "../../core/check/report";
import type { CheckResult } from "../../core/check/results";
import { alignedText } from "../../core/formats/table";
import { GROUP_TITLES } from "../../core/testgen/suite";
import type { Exam } from "./exam";
import { GROUP_VERDICTS, GROUPS, judgeGroup } from "./groups";
import { verdictOf } from "./marks";
import { brokenWiresOf, faultsToTell, type Outcome, type Unchecked } from "./outcome";
import { shortened, type Student } from "./students";

const MAX_DIAGNOSTICS = 5;
const STYLE = { isRelative: true, saysBug: true };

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

/** Without the instructions that the exam did not ask for, and the counts of tests, which make one slip look like many. */
function conclusionOf(result: CheckResult, told: readonly Diagnostic[]): string {
  const { untested, instructions, faults } = result;
  const asked = (names: readonly string[]): string[] => names.filter((name) => instructions.includes(name));
  const shown = {
    ...result,
    suspects: result.suspects.filter((one) => !told.includes(one)),
    untested: untested && { ...untested, absent: asked(untested.absent), instructions: asked(untested.instructions) },
  };
  const text = formatConclusion(shown, STYLE);
  return faults.length > 0 ? text.replace(summariseCheck(shown, STYLE), "") : text;
}

function explainResult(result: CheckResult): string[] {
  const verdicts = GROUPS.map((group) => judgeGroup(result, group));
  const faults = faultsToTell(result);
  const wires = brokenWiresOf(result).slice(0, MAX_DIAGNOSTICS);
  return [
    verdicts.includes("passesWithFix") ? t('"pass once fixed": these tests fail only because of the bugs below.') : "",
    verdicts.includes("blocked") ? t('"blocked": these tests can be judged only when the bugs below are fixed.') : "",
    wires.length > 0
      ? [t("Look at these first. They may be the cause of the bugs below."), ...wires.map(formatDiagnostic)].join("\n")
      : "",
    ...faults.map((fault) => formatFault(fault, STYLE)),
    faults.some(({ fix }) => fix)
      ? t("These changes were found by trying many. One may pass the tests and yet not be what you meant.")
      : "",
    conclusionOf(result, wires),
  ];
}

export function studentReport(student: Student, outcome: Outcome, exam: Exam | undefined): string {
  const isChecked = outcome.verdict !== "error";
  const heading = alignedText([
    [t("Submission"), plainLine(student.name)],
    ...(exam ? [[t("Tested as"), [exam.machine, exam.set].filter(Boolean).join(", ")]] : []),
    [t("Verdict"), verdictOf(outcome)],
    ...(isChecked ? groupRows(outcome).map(([title, verdict]) => [`  ${title}`, verdict]) : []),
  ]);
  const body = isChecked ? explainResult(outcome) : [explainError(outcome)];
  const paragraphs = [heading, ...body.map((text) => shortened(student, text))].map((text) => text.trimEnd());
  return printable(`${paragraphs.filter(Boolean).join("\n\n")}\n`);
}
