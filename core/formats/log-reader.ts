import { t } from "../base/l10n";
import { plainPunctuation } from "../base/text";
import { generalRegister } from "../isa/registers";
import { errorAt, excerpt } from "./observed";
import { ObservedLines } from "./observed-lines";

/** A write by the user's CPU. Numbers are eight lower-case hex digits, any of which may be x or z. */
export interface ObservedWrite {
  /** Absent where a log or a waveform does not show it. */
  readonly pc?: string;
  readonly kind: "register" | "memory";
  readonly place: string;
  readonly value: string;
}

const WORD = "(?:0x(?=[0-9a-f]))?([0-9a-fxz]{1,8})";
const WRITE = new RegExp(`@\\s*${WORD}\\s*:\\s*(?:\\$\\s*(\\w+)|\\*\\s*${WORD})\\s*<=\\s*${WORD}`, "gi");
/** A whole line, with no address: a Logisim circuit may have no PC to print. The groups are those of WRITE. */
const BARE_WRITE = new RegExp(`^[#\\s]*(?:\\d+[:\\s]\\s*)?()(?:\\$\\s*(\\w+)|\\*\\s*${WORD})\\s*<=\\s*${WORD}`, "i");
/** What follows a write on its line must not be more of its value. The next write's time is no such thing. */
const RUNS_ON = /^(?!\d+@)\w/;
/** An address and then a register or a star: a write, however badly it goes on. */
const BEGINS_WRITE = /@\s*\w+\s*:\s*[$*]/;

/** As `matchAll`, which is several times slower because it copies the pattern. */
function writesIn(text: string): RegExpExecArray[] {
  const matches: RegExpExecArray[] = [];
  for (let match = WRITE.exec(text); match; match = WRITE.exec(text)) matches.push(match);
  return matches;
}

function bareWriteIn(text: string): RegExpExecArray[] {
  const match = BARE_WRITE.exec(text);
  const register = match?.at(2);
  const isOther =
    register !== undefined && !/^(\d+|[xz]+)$/i.test(register) && generalRegister(`$${register}`) === undefined;
  return match && !isOther ? [match] : [];
}

function word(digits: string): string {
  return digits.toLowerCase().padStart(8, "0");
}

/** Reads a write log a piece at a time, and passes over the simulator's other output. */
export class LogReader extends ObservedLines {
  /** The first line that has an assignment in it, but is not a write. */
  nearMiss: { readonly line: number; readonly text: string } | undefined;
  private isPadded = true;
  private hasAddresses = false;

  /** `onWrite` gives false to stop the reading. */
  constructor(
    file: string,
    private readonly onWrite: (write: ObservedWrite, line: number) => boolean,
  ) {
    super(file);
  }

  protected read(written: string, mayBeCut: boolean): boolean {
    const text = plainPunctuation(written);
    const matches = text.includes("<=") ? writesIn(text) : [];
    // In a log with addresses, a line without one is the simulator's other output.
    this.hasAddresses ||= matches.length > 0;
    if (!this.hasAddresses) matches.push(...bareWriteIn(text));
    if (matches.length === 0) {
      if (mayBeCut && /@[\w\s]*(:\s*([$*].*)?)?$/.test(text.slice(-80))) this.cutLine = this.line;
      else if (BEGINS_WRITE.test(text)) throw this.malformed(text);
      else if (text.includes("<=")) this.nearMiss ??= { line: this.line, text: excerpt(text) };
    }
    for (const { 0: whole, 1: pc, 2: register, 3: address, 4: value, index } of matches) {
      const after = text.slice(index + whole.length, index + whole.length + 24);
      if (RUNS_ON.test(after)) throw this.malformed(text);
      if (mayBeCut && after === "" && value.length < 8 && this.isPadded) {
        this.cutLine = this.line;
        break;
      }
      this.isPadded &&= value.length === 8;
      const place = register === undefined ? word(address) : this.registerOf(register, text);
      const kind = register === undefined ? "memory" : "register";
      if (!this.onWrite({ pc: pc ? word(pc) : undefined, kind, place, value: word(value) }, this.line)) return false;
    }
    return true;
  }

  private registerOf(name: string, text: string): string {
    if (/^[xz]+$/i.test(name)) return word("xx");
    const number = generalRegister(`$${name}`);
    if (number === undefined) throw this.malformed(text);
    return word(number.toString(16));
  }

  private malformed(text: string): Error {
    const message = t(
      'Cannot read the write "{0}". Print a register in decimal, and addresses and values in hex, as in "{1}".',
      excerpt(text),
      "@00003008: $ 1 <= 00003456",
    );
    return errorAt(this.file, this.line, message);
  }
}
