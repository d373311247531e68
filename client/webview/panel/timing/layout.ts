import { hex } from "../../../../core/base/bits";
import type { Snapshot } from "../../../../core/view/snapshot";

export const ROW_HEIGHT = 22;
export const HEADER_HEIGHT = 20;
/** Between two cells of a row: where the forwarding arrows run. */
export const GAP = 8;
/** The advance of one character of the labels' 11 px monospace font. */
const CHARACTER = 6.7;
/** Room for the caption above the labels. */
const LEAST_LABEL_WIDTH = 150;

export interface TimingLayout {
  readonly cycles: readonly number[];
  readonly columnWidth: number;
  readonly width: number;
  readonly height: number;
  /** Without the leading zeros that all of them share. */
  readonly addresses: readonly string[];
  readonly addressWidth: number;
  readonly labelWidth: number;
  left(cycle: number): number;
}

/** At most four characters, so that a column stays narrow millions of cycles in. */
export function shortCycle(cycle: number): string {
  return cycle < 10_000 ? String(cycle) : `…${String(cycle).slice(-3)}`;
}

function longest(texts: readonly string[]): number {
  return Math.max(0, ...texts.map(({ length }) => length));
}

export function layOutTiming({ timing: { firstCycle, lastCycle, rows }, stages }: Snapshot): TimingLayout {
  const cycles = Array.from({ length: lastCycle - firstCycle + 1 }, (_, index) => firstCycle + index);
  const characters = longest([...stages.map(({ stage }) => stage), "EXE"]);
  const columnWidth = Math.ceil(characters * CHARACTER) + 6 + GAP;
  const digits = Math.max(2, longest(rows.map(({ instruction }) => instruction.pc.toString(16))));
  const addressWidth = Math.ceil((digits + 1) * CHARACTER);
  const textWidth = Math.ceil((longest(rows.map(({ instruction }) => instruction.text)) + 1) * CHARACTER);
  return {
    cycles,
    columnWidth,
    width: cycles.length * columnWidth + GAP / 2,
    height: rows.length * ROW_HEIGHT,
    addresses: rows.map(({ instruction }) => hex(instruction.pc, digits)),
    addressWidth,
    labelWidth: Math.max(addressWidth + textWidth, LEAST_LABEL_WIDTH),
    left: (cycle) => (cycle - firstCycle) * columnWidth + GAP / 2,
  };
}
