import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { t } from "../../../../core/base/l10n";
import type { Snapshot } from "../../../../core/view/snapshot";
import { classes } from "../controls";
import { useEditor } from "../editor";
import { Cells, CycleNumbers, LEGEND_WIDTH, legendOf } from "./drawing";
import { HEADER_HEIGHT, layOutTiming, ROW_HEIGHT } from "./layout";

const KEY_STEPS = new Map([
  ["ArrowLeft", -1],
  ["ArrowRight", 1],
  ["PageUp", -10],
  ["PageDown", 10],
  ["Home", -Infinity],
]);

/** Instructions by cycles. The names and the cycle numbers stay in place while the rest scrolls. */
export function TimingView({ snapshot }: { snapshot: Snapshot }): JSX.Element {
  const { send } = useEditor();
  const scroller = useRef<HTMLDivElement>(null);
  const { cycle, timing } = snapshot;
  const layout = layOutTiming(snapshot);
  const isInFlight = timing.rows.map(({ cells }) => cells.some((cell) => cell.cycle === cycle));
  const legend = legendOf(snapshot);

  // The current cycle goes to the right and its youngest instruction to the bottom, unless they are in view already.
  useLayoutEffect(() => {
    const box = scroller.current;
    if (!box) return;
    const follow = (): void => {
      const labelWidth = box.querySelector(".names")?.clientWidth ?? 0;
      const left = layout.left(cycle);
      const right = left + layout.columnWidth + labelWidth - box.clientWidth + 4;
      if (box.scrollLeft < right || box.scrollLeft > left) box.scrollLeft = right;
      if (!isInFlight.includes(true)) return;
      const top = isInFlight.indexOf(true) * ROW_HEIGHT;
      const bottom = (isInFlight.lastIndexOf(true) + 1) * ROW_HEIGHT + HEADER_HEIGHT - box.clientHeight;
      if (box.scrollTop < bottom || box.scrollTop > top) box.scrollTop = bottom;
    };
    follow();
    const observer = new ResizeObserver(follow);
    observer.observe(box);
    return () => observer.disconnect();
  }, [snapshot]);

  const goTo = (target: number): void => {
    if (target !== cycle) send({ kind: "goToCycle", cycle: target });
  };
  const onClick = ({ target }: MouseEvent): void => {
    const clicked = (target as Element).closest<SVGElement>("[data-cycle]");
    if (clicked) goTo(Number(clicked.dataset.cycle));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = event.key === "End" ? timing.lastCycle - cycle : KEY_STEPS.get(event.key);
    if (step === undefined) return;
    event.preventDefault();
    goTo(Math.max(1, cycle + step));
  };

  const busy = snapshot.stages.flatMap(({ stage, instruction }) => (instruction ? `${stage} ${instruction.text}` : []));
  return (
    <div class="timing-view">
      <div
        ref={scroller}
        class="scroller"
        tabIndex={0}
        role="slider"
        aria-label={t("Timing diagram. The left and right arrows choose the cycle.")}
        aria-valuemin={1}
        aria-valuemax={timing.lastCycle}
        aria-valuenow={cycle}
        aria-valuetext={t("Cycle {0}: {1}", cycle, busy.join("; "))}
        onClick={onClick}
        onKeyDown={onKeyDown}
      >
        <div class="sheet">
          <div class="corner" />
          <svg class="numbers" width={layout.width} height={HEADER_HEIGHT}>
            <CycleNumbers snapshot={snapshot} layout={layout} />
          </svg>
          <div class="names">
            {timing.rows.map(({ instruction }, row) => (
              <div class={classes(isInFlight[row] && "in-flight")} title={instruction.text}>
                <span class="address">{layout.addresses[row]} </span>
                {instruction.text}
              </div>
            ))}
          </div>
          <svg width={layout.width} height={layout.height}>
            <Cells snapshot={snapshot} layout={layout} />
          </svg>
        </div>
      </div>
      {legend.length > 0 && (
        <svg width={LEGEND_WIDTH} height={ROW_HEIGHT} aria-hidden="true">
          {legend}
        </svg>
      )}
    </div>
  );
}
