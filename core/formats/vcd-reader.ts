/**
 * A VCD file is words with white space between: declarations up to `$enddefinitions`, then times (`#10`) and value
 * changes (`1!`, `b1010 "`), in which a short identifier code stands for each variable.
 *
 * Files reach hundreds of megabytes, so this is a state machine that is fed pieces of text, cut anywhere. Between
 * pieces it holds only the unfinished word, the open section, and a vector's value that waits for its code. The
 * listener chooses its variables once the declarations are over; the values of all others are skipped unchecked.
 *
 * Time never goes back, and every code must have been declared: anything else is an error that names the line. Only the
 * very last word may be broken, as it is when a simulator is stopped.
 */
import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import { errorAt, excerpt, OBSERVED_LIMITS } from "./observed";
import { VcdHeader } from "./vcd-header";

export interface VcdListener {
  /** Gives the identifier codes to follow; `change` names each by its index there. */
  begin(header: VcdHeader): readonly string[];
  /** The changes that follow happen at this time, in the file's own units. */
  time(time: string): void;
  /** Binary digits as written: there may be fewer than the variable's width, and x or z among them. */
  change(index: number, digits: string): void;
  /** `$dumpoff`: the file says nothing of what comes next. */
  gap(): void;
}

const UNWANTED = -1;
const SCALAR = /[01xzuwlh-]/i;
const DIGITS = /^[01xzuwlh-]+$/i;
const VALUE_SECTIONS = new Set(["$dumpvars", "$dumpall", "$dumpon", "$dumpoff", "$end"]);
const DECLARATIONS = new Set(["$scope", "$var", "$timescale"]);
const AFTER_VARIABLE = new Set(["$var", "$scope", "$upscope", "$enddefinitions"]);
const MAX_SECTION_WORDS = 16;

/** Reads a value change dump (IEEE 1364) a piece at a time, and keeps nothing but its declarations. */
export class VcdReader {
  private readonly header = new VcdHeader((message) => this.error(message));
  /** By identifier code; set once the declarations are over. */
  private indexes: Map<string, number> | undefined;
  private line = 1;
  private rest = "";
  /** The keyword whose `$end` has not come yet, and the words since. */
  private keyword: string | undefined;
  private words: string[] = [];
  private keywordLine = 0;
  /** A vector's value, which waits for its identifier code. */
  private value: string | undefined;
  private now = "";

  constructor(
    private readonly file: string,
    private readonly listener: VcdListener,
  ) {}

  push(piece: string): void {
    const text = this.rest + piece;
    let start = 0;
    for (let at = this.rest.length; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code > 32) continue;
      if (at > start) this.read(text.slice(start, at));
      if (code === 10) this.line++;
      start = at + 1;
    }
    this.rest = text.slice(start);
    if (this.rest.length > OBSERVED_LIMITS.line)
      throw this.error(t("This line is over the length limit of {0} characters.", OBSERVED_LIMITS.line));
  }

  /** Stops following all but these identifier codes. */
  keepOnly(codes: ReadonlySet<string>): void {
    for (const code of this.indexes?.keys() ?? []) if (!codes.has(code)) this.indexes?.set(code, UNWANTED);
  }

  end(): void {
    const isInBody = this.indexes !== undefined;
    try {
      if (this.rest) this.read(this.rest);
    } catch (error) {
      // A simulator that is stopped leaves half a word.
      if (!isInBody || !(error instanceof InputError)) throw error;
    }
    if (this.indexes) return;
    throw this.error(
      t("The waveform ends among its declarations. End the simulation with $finish, or call $dumpflush."),
    );
  }

  private read(word: string): void {
    if (this.keyword !== undefined) this.readInSection(this.keyword, word);
    else if (this.indexes) this.readChange(word);
    else if (word[0] !== "$") throw this.unexpected(word);
    else if (word !== "$end") [this.keyword, this.keywordLine] = [word, this.line];
  }

  private readInSection(keyword: string, word: string): void {
    if (keyword === "$var" && !this.indexes && word !== "$end") {
      // One variable that lacks its $end, or has a name of many words, must not cost the whole file.
      if (AFTER_VARIABLE.has(word)) return ["$end", word].forEach((one) => this.read(one));
      if (this.words.length === MAX_SECTION_WORDS) return;
    }
    if (word !== "$end") {
      // A sliced string would keep its whole piece of the file alive.
      const isKept = DECLARATIONS.has(keyword) || (keyword === "$version" && this.words.length < 4);
      if (isKept) this.words.push(word.length < 13 ? word : [...word].join(""));
      if (this.words.length > MAX_SECTION_WORDS) throw this.error(t("This {0} has no $end.", keyword));
      return;
    }
    if (!this.indexes) this.header.declare(keyword, this.words, this.keywordLine);
    this.keyword = undefined;
    this.words = [];
    if (this.indexes || keyword !== "$enddefinitions") return;
    const indexes = new Map([...this.header.codes].map((code) => [code, UNWANTED]));
    this.indexes = indexes;
    this.listener.begin(this.header).forEach((code, index) => indexes.set(code, index));
  }

  private readChange(word: string): void {
    const { value } = this;
    if (value !== undefined) {
      this.value = undefined;
      const index = this.indexOf(word);
      if (index === UNWANTED) return;
      const digits = value.slice(1);
      // A real or a string is no wire of a CPU.
      if (value[0] !== "b" && value[0] !== "B") return;
      if (!DIGITS.test(digits)) throw this.unexpected(value);
      return this.listener.change(index, digits);
    }
    const first = word[0];
    if (first === "b") this.value = word;
    else if (first === "#") this.readTime(word);
    else if (first === "0" || first === "1" || SCALAR.test(first)) {
      const index = this.indexOf(word.slice(1));
      if (index !== UNWANTED) this.listener.change(index, first);
    } else if (/[brs]/i.test(first)) this.value = word;
    else if (first !== "$") throw this.unexpected(word);
    else if (word === "$dumpoff") this.listener.gap();
    else if (!VALUE_SECTIONS.has(word)) this.keyword = word;
  }

  private readTime(word: string): void {
    if (!/^#\d{1,30}(\.\d+)?$/.test(word)) throw this.unexpected(word);
    if (word === this.now) return;
    if (Number(word.slice(1)) < Number(this.now.slice(1)))
      throw this.error(t("The time goes back from {0} to {1}. Dump the waveform again.", this.now, word));
    this.now = word;
    this.listener.time(word.slice(1));
  }

  private indexOf(code: string): number {
    const index = this.indexes?.get(code);
    if (index !== undefined) return index;
    throw this.error(t('No $var declares the identifier code "{0}". Dump the waveform again.', excerpt(code)));
  }

  private unexpected(word: string): InputError {
    return this.error(t('"{0}" does not belong here in a VCD file. Dump the waveform again.', excerpt(word)));
  }

  private error(message: string): InputError {
    return errorAt(this.file, this.line, message);
  }
}
