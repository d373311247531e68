/**
 * Scrolling by whole rows or cycles, for views that draw only what is in sight. A browser's own scroll bar cannot serve
 * them: a hundred million cycles are wider than any element may be.
 */
import type { JSX, RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

/** In per cent of the track. */
const SHORTEST_THUMB = 6;

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(value, most));
}

/** The size of an element that is always rendered. */
export function useSize(element: RefObject<HTMLElement | null>): { width: number; height: number } {
  const [size, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const box = element.current;
    if (!box) return;
    const measure = (): void => setSize({ width: box.clientWidth, height: box.clientHeight });
    const observer = new ResizeObserver(measure);
    measure();
    observer.observe(box);
    return () => observer.disconnect();
  }, []);
  return size;
}

/** Turns a wheel's pixels into whole steps, and keeps the rest for its next turn. */
export function useSteps(pixelsPerStep: number): (pixels: number) => number {
  const rest = useRef(0);
  return (pixels) => {
    const steps = Math.trunc((rest.current + pixels) / pixelsPerStep);
    rest.current += pixels - steps * pixelsPerStep;
    return steps;
  };
}

interface Props {
  direction: "vertical" | "horizontal";
  /** The first unit in sight, from 0; how many are in sight; and how many there are. */
  first: number;
  shown: number;
  total: number;
  onScroll(first: number): void;
}

export function Scrollbar({ direction, first, shown, total, onScroll }: Props): JSX.Element {
  const grip = useRef<number | undefined>(undefined);
  const isVertical = direction === "vertical";
  const last = Math.max(0, total - shown);
  const length = clamp((100 * shown) / total, SHORTEST_THUMB, 100);
  const start = last > 0 ? ((100 - length) * clamp(first, 0, last)) / last : 0;

  const placeOf = ({ currentTarget, clientX, clientY }: PointerEvent): number => {
    const { left, top, width, height } = (currentTarget as Element).getBoundingClientRect();
    return 100 * (isVertical ? (clientY - top) / height : (clientX - left) / width);
  };
  const drag = (event: PointerEvent): void => {
    if (grip.current === undefined || last === 0) return;
    onScroll(Math.round(last * clamp((placeOf(event) - grip.current) / (100 - length), 0, 1)));
  };
  const press = (event: PointerEvent): void => {
    const within = placeOf(event) - start;
    grip.current = within >= 0 && within <= length ? within : length / 2;
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    event.preventDefault();
    drag(event);
  };
  const thumb = isVertical ? { top: `${start}%`, height: `${length}%` } : { left: `${start}%`, width: `${length}%` };
  return (
    <div
      class={`scrollbar ${direction}`}
      aria-hidden="true"
      onPointerDown={press}
      onPointerMove={drag}
      onLostPointerCapture={() => (grip.current = undefined)}
    >
      {last > 0 && <div style={thumb} />}
    </div>
  );
}
