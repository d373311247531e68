/** `check` for several submissions: a line for each in the order given, the table of marks, and the students' reports. */
import { InputError } from "../../core/base/diagnostics";
import { msg, t } from "../../core/base/l10n";
import { plainLine } from "../../core/check/blame-report";
import { builtInMachine } from "../../core/machine-file/resolve";
import { DEFAULT_RANDOM_TESTS } from "../../core/testgen/suite";
import { describeExams, examOf } from "../../host/class/exam";
import { describeMark, markOf, marksCsv, type Mark } from "../../host/class/marks";
import { lineOf, unchecked, type Outcome } from "../../host/class/outcome";
import { studentReport } from "../../host/class/student-report";
import { studentsOf, type Student } from "../../host/class/students";
import { disk } from "../../host/platform";
import { Exit, EXITS, type Call, type Option } from "../command";
import { systemLocale } from "../dispatch";
import { PipeClosed, report, stdout } from "../output";
import { checkHandedIn, type Settings } from "./handed-in";
import { clearEarlierRun, refuseKeepAmong, requireMarksFile, withoutOutputs, writeMarks, writeReport } from "./outputs";
import { defaultJobs, runPool } from "./pool";
import { hideProgress, showProgress } from "./progress";

const DEFAULT_SECONDS = 600;

export const CLASS_FLAGS: Readonly<Record<string, Option>> = {
  marks: { value: "FILE", help: msg("for a class: write a CSV table with a row for each CPU") },
  jobs: { value: "N", help: msg("for a class: check this many at once; one for each core by default") },
  "time-limit": { value: "SECONDS", help: msg("for a class: give up on a CPU after this long; 600 by default") },
  "allow-icarus": { help: msg("for a class: run a CPU that needs it in Icarus Verilog, where it can write files") },
};

export const isClass = (call: Call, cpus: readonly string[]): boolean =>
  cpus.length > 1 || Object.keys(CLASS_FLAGS).some((flag) => call.has(flag));

function positive(call: Call, flag: string): number | undefined {
  const value = call.count(flag);
  if (value === 0) throw new InputError(t("--{0} must be at least 1.", flag));
  return value;
}

/** For the user's own CPU, which needs no process of its own. */
export async function checkToJson(cpu: string, settings: Settings): Promise<Exit> {
  const outcome = await checkHandedIn({ ...settings, path: cpu }).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    return unchecked(cpu, error);
  });
  stdout.write(`${JSON.stringify(outcome)}\n`);
  return EXITS[outcome.verdict];
}

/** Takes lines in any order, and prints each once those before it have come. */
function orderedPrinter(outlivesReader: boolean): (index: number, line: string) => void {
  const waiting = new Map<number, string>();
  let printed = 0;
  return (index, line) => {
    waiting.set(index, line);
    for (; waiting.has(printed); waiting.delete(printed++)) {
      try {
        stdout.write(`${waiting.get(printed)}\n`);
        stdout.flush();
      } catch (error) {
        if (!(error instanceof PipeClosed && outlivesReader)) throw error;
      }
    }
  };
}

function prepare(call: Call, cpus: readonly string[]): Student[] {
  const [marks, keep] = [call.text("marks"), call.text("keep")];
  const paths = withoutOutputs(cpus, marks, keep);
  if (keep !== undefined && marks !== undefined) refuseKeepAmong(paths, keep);
  if (keep !== undefined) disk.makeFolder(keep);
  if (marks !== undefined) requireMarksFile(marks);
  return studentsOf(paths, keep, marks === undefined);
}

function conclude(call: Call, marks: readonly Mark[], verdicts: readonly Outcome["verdict"][]): void {
  const [file, keep] = [call.text("marks"), call.text("keep")];
  const [warning, ...exams] = describeExams(marks);
  if (warning) report([`mips-lab: warning: ${warning}`, ...exams.map((line) => `  ${plainLine(line)}`)].join("\n"));
  if (file === undefined) return;
  writeMarks(file, marksCsv(marks));
  const count = (verdict: Outcome["verdict"]): number => verdicts.filter((one) => one === verdict).length;
  report(t("Passed: {0}. Failed: {1}. Not checked: {2}.", count("same"), count("different"), count("error")));
  report(t("The marks are in {0}.", file));
  if (keep !== undefined) report(t("Each student has a folder in {0}.", keep));
}

export async function checkClass(
  call: Call,
  cpus: readonly string[],
  { machine, randomTests = DEFAULT_RANDOM_TESTS, signal }: Settings & { signal: AbortSignal },
): Promise<Exit> {
  const jobs = positive(call, "jobs") ?? defaultJobs();
  const maxSeconds =
    positive(call, "time-limit") ?? DEFAULT_SECONDS * Math.ceil(randomTests / DEFAULT_RANDOM_TESTS || 1);
  const students = prepare(call, cpus);
  const print = orderedPrinter(call.has("marks"));
  const [marks, verdicts]: [Mark[], Outcome["verdict"][]] = [[], []];
  let exit = Exit.Success;
  /** One student's folder that cannot be written must not cost the others their marks. */
  const keeping = ({ keep }: Student, write: (folder: string) => void): void => {
    try {
      if (keep !== undefined) write(keep);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      hideProgress();
      report(`mips-lab: error: ${plainLine(error.message)}`);
      exit = Exit.BadInput;
    }
  };
  const onOutcome = (index: number, outcome: Outcome): void => {
    const student = students[index];
    const exam = outcome.verdict === "error" ? undefined : examOf(outcome, machine ?? builtInMachine(outcome.machine));
    marks[index] = markOf(student, outcome, exam);
    verdicts.push(outcome.verdict);
    exit = Math.max(exit, EXITS[outcome.verdict]);
    keeping(student, (folder) => writeReport(folder, studentReport(student, outcome, exam)));
    hideProgress();
    if (call.has("json")) print(index, JSON.stringify(outcome));
    else print(index, call.has("marks") ? describeMark(marks[index]) : lineOf(outcome));
    showProgress(verdicts.length, students.length);
  };
  const setup = { flags: [...call.values], submissions: students.map(({ path }) => path), locale: systemLocale() };
  const onStart = (index: number): void => keeping(students[index], clearEarlierRun);
  showProgress(0, students.length);
  await runPool(students, { setup, jobs, maxSeconds, signal, onStart, onOutcome }).finally(hideProgress);
  conclude(call, marks, verdicts);
  return exit;
}
