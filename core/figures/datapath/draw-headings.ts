/** What stands above a drawing, at negative y: the instructions and the stages or states that they are in. */
import { hex } from "../../base/bits";
import { t } from "../../base/l10n";
import type { Snapshot, StageView } from "../../view/snapshot";
import { troubleOf } from "../../view/stage-style";
import type { Box, Column, Drawing } from "./drawing";
import { text, type Look, type Mark } from "./marks";
import type { Reading } from "./reading";
import { clip, textWidth } from "./text";

const GAP = 4;
const HEIGHT = 36;
/** Between the headings and the drawing. */
const CLEARANCE = 8;
const FLAGS_HEIGHT = 14;
const STATE_WIDTH = 62;
/** What the states must leave for the instruction. */
const MIN_INSTRUCTION_WIDTH = 248;

const CHIPS: Record<StageView["status"], Look> = {
  idle: "chip",
  active: "chip-lit",
  stalled: "chip-stalled",
  flushed: "chip-flushed",
};

export function headingHeight({ columns = [] }: Drawing): number {
  return HEIGHT + CLEARANCE + (columns.some(({ flags }) => flags) ? FLAGS_HEIGHT : 0);
}

function stageChip(title: string, { status, instruction }: Omit<StageView, "stage">, box: Box): Mark[] {
  const [x, y, width] = box;
  const owner = `heading ${title}`;
  const aside = troubleOf(status) ?? (instruction ? hex(instruction.pc) : "");
  const isTroubled = status === "stalled" || status === "flushed";
  const content = clip(instruction?.text ?? "–", "plain", width - 10);
  return [
    { kind: "rectangle", box, radius: 4, look: CHIPS[status], owner },
    text(title, [x + 6, y + 11], "title", instruction ? "ink" : "ink-quiet", { owner }),
    text(aside, [x + width - 6, y + 11], isTroubled ? "name" : "value", isTroubled ? `ink-${status}` : "ink-quiet", {
      anchor: "end",
      owner,
    }),
    text(content, [x + 6, y + 26], "plain", instruction ? "ink" : "ink-quiet", { owner }),
  ];
}

function column(
  { stage, title = stage, x, width, flags = {} }: Column,
  top: number,
  { stages }: Snapshot,
  reading: Reading,
): Mark[] {
  const view = stages.find((candidate) => candidate.stage === stage) ?? { status: "idle" };
  let next = x + 6;
  const flagMarks = Object.entries(flags).map(([name, formula]) => {
    const value = reading.evaluate(formula);
    const content = `${name}=${value}`;
    const mark = text(content, [next, top + 41], "label", value ? "ink-control" : "ink-quiet", {
      owner: `heading ${stage}`,
    });
    next += textWidth(content, "label") + 5;
    return mark;
  });
  return [...stageChip(title, view, [x, top, width - GAP, -top - CLEARANCE]), ...flagMarks];
}

export function drawHeadings(drawing: Drawing, snapshot: Snapshot, reading: Reading): Mark[] {
  const top = -headingHeight(drawing);
  if (drawing.columns) return drawing.columns.flatMap((one) => column(one, top, snapshot, reading));
  const { stages, stateMachine } = snapshot;
  const states = stateMachine?.states ?? [];
  const width = Math.min(STATE_WIDTH, Math.floor((drawing.width - MIN_INSTRUCTION_WIDTH) / states.length) - GAP);
  const left = drawing.width - states.length * (width + GAP);
  const working = stages.find(({ instruction }) => instruction) ?? { status: "idle" };
  return [
    ...stageChip(t("Instruction"), working, [0, top, Math.min(left - GAP, 280), HEIGHT]),
    ...states.flatMap(({ name, code }, index): Mark[] => {
      const x = left + GAP + index * (width + GAP);
      const isCurrent = name === stateMachine?.current;
      const options = { anchor: "middle", owner: `state ${name}` } as const;
      return [
        {
          kind: "rectangle",
          box: [x, top, width, HEIGHT],
          radius: 4,
          look: isCurrent ? "chip-lit" : "chip",
          owner: options.owner,
        },
        text(name, [x + width / 2, top + 11], isCurrent ? "name" : "label", isCurrent ? "ink" : "ink-quiet", options),
        text(code, [x + width / 2, top + 26], "value", isCurrent ? "ink-lit" : "ink-quiet", options),
      ];
    }),
  ];
}
