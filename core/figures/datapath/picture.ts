import { t } from "../../base/l10n";
import type { Snapshot } from "../../view/snapshot";
import { drawHeadings, headingHeight } from "./draw-headings";
import { drawPart } from "./draw-parts";
import { drawWires } from "./draw-wires";
import type { Drawing, Wire } from "./drawing";
import { drawingOf } from "./drawings";
import { endOf } from "./geometry";
import { litWires } from "./lighting";
import { text, type Mark, type Picture } from "./marks";
import { readingOf, type Reading } from "./reading";
import { wrap } from "./text";

const MARGIN = 4;
const LINE = 16;

/** A drawing with one cycle's values. */
export interface Moment {
  readonly snapshot: Snapshot;
  readonly drawing: Drawing;
  readonly reading: Reading;
  readonly lit: ReadonlySet<Wire>;
}

export function momentOf(snapshot: Snapshot): Moment {
  const [drawing, reading] = [drawingOf(snapshot), readingOf(snapshot)];
  const isWorking = snapshot.stages.some(({ status }) => status !== "idle");
  return { snapshot, drawing, reading, lit: isWorking ? litWires(drawing, reading) : new Set() };
}

/** Where the drawing alone would mislead in this cycle. */
export function notesOf({ snapshot: { stages, status }, drawing, reading }: Moment): string[] {
  const notes = drawing.notes.flatMap(({ when, text: message, stage }) => {
    const instruction = stages.find((one) => one.instruction && (stage ?? one.stage) === one.stage)?.instruction;
    return instruction && reading.evaluate(when) ? [t(message, instruction.text.split(" ")[0])] : [];
  });
  if (status === "fault") notes.unshift(t("The run stops at a fault, so this clock never ends."));
  return [...new Set(notes)];
}

function drawGroup({ group }: Drawing): Mark[] {
  if (!group) return [];
  const points = [...group.outline, group.outline[0]];
  return [{ kind: "line", points, look: "group" }, text(group.title, group.at, "title", "ink-quiet")];
}

/** `caption` is paragraphs to put underneath. */
export function pictureOf({ snapshot, drawing, reading, lit }: Moment, caption: readonly string[] = []): Picture {
  const ends = { from: [...lit].map(({ from }) => endOf(from)), to: [...lit].map(({ to }) => endOf(to)) };
  const litPorts = (end: "from" | "to", id: string): Set<string> =>
    new Set(ends[end].filter(({ part }) => part === id).map(({ port }) => port));
  const lines = caption.flatMap((paragraph) => wrap(paragraph, "plain", drawing.width));
  const marks = [
    ...drawGroup(drawing),
    ...drawHeadings(drawing, snapshot, reading),
    ...drawWires(drawing, lit, reading),
    ...drawing.parts.flatMap((part) =>
      drawPart({ part, reading, entered: litPorts("to", part.id), left: litPorts("from", part.id) }),
    ),
    ...lines.map((line, index) => text(line, [0, drawing.height + LINE * (index + 1)], "plain", "ink")),
  ];
  const top = headingHeight(drawing) + MARGIN;
  const bottom = drawing.height + (lines.length > 0 ? LINE * (lines.length + 0.5) : 0) + MARGIN;
  return {
    viewBox: [-MARGIN, -top, drawing.width + 2 * MARGIN, top + bottom],
    marks: marks.filter((mark) => mark.kind !== "text" || mark.text !== ""),
  };
}
