import { t } from "../base/l10n";
import type { Description } from "../sim/inspect/description";
import type { Snapshot, StageView } from "./snapshot";

const STAGE_COLORS = 5;

/** `stage1` to `stage5`, by the stage's place in the CPU: a theme colour of the manifest, and a CSS class. */
export function stageColor(stages: readonly Pick<StageView, "stage">[], stage: string): string {
  const index = stages.findIndex((candidate) => candidate.stage === stage);
  return `stage${(Math.max(index, 0) % STAGE_COLORS) + 1}`;
}

/** Whether several instructions are in the CPU at once. */
export function overlaps(description: Description): boolean {
  return !description.stateMachine && !description.takesTurns && description.stages().length > 1;
}

/** A word for a stage that is not simply working. */
export function troubleOf(status: StageView["status"]): string | undefined {
  if (status === "stalled") return t("stalled");
  return status === "flushed" ? t("flushed") : undefined;
}

/** The lines behind a syscall are fetched again after it. Marked as flushed all through a prompt, they look wrong. */
export function stagesToShow({ stages, status }: Snapshot): readonly StageView[] {
  if (status !== "input") return stages;
  return stages.map((stage) => (stage.status === "flushed" ? { ...stage, status: "active" } : stage));
}
