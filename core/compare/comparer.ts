import type { Program } from "../machine/program";
import type { CompareOptions, Comparer } from "./comparison";
import { LogComparer } from "./log/log-comparer";
import { Reference } from "./reference";
import { WaveformComparer } from "./waveform/waveform-comparer";

const VCD_START = /^\s*\$(date|version|timescale|comment|scope|var|enddefinitions)\s/;

/** `opening` is the start of the file, which tells a waveform from a log. It must still be pushed. */
export function createComparer(
  program: Program,
  file: string,
  opening: string,
  options: CompareOptions = {},
): Comparer {
  const model = new Reference(program, options);
  return VCD_START.test(opening) ? new WaveformComparer(model, file) : new LogComparer(model, file);
}
