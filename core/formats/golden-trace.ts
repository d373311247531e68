/** The Loongson Cup's golden_trace.txt: for each register write a flag, the PC, the register and the data, all in hex. */
import { hex } from "../base/bits";
import { t } from "../base/l10n";
import type { ObservedWrite } from "./log-reader";
import { errorAt, excerpt } from "./observed";
import { ObservedLines } from "./observed-lines";
import type { Write } from "./write-log";

/** The Cup's test bench ends the test when an instruction from here reaches WB. */
export const CUP_END_PC = 0xbfc00100;

const LINE = /^\s*([01])[ \t]+([\da-fxz]{8})[ \t]+([01xz][\da-fxz])[ \t]+([\da-fxz]{8})[ \t]*$/im;
const START_OF_LINE = /^\s*[01](\s+[\da-fxz]{0,8}){0,3}$/i;

export function isGoldenTrace(opening: string): boolean {
  return LINE.exec(opening)?.index === 0;
}

/** `write` is to a register. */
export function formatGoldenWrite({ by, place, value }: Write): string {
  return `1 ${hex(by.pc)} ${hex(place, 2)} ${hex(value)}`;
}

export class GoldenTraceReader extends ObservedLines {
  /** `onWrite` gives false to stop the reading. `isCompared` is the line's flag. */
  constructor(
    file: string,
    private readonly onWrite: (write: ObservedWrite, line: number, isCompared: boolean) => boolean,
  ) {
    super(file);
  }

  protected read(text: string, mayBeCut: boolean): boolean {
    const match = LINE.exec(text.toLowerCase());
    if (match) {
      const [, flag, pc, register, value] = match;
      return this.onWrite({ pc, kind: "register", place: register.padStart(8, "0"), value }, this.line, flag === "1");
    }
    if (text.trim() === "") return true;
    if (!mayBeCut || !START_OF_LINE.test(text)) {
      const message = t(
        'Cannot read "{0}". Each line of a golden trace has a flag, a PC, a register and its data in hex, as in "{1}".',
        excerpt(text),
        "1 bfc0038c 04 bfb00000",
      );
      throw errorAt(this.file, this.line, message);
    }
    this.cutLine = this.line;
    return true;
  }
}
