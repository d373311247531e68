import type { JSX } from "preact";

export const grouped = (count: number): string => count.toLocaleString("en");

/** The one figure that sums a part up, with the counts that it comes from. */
export function Rate(props: { label: string; good: number; all: number; counts: string }): JSX.Element {
  const { label, good, all, counts } = props;
  return (
    <p class="rate">
      <b>{all === 0 ? "–" : `${((100 * good) / all).toFixed(1)}%`}</b>
      <span>{label}</span>
      <span class="note">{counts}</span>
    </p>
  );
}

/** A bar that is filled to `share`, from 0 to 1. */
export function Share({ share }: { share: number }): JSX.Element {
  return (
    <span class="share" aria-hidden="true">
      <span style={{ width: `${100 * share}%` }} />
    </span>
  );
}
