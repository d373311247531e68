import { isGoldenTrace } from "../formats/golden-trace";
import type { Program } from "../machine/program";
import type { CompareOptions, Comparer } from "./comparison";
import { GoldenComparer } from "./log/golden-comparer";
import { LogComparer } from "./log/log-comparer";
import { Reference } from "./reference";
import { WaveformComparer } from "./waveform/waveform-comparer";

const VCD_START = /^\s*\$(date|version|timescale|comment|scope|var|enddefinitions)\s/;

/** `opening` is the start of the file, which tells its format. It must still be pushed. */
export function createComparer(
  program: Program,
  file: string,
  opening: string,
  options: CompareOptions = {},
): Comparer {
  const model = new Reference(program, options);
  if (VCD_START.test(opening)) return new WaveformComparer(model, file);
  return isGoldenTrace(opening) ? new GoldenComparer(model, file) : new LogComparer(model, file);
}
