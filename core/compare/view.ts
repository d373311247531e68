import type { DifferenceView } from "../view/snapshot";
import type { Comparison } from "./comparison";

export function differenceView({ difference, observedFile }: Comparison): DifferenceView | undefined {
  if (!difference) return undefined;
  const { cycle, stage, instruction, rows, summary, hints } = difference;
  return { cycle, observedFile, stage, instruction, rows, hints: [summary, ...hints] };
}
