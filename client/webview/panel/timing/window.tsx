import type { ComponentChildren, HTMLAttributes, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { CycleRange } from "../../../../core/view/cycles";
import { useEditor } from "../editor";
import { useQuery } from "../query";
import { clamp, Scrollbar, useSteps } from "../scrolling";

/** The cycles that are in sight, out of all that have been run. */
export interface CycleWindow {
  readonly first: number;
  /** Undefined until the page has been measured. */
  readonly range?: CycleRange;
  readonly reach: CycleRange;
  readonly count: number;
  scrollTo(first: number): void;
}

/** A step moves the window by as little as it can. A jump shows what came before and what comes after. */
function following(first: number, cycle: number, count: number): number {
  const isNear = cycle >= first - 1 && cycle <= first + count;
  return isNear ? clamp(first, cycle - count + 1, cycle) : cycle - Math.floor((2 * count) / 3);
}

/** It stays where the user has scrolled it, until the present cycle moves. `room` is how many cycles fit. */
export function useCycleWindow(cycle: number, room: number): CycleWindow {
  const known = useQuery("mips-lab/reach", {}).result;
  const reach = { first: known?.first ?? 1, last: Math.max(known?.last ?? 1, cycle) };
  const count = Math.max(1, Math.floor(room));
  const [scrolled, setScrolled] = useState<{ first: number; cycle: number }>();
  // Worked out while rendering, so that a step asks for one range, and not first for the old one.
  const shown = useRef(1);
  const wanted = scrolled?.cycle === cycle ? scrolled.first : following(shown.current, cycle, count);
  const first = clamp(wanted, reach.first, reach.last - count + 1);
  const isReady = known !== undefined && room > 0;
  if (isReady) shown.current = first;
  useLayoutEffect(() => setScrolled(undefined), [cycle]);
  const range = isReady ? { first, last: first + count - 1 } : undefined;
  return { first, count, range, reach, scrollTo: (next) => setScrolled({ first: next, cycle }) };
}

const KEY_STEPS = new Map([
  ["ArrowLeft", -1],
  ["ArrowRight", 1],
  ["PageUp", -10],
  ["PageDown", 10],
  ["Home", -Infinity],
]);

/** What makes a diagram of cycles a slider: a click on a `data-cycle` element, or a key, goes to a cycle. */
export function useCycleSlider(cycle: number, last: number): HTMLAttributes<HTMLDivElement> {
  const { send } = useEditor();
  const goTo = (target: number): void => {
    if (target !== cycle) send({ kind: "goToCycle", cycle: target });
  };
  return {
    tabIndex: 0,
    role: "slider",
    "aria-valuemin": 1,
    "aria-valuemax": last,
    "aria-valuenow": cycle,
    onClick({ clientX, clientY }) {
      const clicked = document.elementsFromPoint(clientX, clientY).find((one) => one.closest("[data-cycle], .names"));
      const target = clicked?.closest<SVGElement>("[data-cycle]")?.dataset.cycle;
      if (target) goTo(Number(target));
    },
    onKeyDown(event) {
      const step = event.key === "End" ? last - cycle : KEY_STEPS.get(event.key);
      if (step === undefined || event.target !== event.currentTarget) return;
      event.preventDefault();
      goTo(Math.max(1, cycle + step));
    },
  };
}

interface Props {
  window: CycleWindow;
  /** The width of a cycle, in pixels. */
  column: number;
  /** The view's own legend and buttons, which stand beside the scroll bar. */
  tools: ComponentChildren;
  children: ComponentChildren;
}

/** A diagram with a scroll bar for the whole run under it. */
export function RunScroller({
  window: { first, count, reach, scrollTo },
  column,
  tools,
  children,
}: Props): JSX.Element {
  const stepsOf = useSteps(column);
  const onWheel = ({ deltaX, deltaY, shiftKey, currentTarget }: WheelEvent): void => {
    const rows = (currentTarget as Element).querySelector(".scroller");
    const isSideways = shiftKey || !rows || rows.scrollHeight <= rows.clientHeight;
    const steps = stepsOf(deltaX + (isSideways ? deltaY : 0));
    if (steps !== 0) scrollTo(first + steps);
  };
  return (
    <>
      <div class="run-frame" onWheel={onWheel}>
        {children}
      </div>
      <div class="view-bar">
        {tools}
        <Scrollbar
          direction="horizontal"
          first={first - reach.first}
          shown={count}
          total={reach.last - reach.first + 1}
          onScroll={(offset) => scrollTo(reach.first + offset)}
        />
      </div>
    </>
  );
}
