import fs from "node:fs";
import { InputError } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";
import { LIMITS } from "../core/base/limits";
import { decodeText } from "../core/base/text";
import { NOT_YET } from "../core/sim/system/host";
import { pause } from "./output";
import { isTerminal, openInput } from "./terminal";

const CHUNK_SIZE = 1 << 16;
const [LINE_FEED, CARRIAGE_RETURN] = [10, 13];

/** Empty at the end of input; undefined if there is nothing yet, and `waits` is false. */
function readChunk(descriptor: number, waits: boolean): Buffer | undefined {
  const chunk = Buffer.allocUnsafe(CHUNK_SIZE);
  for (;;) {
    try {
      return chunk.subarray(0, fs.readSync(descriptor, chunk));
    } catch (error) {
      // Any other error means that there is no input: stdin is closed, or Windows has reached its end.
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return chunk.subarray(0, 0);
      if (!waits) return undefined;
      pause(10);
    }
  }
}

/** Reads stdin only when a line is asked for, so that prompts work in a terminal. */
export class LineReader {
  private pending: Buffer = Buffer.alloc(0);
  private isAtEnd = false;
  private isTyped?: boolean;
  private descriptor?: number;

  readLine(): string | undefined {
    while (!this.isAtEnd && (this.isUtf16 || !this.pending.includes(LINE_FEED))) this.fill();
    if (this.isUtf16) this.pending = Buffer.from(decodeText(this.pending));
    if (this.pending.length === 0) return undefined;
    const length = this.pending.indexOf(LINE_FEED) + 1 || this.pending.length;
    const line = decodeText(this.pending.subarray(0, length));
    this.pending = this.pending.subarray(length);
    return line.replace(/\r?\n$/, "");
  }

  /** One byte. A pipe is waited for, so that a run is the same every time; a person at a terminal is not. */
  readKey(): number | undefined | typeof NOT_YET {
    // Asking Node for the stream of a terminal also makes reads from it return at once, except on Windows.
    this.isTyped ??= isTerminal(0);
    while (!this.isAtEnd && (this.isUtf16 || this.pending.length === 0)) if (!this.fill(!this.isTyped)) return NOT_YET;
    if (this.isUtf16) this.pending = Buffer.from(decodeText(this.pending));
    const isWindowsLineEnd = this.pending[0] === CARRIAGE_RETURN && this.pending[1] === LINE_FEED;
    const key = this.pending.at(isWindowsLineEnd ? 1 : 0);
    this.pending = this.pending.subarray(isWindowsLineEnd ? 2 : 1);
    return key;
  }

  /** What Windows PowerShell's `>` writes. It is always a file, so it can be read whole. */
  private get isUtf16(): boolean {
    return this.pending[0] === 0xff && this.pending[1] === 0xfe;
  }

  private fill(waits = true): boolean {
    const chunk = readChunk((this.descriptor ??= openInput()), waits);
    if (!chunk) return false;
    this.isAtEnd = chunk.length === 0;
    this.pending = Buffer.concat([this.pending, chunk]);
    if (this.pending.length <= LIMITS.fileSize) return true;
    throw new InputError(t("A line of input is over the size limit of {0} MB.", LIMITS.fileSize >> 20));
  }
}
