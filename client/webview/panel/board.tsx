import type { JSX } from "preact";
import { hex } from "../../../core/base/bits";
import { t } from "../../../core/base/l10n";
import type { Snapshot } from "../../../core/view/snapshot";
import { classes } from "./controls";
import { useRemembered } from "./editor";

const across = (y: number): string => `M3 ${y}l2.5-2.5h13l2.5 2.5-2.5 2.5h-13z`;
const down = (x: number, y: number): string => `M${x} ${y + 1}l2.5 2.5v13l-2.5 2.5-2.5-2.5v-13z`;

/** Segments a to g. */
const SEGMENTS = [across(0), down(22, 0), down(22, 20), across(40), down(2, 20), down(2, 0), across(20)];

/** For each hex digit, its lit segments, with a as bit 0. */
const LIT = [0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07, 0x7f, 0x6f, 0x77, 0x7c, 0x39, 0x5e, 0x79, 0x71];

function Display({ value }: { value: number }): JSX.Element {
  const digits = hex(value, 4);
  return (
    <svg class="digits" viewBox="0 0 158 62" role="img" aria-label={digits}>
      <rect width="158" height="62" rx="6" />
      {[...digits].map((digit, place) => (
        <g transform={`translate(${16 + 35 * place} 11) skewX(-6)`}>
          {SEGMENTS.map((path, segment) => (
            <path d={path} class={classes(((LIT[parseInt(digit, 16)] >> segment) & 1) === 1 && "lit")} />
          ))}
        </g>
      ))}
    </svg>
  );
}

/** The board's four seven-segment digits, and the switches that choose what they show. */
export function Board({ displays }: { displays: NonNullable<Snapshot["board"]> }): JSX.Element {
  const [position, setPosition] = useRemembered<string>("switches", displays[0].switches);
  const shown = displays.find(({ switches }) => switches === position) ?? displays[0];
  const bits = [...shown.switches];
  return (
    <div class="board">
      <Display value={shown.value} />
      {bits.map((bit, index) => (
        <button
          class="switch"
          role="switch"
          aria-checked={bit === "1"}
          aria-label={t("Display switch {0}", bits.length - 1 - index)}
          onClick={() => setPosition(bits.with(index, bit === "1" ? "0" : "1").join(""))}
        >
          <span class="slot" />
          {bit}
        </button>
      ))}
      <p>{shown.label}</p>
    </div>
  );
}
