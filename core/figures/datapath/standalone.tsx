import { t } from "../../base/l10n";
import { fileName } from "../../base/paths";
import { shownCycle } from "../../view/shown-cycle";
import type { Snapshot } from "../../view/snapshot";
import { svgFile } from "../svg";
import { elementOf, type Paint } from "./figure";
import type { Look } from "./marks";
import { momentOf, notesOf, pictureOf } from "./picture";

const PADDING = 8;
const [INK, QUIET, IDLE] = ["#1f2328", "#57606a", "#9aa1a9"];
const [LIT, CONTROL, FORWARD, STALLED, FLUSHED] = ["#0b62c4", "#b04a00", "#bf1f8a", "#8f6100", "#c9222e"];

const line = (stroke: string, width: number, dashes?: string): ReturnType<Paint> => ({
  stroke,
  "stroke-width": width,
  ...(dashes && { "stroke-dasharray": dashes }),
});

/** Attributes and not a style sheet: they are what every word processor and converter understands. */
export const PALETTE: Record<Look, ReturnType<Paint>> = {
  unit: { fill: "#ffffff", ...line(IDLE, 1) },
  "unit-lit": { fill: "#e9f2fc", ...line(INK, 1.5) },
  store: { fill: "#f3f4f6", ...line(IDLE, 1) },
  "store-lit": { fill: "#f3f4f6", ...line(INK, 1.5) },
  chip: { fill: "#ffffff", ...line("#d0d4d9", 1) },
  "chip-lit": { fill: "#e9f2fc", ...line(LIT, 1.5) },
  "chip-stalled": { fill: "#fbf4e2", ...line(STALLED, 1.5, "5 3") },
  "chip-flushed": { fill: "#fcedee", ...line(FLUSHED, 1.5, "2 2") },
  wire: line(IDLE, 1),
  "wire-lit": line(LIT, 2.4),
  "wire-control": line(CONTROL, 1.8),
  "wire-forward": line(FORWARD, 2.4),
  tip: { fill: IDLE },
  "tip-lit": { fill: LIT },
  "tip-control": { fill: CONTROL },
  "tip-forward": { fill: FORWARD },
  ink: { fill: INK },
  "ink-quiet": { fill: QUIET },
  "ink-lit": { fill: LIT },
  "ink-control": { fill: CONTROL },
  "ink-forward": { fill: FORWARD },
  "ink-stalled": { fill: STALLED },
  "ink-flushed": { fill: FLUSHED },
  group: line(IDLE, 1, "5 4"),
  rule: line(LIT, 1.2),
};

/** The drawing as a file for a lab report: dark on white, whatever the theme, with a caption. */
export function datapathSvg(snapshot: Snapshot): string {
  const moment = momentOf(snapshot);
  // A machine file's folder is nothing to print in a report.
  const machine = fileName(snapshot.machine.name);
  const about = [machine, shownCycle(snapshot), snapshot.sentence];
  const caption =
    snapshot.status === "ended" ? t("{0}, after cycle {1}: {2}", ...about) : t("{0}, cycle {1}: {2}", ...about);
  const { viewBox, marks } = pictureOf(moment, [caption, ...notesOf(moment)]);
  const [width, height] = [viewBox[2] + 2 * PADDING, viewBox[3] + 2 * PADDING];
  return svgFile(
    <svg xmlns="http://www.w3.org/2000/svg" width={width} height={height} viewBox={`0 0 ${width} ${height}`}>
      <rect width={width} height={height} fill="#ffffff" stroke="none" />
      <g transform={`translate(${PADDING - viewBox[0]} ${PADDING - viewBox[1]})`}>
        {marks.map((mark) => elementOf(mark, (look) => ({ stroke: "none", ...PALETTE[look] })))}
      </g>
    </svg>,
  );
}
