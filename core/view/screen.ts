/** What the bitmap display and the console show, as plain data for the panel. */
import type { BitmapDesign } from "../machine/parts";
import type { Cpu } from "../sim/cpu";
import { readColours } from "./bitmap";

export interface ScreenView {
  /** `runs` are pairs: a number of units, and their colour as 0xRRGGBB. */
  readonly bitmap?: { readonly design: BitmapDesign; readonly runs: readonly number[] };
  /** What the console's display shows. Absent until the program has touched the keyboard or that display. */
  readonly text?: string;
}

function runsOf(colours: Int32Array): number[] {
  const runs: number[] = [];
  for (let start = 0, end = 1; start < colours.length; start = end++) {
    while (end < colours.length && colours[end] === colours[start]) end++;
    runs.push(end - start, colours[start]);
  }
  return runs;
}

export function screenView({ memory, added }: Cpu, design: BitmapDesign | undefined): ScreenView {
  const lines = added?.terminal?.state.isUsed ? added.terminal.screen.lines.join("\n") : undefined;
  return {
    bitmap: design && { design, runs: runsOf(readColours(memory, design)) },
    text: lines && new TextDecoder().decode(Uint8Array.from(lines, (byte) => byte.charCodeAt(0))),
  };
}
