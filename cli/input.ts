import fs from "node:fs";
import { InputError } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";
import { LIMITS } from "../core/base/limits";
import { decodeText } from "../core/base/text";
import { pause } from "./output";

const CHUNK_SIZE = 1 << 16;
const LINE_FEED = 10;

function readChunk(): Buffer {
  const chunk = Buffer.allocUnsafe(CHUNK_SIZE);
  for (;;) {
    try {
      return chunk.subarray(0, fs.readSync(0, chunk));
    } catch (error) {
      // Any other error means that there is no input: stdin is closed, or Windows has reached its end.
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return chunk.subarray(0, 0);
      pause(10);
    }
  }
}

/** Reads stdin only when a line is asked for, so that prompts work in a terminal. */
export class LineReader {
  private pending: Buffer = Buffer.alloc(0);
  private isAtEnd = false;

  readLine(): string | undefined {
    while (!this.isAtEnd && (this.isUtf16 || !this.pending.includes(LINE_FEED))) this.fill();
    if (this.isUtf16) this.pending = Buffer.from(decodeText(this.pending));
    if (this.pending.length === 0) return undefined;
    const length = this.pending.indexOf(LINE_FEED) + 1 || this.pending.length;
    const line = decodeText(this.pending.subarray(0, length));
    this.pending = this.pending.subarray(length);
    return line.replace(/\r?\n$/, "");
  }

  /** What Windows PowerShell's `>` writes. It is always a file, so it can be read whole. */
  private get isUtf16(): boolean {
    return this.pending[0] === 0xff && this.pending[1] === 0xfe;
  }

  private fill(): void {
    const chunk = readChunk();
    this.isAtEnd = chunk.length === 0;
    this.pending = Buffer.concat([this.pending, chunk]);
    if (this.pending.length <= LIMITS.fileSize) return;
    throw new InputError(t("A line of input is over the size limit of {0} MB.", LIMITS.fileSize >> 20));
  }
}
