/** The bitmap display shows memory as it is. It has no state of its own, so it costs a run nothing, and steps back. */
import { readDisplayComment } from "../formats/display-comment";
import type { Machine } from "../machine/machine";
import type { BitmapDesign } from "../machine/parts";
import type { DataMemory } from "../sim/cpu";

/** MARS's defaults. */
export const DEFAULT_BITMAP: BitmapDesign = { unit: 1, unitHeight: 1, width: 512, height: 256, base: 0x10010000 };

/** From the options, and for the rest from the comment in `source`. Undefined if neither speaks of a display. */
export function bitmapOf({ bitmap, traits }: Machine, source: string): BitmapDesign | undefined {
  const described = traits.isLabCpu ? undefined : readDisplayComment(source);
  if (!bitmap && !described) return undefined;
  const design = { ...DEFAULT_BITMAP, ...described, ...bitmap };
  return { ...design, unitHeight: bitmap?.unit ?? described?.unitHeight ?? design.unit };
}

export function gridOf({ unit, unitHeight, width, height }: BitmapDesign): { columns: number; rows: number } {
  return { columns: width / unit, rows: height / unitHeight };
}

/** Each unit's colour as 0xRRGGBB, by rows from the top left. It is black where there is no memory. */
export function readColours(memory: DataMemory, design: BitmapDesign): Int32Array {
  const { columns, rows } = gridOf(design);
  const colours = new Int32Array(columns * rows);
  for (let unit = 0; unit < colours.length; unit++)
    colours[unit] = (memory.peek(design.base + 4 * unit, 4) ?? 0) & 0xffffff;
  return colours;
}
