import type { Program } from "../program";
import type { CompareOptions, Comparer } from "./comparison";
import { LogComparer } from "./log-comparer";
import { Model } from "./model";
import { WaveformComparer } from "./waveform-comparer";

const VCD_START = /^\s*\$(date|version|timescale|comment|scope|var|enddefinitions)\s/;

/** `opening` is the start of the file, which tells a waveform from a log. It must still be pushed. */
export function createComparer(
  program: Program,
  file: string,
  opening: string,
  options: CompareOptions = {},
): Comparer {
  const model = new Model(program, options);
  return VCD_START.test(opening) ? new WaveformComparer(model, file) : new LogComparer(model, file);
}
