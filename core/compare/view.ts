import { msg, t } from "../base/l10n";
import { withoutFolderOf } from "../base/paths";
import type { CompareAttributes } from "../view/protocol";
import type { DifferenceView, Snapshot } from "../view/snapshot";
import type { VerdictView, WireView } from "../view/verdict";
import type { Comparison } from "./comparison";
import { describeGaps, describeResults } from "./report";

const MEANINGS: Readonly<Record<string, string>> = {
  "GRF.WE": msg("Register write enable"),
  "GRF.A3": msg("Register number"),
  "GRF.WD": msg("Register data"),
  "DM.WE": msg("Memory write enable"),
  "DM.A": msg("Memory address"),
  "DM.WD": msg("Memory data"),
};

export function differenceView({ difference, observedFile }: Comparison): DifferenceView | undefined {
  if (!difference) return undefined;
  const { cycle, stage, instruction, rows, summary, hints } = difference;
  return { cycle, observedFile, stage, instruction, rows, hints: [summary, ...hints] };
}

function headingOf({ verdict, difference, stoppedEarly }: Comparison): Pick<VerdictView, "outcome" | "title"> {
  if (difference) return { outcome: "different", title: t("Your CPU first differs in cycle {0}", difference.cycle) };
  if (verdict !== "same") return { outcome: "incomplete", title: t("Not fully compared") };
  return stoppedEarly
    ? { outcome: "stopped-early", title: t("Your waveform stops early") }
    : { outcome: "same", title: t("Your CPU agrees with the model") };
}

function wiresOf({ waveform }: Comparison): WireView[] {
  return (waveform?.choices ?? []).map(({ name, paired, wires, isMissing = false }) => {
    return { name, meaning: t(MEANINGS[name]), paired, choices: wires, isMissing };
  });
}

export function comparisonViews(
  comparison: Comparison,
  programFile: string,
  { rememberedSignals }: CompareAttributes,
): Pick<Snapshot, "verdict" | "difference"> {
  const { observedFile, registerWrites, stores, cycles, wrongWrite, stoppedEarly, notes } = comparison;
  const heading = headingOf(comparison);
  const counts = [
    { name: t("register writes"), count: registerWrites },
    { name: t("stores"), count: stores },
    { name: t("cycles"), count: cycles },
  ];
  // The first note says why the comparison stopped.
  const isExplained =
    heading.outcome !== "different" && (stoppedEarly === true || ["fault", "limit"].includes(comparison.verdict));
  const reasons = [
    describeResults(comparison) ?? [],
    wrongWrite?.hints ?? [],
    describeGaps(comparison),
    isExplained ? notes.slice(0, 1) : [],
  ];
  const difference = differenceView(comparison);
  // The panel is narrow, and the program's folder says nothing there.
  const shorten = (text: string): string => withoutFolderOf(programFile, text);
  const verdict = {
    ...heading,
    observedFile,
    counts: counts.flatMap(({ name, count }) => (count === undefined ? [] : { name, count })),
    reasons: reasons
      .flat()
      .filter((reason) => !difference?.hints.includes(reason))
      .map(shorten),
    notes: notes.slice(isExplained ? 1 : 0).map(shorten),
    wires: wiresOf(comparison),
    hasRememberedWires: rememberedSignals !== undefined,
  };
  return { verdict, difference: difference && { ...difference, hints: difference.hints.map(shorten) } };
}
