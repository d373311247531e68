import { t } from "../base/l10n";
import { splitLines } from "../base/text";
import { errorAt, OBSERVED_LIMITS } from "./observed";

/** Reads what a simulator has printed, a piece at a time and line by line. */
export abstract class ObservedLines {
  /** The number of a last line that was cut off, and so left out. */
  cutLine: number | undefined;
  /** The number of the line that is being read. */
  protected line = 0;
  private rest = "";

  constructor(protected readonly file: string) {}

  /** Gives false to stop the reading. */
  protected abstract read(text: string, mayBeCut: boolean): boolean;

  /** False once the reader has had enough. */
  push(text: string): boolean {
    const whole = this.rest + text;
    // A CR at the very end may be half of a CRLF.
    const held = whole.endsWith("\r") ? "\r" : "";
    const lines = splitLines(held ? whole.slice(0, -1) : whole);
    this.rest = (lines.pop() ?? "") + held;
    if (!lines.every((line) => this.take(line, false))) return false;
    if (this.rest.length <= OBSERVED_LIMITS.line) return true;
    const message = t("This line is over the length limit of {0} characters.", OBSERVED_LIMITS.line);
    throw errorAt(this.file, this.line + 1, message);
  }

  end(): void {
    this.take(this.rest, !this.rest.endsWith("\r"));
  }

  private take(text: string, mayBeCut: boolean): boolean {
    this.line++;
    return this.read(text, mayBeCut);
  }
}
