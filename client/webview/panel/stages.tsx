import type { JSX } from "preact";
import { hex } from "../../../core/base/bits";
import { t } from "../../../core/base/l10n";
import type { StageView } from "../../../core/view/snapshot";
import { stageColor, troubleOf } from "../../../core/view/stage-style";
import { CopyBuses } from "./copy-buses";
import { classes, Instruction } from "./controls";

/** Which instruction is where. */
export function Stages({ stages, busyOnly }: { stages: readonly StageView[]; busyOnly: boolean }): JSX.Element {
  const shown = busyOnly ? stages.filter(({ status }) => status !== "idle") : stages;
  return (
    <ul class="stages" aria-label={t("Stages")}>
      {shown.map(({ stage, status, instruction }) => (
        <li key={stage} class={classes(stageColor(stages, stage), status)}>
          <span class="chip">{stage}</span>
          {instruction && status !== "idle" ? (
            <>
              <Instruction instruction={instruction} />
              <span class="note">{troubleOf(status) ?? hex(instruction.pc)}</span>
              <CopyBuses stage={stage} />
            </>
          ) : (
            <span class="empty">{t("empty")}</span>
          )}
        </li>
      ))}
    </ul>
  );
}
