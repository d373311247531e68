import { renderToString } from "preact-render-to-string";
import { t } from "../../../../core/base/l10n";
import type { Snapshot } from "../../../../core/view/snapshot";
import { Cells, CycleNumbers, Labels, LEGEND_WIDTH, legendOf } from "./drawing";
import { HEADER_HEIGHT, layOutTiming, ROW_HEIGHT } from "./layout";

const MARGIN = 12;

// Plain colours and selectors, which word processors and drawing programs also understand.
const PRINT_STYLE = `
text { font: 11px Consolas, Menlo, monospace; fill: #1f2328 }
.address, .legend text { fill: #656d76 }
.column, .number rect { fill: none }
.number text, .cell text { font-size: 10px; text-anchor: middle }
.stage1 rect { fill: #cfe3fb } .stage2 rect { fill: #c7ebe4 } .stage3 rect { fill: #d5ecc4 }
.stage4 rect { fill: #fbe0c3 } .stage5 rect { fill: #e5d8f8 }
.stalled rect { fill: none; stroke: #9a6700; stroke-dasharray: 3 2 }
.flushed rect, .flushed path { fill: none; stroke: #cf222e }
.forward path { fill: none; stroke: #bf1f8a; stroke-width: 1.5 }
.forward circle, marker path { fill: #bf1f8a }
`;

/** The timing diagram as a file for a lab report: dark on white, whatever the theme. */
export function timingSvg(snapshot: Snapshot): string {
  const layout = layOutTiming(snapshot);
  const parts = { snapshot, layout };
  const legend = legendOf(snapshot);
  const bottom = MARGIN + HEADER_HEIGHT + layout.height;
  const width = Math.max(layout.labelWidth + layout.width, LEGEND_WIDTH) + 2 * MARGIN;
  const height = bottom + MARGIN + (legend.length > 0 ? ROW_HEIGHT + MARGIN : 0);
  return renderToString(
    <svg xmlns="http://www.w3.org/2000/svg" width={width} height={height} viewBox={`0 0 ${width} ${height}`}>
      <style>{PRINT_STYLE}</style>
      <rect width={width} height={height} fill="#fff" />
      <text class="address" x={MARGIN} y={MARGIN + 14}>
        {t("From cycle {0}", snapshot.timing.firstCycle)}
      </text>
      <g transform={`translate(${MARGIN} ${MARGIN + HEADER_HEIGHT})`}>
        <Labels {...parts} />
      </g>
      <g transform={`translate(${MARGIN + layout.labelWidth} ${MARGIN})`}>
        <CycleNumbers {...parts} />
        <g transform={`translate(0 ${HEADER_HEIGHT})`}>
          <Cells {...parts} />
        </g>
      </g>
      <g transform={`translate(${MARGIN} ${bottom + MARGIN})`}>{legend}</g>
    </svg>,
  );
}
