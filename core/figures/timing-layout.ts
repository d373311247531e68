import { hex } from "../base/bits";
import type { Timing } from "../view/snapshot";

export const ROW_HEIGHT = 22;
export const HEADER_HEIGHT = 20;
/** Between two cells of a row: where the forwarding arrows run. */
export const GAP = 8;
/** The advance of one character of the labels' 11 px monospace font. */
const CHARACTER = 6.7;
/** Room for the caption above the labels. */
const LEAST_LABEL_WIDTH = 150;

export interface TimingScene {
  readonly timing: Timing;
  /** Every stage of the CPU, first to last. */
  readonly stages: readonly { readonly stage: string }[];
  /** The present cycle, which a figure does not have. */
  readonly cycle?: number;
}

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

function longest(texts: readonly string[]): number {
  return Math.max(0, ...texts.map(({ length }) => length));
}

export function layOutTiming({ timing: { firstCycle, lastCycle, rows }, stages }: TimingScene): TimingLayout {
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
