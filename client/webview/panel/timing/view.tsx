import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { t } from "../../../../core/base/l10n";
import { Cells, CycleNumbers, LEGEND_WIDTH, legendOf, rowKey } from "../../../../core/figures/timing";
import { HEADER_HEIGHT, layOutTiming, ROW_HEIGHT } from "../../../../core/figures/timing-layout";
import type { Snapshot, Timing } from "../../../../core/view/snapshot";
import { classes } from "../controls";
import { useQuery } from "../query";
import { useSize } from "../scrolling";
import { RunScroller, useCycleSlider, useCycleWindow } from "./window";

/** In pixels: the names of the diagram that has a page to itself, and room for a scroll bar. */
const [NAMES_WIDTH, SCROLLBAR] = [200, 18];
/** In the panel: the most of the width that the names take, and the cycles that show an instruction's whole way. */
const [NAMES_SHARE, LEAST_CYCLES] = [0.36, 5];

/** Instructions by cycles. The names and the cycle numbers stay in place while the rest scrolls. */
function Diagram({ snapshot, timing, last }: { snapshot: Snapshot; timing: Timing; last: number }): JSX.Element {
  const scroller = useRef<HTMLDivElement>(null);
  const { cycle, stages } = snapshot;
  const scene = { cycle, stages, timing };
  const layout = layOutTiming(scene);
  const isInFlight = timing.rows.map(({ cells }) => cells.some((cell) => cell.cycle === cycle));

  // The current cycle goes to the right and its youngest instruction to the bottom, unless they are in view already.
  useLayoutEffect(() => {
    const box = scroller.current;
    if (!box || cycle < timing.firstCycle || cycle > timing.lastCycle + 1) return;
    const follow = (): void => {
      const labelWidth = box.querySelector(".names")?.clientWidth ?? 0;
      const left = layout.left(cycle);
      const right = left + layout.columnWidth + labelWidth - box.clientWidth + 4;
      if (box.scrollLeft < right || box.scrollLeft > left) box.scrollLeft = right;
      // At the end nothing is in flight, and the last rows are the ones to see.
      const rows = isInFlight.includes(true) ? isInFlight : [...isInFlight.slice(1), true];
      const top = rows.indexOf(true) * ROW_HEIGHT;
      const bottom = (rows.lastIndexOf(true) + 1) * ROW_HEIGHT + HEADER_HEIGHT - box.clientHeight;
      if (box.scrollTop < bottom || box.scrollTop > top) box.scrollTop = bottom;
    };
    follow();
    const observer = new ResizeObserver(follow);
    observer.observe(box);
    return () => observer.disconnect();
  }, [cycle, timing]);

  const busy = stages.flatMap(({ stage, instruction }) => (instruction ? `${stage} ${instruction.text}` : []));
  return (
    <div
      ref={scroller}
      class="scroller"
      {...useCycleSlider(cycle, last)}
      aria-label={t("Timing diagram. The left and right arrows choose the cycle.")}
      aria-valuetext={t("Cycle {0}: {1}", cycle, busy.join("; "))}
    >
      <div class="sheet">
        <div class="corner" />
        <svg class="numbers" width={layout.width} height={HEADER_HEIGHT}>
          <CycleNumbers scene={scene} layout={layout} />
        </svg>
        <div class="names">
          {timing.rows.map(({ instruction }, row) => (
            <div
              key={rowKey(timing.rows[row])}
              class={classes(isInFlight[row] && "in-flight")}
              title={instruction.text}
            >
              <span class="address">{layout.addresses[row]} </span>
              {instruction.text}
            </div>
          ))}
        </div>
        <svg width={layout.width} height={layout.height}>
          <Cells scene={scene} layout={layout} />
        </svg>
      </div>
    </div>
  );
}

function Legend({ timing }: { timing: Timing }): JSX.Element | null {
  const legend = legendOf(timing);
  if (legend.length === 0) return null;
  return (
    <svg width={LEGEND_WIDTH} height={ROW_HEIGHT} aria-hidden="true">
      {legend}
    </svg>
  );
}

function sliced({ rows, forwards }: Timing, firstCycle: number, lastCycle: number): Timing {
  const isWithin = ({ cycle }: { cycle: number }): boolean => cycle >= firstCycle && cycle <= lastCycle;
  const kept = rows.filter(({ cells }) => cells.some(isWithin));
  const moved = (row: number): number => kept.indexOf(rows[row]);
  return {
    firstCycle,
    lastCycle,
    rows: kept.map((row) => ({ ...row, cells: row.cells.filter(isWithin) })),
    forwards: forwards
      .filter(isWithin)
      .map((one) => ({ ...one, fromRow: moved(one.fromRow), toRow: moved(one.toRow) })),
  };
}

/** For the panel: as many cycles round the present one as fit. They come with the snapshot. */
export function RecentTiming({ snapshot }: { snapshot: Snapshot }): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const { width } = useSize(frame);
  const { firstCycle, lastCycle } = snapshot.timing;
  const room = width - Math.min(NAMES_WIDTH, NAMES_SHARE * width) - SCROLLBAR;
  const count = Math.max(LEAST_CYCLES, Math.floor(room / layOutTiming(snapshot).columnWidth));
  const first = Math.max(firstCycle, Math.min(lastCycle, snapshot.cycle + Math.floor(count / 4)) - count + 1);
  const timing = sliced(snapshot.timing, first, Math.min(lastCycle, first + count - 1));
  return (
    <div ref={frame} class="timing-view">
      <Diagram snapshot={snapshot} timing={timing} last={lastCycle} />
      <Legend timing={timing} />
    </div>
  );
}

/** For its own page: any part of the run. */
export function WholeTiming({ snapshot }: { snapshot: Snapshot }): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const { columnWidth } = layOutTiming(snapshot);
  const { width } = useSize(frame);
  const window = useCycleWindow(snapshot.cycle, width && Math.max(1, (width - NAMES_WIDTH - SCROLLBAR) / columnWidth));
  const timing = useQuery("mips-lab/timing", window.range).result;
  // Each stop brings another timing, after the reach, so a step draws the diagram once.
  const diagram = useMemo(
    () => timing && <Diagram snapshot={snapshot} timing={timing} last={window.reach.last} />,
    [timing],
  );
  return (
    <div ref={frame} class="timing-view whole-run">
      <RunScroller window={window} column={columnWidth} tools={timing && <Legend timing={timing} />}>
        {diagram}
      </RunScroller>
    </div>
  );
}
