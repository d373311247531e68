import type { ModelName } from "../../../sim/models/registry";
import type { Snapshot } from "../../../view/snapshot";
import type { Drawing } from "../drawing";
import { buaaP7 } from "./buaa-p7";
import { fiveStage } from "./five-stage";
import { loongsonMulti } from "./loongson-multi";
import { loongsonPipeline } from "./loongson-pipeline";
import { loongsonSingle } from "./loongson-single";
import { multiCycle } from "./multi-cycle";
import { buaaLogisim, buaaSingle, textbookSingle } from "./single-cycle";
import { withSpeculation } from "./speculation";
import { sysu } from "./sysu";
import { sysuSingle } from "./sysu-single";
import { textbookPipeline, withTextbookNames } from "./textbook";

const BRANCH_STAGES = ["ID", "EXE", "MEM"] as const;

const DRAWINGS: Record<ModelName, (values: Snapshot["values"]) => Drawing> = {
  "buaa-logisim": buaaLogisim,
  "buaa-single": buaaSingle,
  "single-cycle": () => withTextbookNames(textbookSingle()),
  "multi-cycle": multiCycle,
  "sysu-single": sysuSingle,
  "loongson-single": loongsonSingle,
  "sysu-multi": sysu,
  "loongson-multi": loongsonMulti,
  "loongson-pipeline": loongsonPipeline,
  "five-stage": (values) =>
    withSpeculation(
      (values["ID_uses.lab"] ? fiveStage : textbookPipeline)(
        values["ID_uses.forwarding"] === 1,
        values["ID_uses.delay"] === 1,
      ),
      BRANCH_STAGES[values["ID_uses.branchStage"]],
      values["ID_uses.predictor"] === 1,
    ),
  "buaa-p7": (values) => buaaP7(values["ID_uses.forwarding"] === 1),
};

let last: { readonly text: string; readonly drawing: Drawing } | undefined;

/** The same object for as long as it is the same drawing, so that its wires need to be routed only once. */
export function drawingOf({ machine, values }: Snapshot): Drawing {
  const drawing = DRAWINGS[machine.model](values);
  const text = JSON.stringify(drawing);
  if (last?.text !== text) last = { text, drawing };
  return last.drawing;
}
