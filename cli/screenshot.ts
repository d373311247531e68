/** A bundle of its own, so that only a run with --screenshot loads the PNG library. */
import { PNG } from "pngjs";
import type { Cpu } from "../core/sim/cpu";
import { bitmapOf, DEFAULT_BITMAP, gridOf, readColours } from "../core/view/bitmap";

/** The bitmap display as a PNG file. `source` is the program's text, which may describe the display. */
export function takeScreenshot({ program, memory }: Cpu, source: string): Uint8Array {
  const design = bitmapOf(program.machine, source) ?? DEFAULT_BITMAP;
  const { width, height, unit, unitHeight } = design;
  const [colours, { columns }] = [readColours(memory, design), gridOf(design)];
  const png = new PNG({ width, height });
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const colour = colours[Math.floor(y / unitHeight) * columns + Math.floor(x / unit)];
      png.data.writeInt32BE((colour << 8) | 0xff, 4 * (y * width + x));
    }
  }
  return PNG.sync.write(png);
}
