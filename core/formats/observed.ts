/** What the readers of write logs and waveforms share. */
import { InputError } from "../base/diagnostics";

/** Far above real use. The files themselves are streamed, and may be of any size. docs/compare.md lists these. */
export const OBSERVED_LIMITS = {
  /** Characters in a line of a log, or in a word or a declaration of a waveform. */
  line: 1 << 20,
  /** Variables and scopes together. */
  declarations: 300_000,
  scopeDepth: 200,
} as const;

export function errorAt(file: string, line: number, message: string): InputError {
  const span = { file, line, column: 1, endColumn: 1 };
  return new InputError(`${file}:${line}: ${message}`, [{ severity: "error", code: "observed", message, span }]);
}

/** A piece of the file that is safe to print. */
export function excerpt(text: string): string {
  const shown = text.trim().slice(0, 60).replace(/\p{C}/gu, " ");
  return text.trim().length > 60 ? `${shown}…` : shown;
}
