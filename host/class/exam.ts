/** What each submission was tested on. Marks can be compared only if that was the same. */
import { t } from "../../core/base/l10n";
import { fileName } from "../../core/base/paths";
import { keyedSets } from "../../core/check/named-set";
import type { CheckResult } from "../../core/check/results";
import type { Machine } from "../../core/machine/machine";

const MAX_NAMES = 3;

export interface Exam {
  readonly machine: string;
  /** As `--instructions` takes it. Empty for the teacher's own programs. */
  readonly set: string;
}

export function examOf({ machine: name, instructions }: CheckResult, machine: Machine): Exam {
  const spelt = (names: readonly string[]): string => names.toSorted().join(" ");
  const tested = spelt(instructions);
  const set = keyedSets(machine).find((one) => spelt(one.instructions.map(({ name }) => name)) === tested);
  return { machine: fileName(name), set: set?.key ?? tested };
}

/** Empty if all sat the same. */
export function describeExams(marks: readonly { name: string; exam?: Exam }[]): string[] {
  const sitters = new Map<string, string[]>();
  for (const { name, exam } of marks) {
    if (!exam) continue;
    const key = `${exam.machine}, ${exam.set}`;
    if (!sitters.has(key)) sitters.set(key, []);
    sitters.get(key)?.push(name);
  }
  if (sitters.size < 2) return [];
  const rows = [...sitters]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([exam, names]) => {
      const shown = names.slice(0, MAX_NAMES).join(", ");
      return `${exam}: ${names.length > MAX_NAMES ? t("{0} and {1} more", shown, names.length - MAX_NAMES) : shown}`;
    });
  return [
    t("These were not all tested on the same instructions. For one exam, give --machine and --instructions."),
    ...rows,
  ];
}
