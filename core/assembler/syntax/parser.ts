import { t } from "../../base/l10n";
import type { Machine } from "../../machine/machine";
import { hasShape, isStandard, type Vocabulary } from "../encode/forms";
import type { LabelSymbol, Symbols } from "../encode/symbols";
import { brief, changeTo, type Report } from "../report";
import { directiveName, DIRECTIVES, FOREIGN_NAMES, IGNORED, TRANSLATED, VALUE_SIZES } from "./directives";
import type { Misplaced } from "./misplaced";
import { reportMiswrittenAddress } from "./miswritten-address";
import { parseOperands, type Operand } from "./operands";
import type { LineReader } from "./preprocessor";
import { reportGlued, reportUnexpected } from "./spelling";
import type { SegmentName, Statement } from "./statements";
import { isMark, skipLabels, type Stretch, type Token } from "./tokens";

const NO_WORDS: readonly number[] = [];
const SEGMENTS = [".text", ".data", ".ktext", ".kdata", ".smalldata"];

/** Turns expanded lines into statements. A bad line is reported, and never stops the next from being read. */
export class Parser implements LineReader {
  readonly statements: Statement[] = [];
  /** Lines that start with a name that means nothing yet. They are explained once every macro is known. */
  readonly unknown: (readonly Token[])[] = [];
  /** Statements in the wrong segment. They are reported once the lines after them are known. */
  readonly misplaced: Misplaced[] = [];
  /** The last token of each line of data that ends as if another value were to follow. */
  readonly unfinishedData: Token[] = [];
  /** False under `.set noreorder`. */
  reorders = true;
  /** The names that `.local` keeps from becoming global. */
  readonly locals = new Set<string>();
  private inText = true;
  /** The directive that a line of bare values continues. */
  private continued = ".word";

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly symbols: Symbols,
    private readonly report: Report,
  ) {}

  get machine(): Machine {
    return this.vocabulary.machine;
  }

  /** Each file of a program starts in `.text`. */
  backToText(): void {
    const segment = this.statements.findLast((statement) => statement.kind === "segment");
    this.inText = true;
    if (segment) this.statements.push({ ...segment, name: ".text", address: undefined });
  }

  /** Whether the name is a label that only its own file sees. */
  isPrivate(name: string): boolean {
    const { byName, globals } = this.symbols;
    const isReserved = this.locals.has(name);
    return (byName.has(name) || isReserved) && !globals.some(({ text }) => text === name);
  }

  /** For an operand of a directive that is needed at once. */
  constantValue(place: Token, tokens: readonly Token[]): number | undefined {
    const operands = parseOperands(tokens, 0, this.report);
    const [operand] = operands ?? [];
    if (operands?.length === 1 && operand.kind === "value" && this.symbols.resolve(operand)) return operand.value;
    if (operands)
      this.report.error("directive", t("{0} needs a number that is known by this line.", place.text), operand ?? place);
    return undefined;
  }

  isIncomplete(tokens: readonly Token[]): boolean {
    const at = skipLabels(tokens);
    if (tokens[at] && VALUE_SIZES.has(directiveName(tokens[at].text))) return this.wantsValue(tokens, at);
    const forms = tokens[at] && this.vocabulary.find(tokens[at].text)?.forms;
    const operands = forms && parseOperands(tokens, at + 1, this.report);
    if (!forms || !operands || forms.some((form) => hasShape(form, operands))) return false;
    return forms.some(({ slots }) => slots[operands.length]?.accepts.includes("value"));
  }

  /** `.word #1,#2`. In MARS the values may follow on the next line, so this is for lab machines only. */
  private wantsValue(tokens: readonly Token[], at: number): boolean {
    const { text, commentStart } = tokens[at].line;
    return (
      this.vocabulary.machine.traits.isHandEncoded &&
      (at === tokens.length - 1 || /[,，]$/.test(text.slice(0, commentStart).trimEnd()))
    );
  }

  read(tokens: readonly Token[]): void {
    const at = skipLabels(tokens);
    for (let index = 0; index < at; index += 2) this.label(tokens[index]);
    const head = tokens[at];
    if (!head) return;
    const isName = head.kind === "name";
    if (isName && isMark(tokens[at + 1], "=")) this.constant(tokens, at);
    else if (isName && head.text[0] === ".") this.directive(tokens, at);
    else if (this.inText) this.instruction(tokens, at);
    else if (isName && this.lacksColon(tokens, at)) this.unknown.push(tokens.slice(at));
    else if (isName && (this.vocabulary.find(head.text) || isStandard(head.text.toLowerCase()))) {
      const message = t("An instruction cannot stand in .data. Put .text before it.");
      this.misplaced.push({ first: head, segment: ".text", message });
    } else if (isName && this.looksLikeStatement(tokens, at)) this.unknown.push(tokens.slice(at));
    else this.data(this.continued, tokens, at, at);
  }

  /** A label may have the name of an instruction, as in `b .word 5` or `sub addu $1, $2, $3`. */
  private lacksColon(tokens: readonly Token[], at: number): boolean {
    const [next, third] = [tokens.at(at + 1), tokens.at(at + 2)];
    if (next?.kind !== "name" || third?.gap !== "space") return false;
    return DIRECTIVES.has(directiveName(next.text)) || (third.kind === "register" && !!this.vocabulary.find(next.text));
  }

  private looksLikeStatement(tokens: readonly Token[], at: number): boolean {
    const next = tokens.at(at + 1);
    // A name alone may be one more value of a list, but it cannot be text.
    if (!next) return !VALUE_SIZES.has(this.continued);
    return DIRECTIVES.has(directiveName(`.${tokens[at].text}`)) && next.gap === "space"
      ? next.kind !== "name"
      : next.kind === "string" || next.kind === "register" || DIRECTIVES.has(directiveName(next.text));
  }

  private label(name: Token): void {
    if (name.kind !== "name") return reportUnexpected(name, this.report);
    const symbol: LabelSymbol = {
      kind: "label",
      name,
      address: undefined,
      segment: this.inText ? "text" : "data",
      directive: undefined,
      size: undefined,
    };
    if (this.symbols.define(symbol)) this.statements.push({ kind: "label", symbol });
  }

  private constant(tokens: readonly Token[], at: number): void {
    const operands = parseOperands(tokens, at + 2, this.report);
    if (!operands) return;
    const expression = operands.length === 1 && operands[0].kind === "value" && operands[0].expression;
    if (expression) this.symbols.define({ kind: "constant", name: tokens[at], expression });
    else
      this.report.error(
        "syntax",
        t("A constant takes one value, as in N = 5. To name a register, use .eqv."),
        tokens[at],
      );
  }

  private instruction(tokens: readonly Token[], at: number): void {
    const first = tokens[at];
    const mnemonic =
      first.kind === "name" && !this.lacksColon(tokens, at) ? this.vocabulary.find(first.text) : undefined;
    const takesAddress = mnemonic?.name === "la" || mnemonic?.forms[0].slots[1]?.role === "address";
    const isMiswritten = takesAddress && reportMiswrittenAddress(tokens, at + 2, this.report);
    const written = mnemonic && !isMiswritten ? parseOperands(tokens, at + 1, this.report) : undefined;
    const operands = mnemonic && written && this.vocabulary.completed(mnemonic, written);
    if (!mnemonic) this.unknown.push(tokens.slice(at));
    const last = tokens[tokens.length - 1];
    this.statements.push({
      kind: "instruction",
      first,
      last,
      mnemonic,
      operands,
      form: undefined,
      wide: false,
      reorders: this.reorders,
      slot: undefined,
      address: 0,
      size: 4,
      words: NO_WORDS,
    });
  }

  private directive(tokens: readonly Token[], at: number): void {
    const first = tokens[at];
    const name = directiveName(first.text);
    if (IGNORED.has(name)) return;
    const isTranslated = TRANSLATED.has(name) && this.vocabulary.dialect.handlers !== undefined;
    if (!DIRECTIVES.has(name) && !isTranslated) return this.unknownDirective(first, name);
    if (VALUE_SIZES.has(name) || name === ".ascii" || name === ".asciiz") {
      this.continued = name;
      return this.data(name, tokens, at, at + 1);
    }
    const isSegment = SEGMENTS.includes(name);
    if (isSegment) this.inText = name.endsWith("text");
    const place = { first, last: tokens[tokens.length - 1] };
    if (isSegment)
      return this.segment(name as SegmentName, place, tokens.slice(isMark(tokens[at + 1], ":") ? at + 2 : at + 1));
    const operands = parseOperands(tokens, at + 1, this.report, name !== ".space" && name !== ".org");
    if (!operands) return;
    const areValues = operands.every(({ kind, repeat }) => kind === "value" && !repeat);
    if ([".space", ".align", ".org"].includes(name) && areValues && operands.length === 1) {
      this.addData(name, place, operands);
    } else if (name === ".globl" && operands.length > 0 && operands.every(isName)) {
      for (const operand of operands) this.symbols.globals.push(operand.first);
    } else if (name === ".extern" && areValues && operands.length === 2 && isName(operands[0])) {
      const symbol: LabelSymbol = { kind: "label", name: operands[0].first, address: undefined, segment: "data" };
      this.statements.push({ kind: "extern", symbol, size: operands[1] });
    } else
      this.report.error(
        "directive",
        t("Write this as {0} {1}.", name, DIRECTIVES.get(name)?.syntax ?? "offset"),
        place,
      );
  }

  private segment(name: SegmentName, place: Stretch, rest: readonly Token[]): void {
    // MARS reads a number here and drops whatever else there is.
    const isDropped = rest.length > 0 && rest[0].kind === "name" && !this.symbols.byName.has(rest[0].text);
    const operands = isDropped ? [] : (parseOperands(rest, 0, this.report, true) ?? []);
    const address = operands[0]?.kind === "value" ? operands[0] : undefined;
    const dropped = isDropped ? rest[0] : operands[address ? 1 : 0]?.first;
    if (dropped) {
      const message = t("{0} takes only an address, so this is ignored. Put it on a line of its own.", name);
      this.report.warning("ignored-text", message, { first: dropped, last: place.last });
    }
    this.statements.push({ kind: "segment", name, address, first: place.first, last: place.last });
  }

  private unknownDirective(token: Token, name: string): void {
    const isGlued = (start: string, rest: string): boolean => DIRECTIVES.has(start.toLowerCase()) && /^\d/.test(rest);
    if (reportGlued(token, isGlued, this.report)) return;
    const meant = FOREIGN_NAMES.get(name) ?? this.report.suggest(name, DIRECTIVES.keys());
    const message = meant
      ? t("There is no directive {0}, so this line is ignored. Did you mean {1}?", brief(token.text), meant)
      : t("There is no directive {0}, so this line is ignored.", brief(token.text));
    this.report.warning("unknown-directive", message, token, changeTo(token, meant));
  }

  private data(directive: string, tokens: readonly Token[], at: number, from: number): void {
    const place = { first: tokens[at], last: tokens[tokens.length - 1] };
    if (this.inText && directive !== ".word") {
      const message = t("{0} cannot stand among instructions. Put .data before it.", directive);
      this.misplaced.push({ first: place.first, segment: ".data", message });
      return;
    }
    const operands = parseOperands(
      this.vocabulary.dialect.splitsGluedValues ? this.splitAsMars(tokens, from) : tokens,
      from,
      this.report,
      true,
    );
    if (operands && this.wantsValue(tokens, at)) this.unfinishedData.push(place.last);
    if (!operands || operands.length === 0) return;
    const takesNumbers = VALUE_SIZES.has(directive);
    const wrong = operands.find(({ kind, repeat }) =>
      takesNumbers ? kind !== "value" || (repeat && repeat.kind !== "value") : kind !== "string" || repeat,
    );
    if (!wrong) return this.addData(directive, place, operands);
    const message = takesNumbers
      ? t("{0} takes numbers and labels. For text, use .asciiz.", directive)
      : t("{0} takes text in double quotes.", directive);
    this.report.error("directive", message, wrong);
  }

  /** MARS has no arithmetic, and stores `.word 5-1` as 5 and -1. A line that it would accept must do the same. */
  private splitAsMars(tokens: readonly Token[], from: number): readonly Token[] {
    const isSign = (token: Token, index: number): boolean =>
      (isMark(token, "-") || isMark(token, "+")) &&
      tokens[index + 1]?.gap === "none" &&
      /^\d/.test(tokens[index + 1].text);
    const isGlued = (token: Token, index: number): boolean =>
      index > from && token.gap === "none" && isSign(token, index);
    const glued = tokens.find(isGlued);
    const isPlain = (token: Token, index: number): boolean =>
      index < from || token.kind === "integer" || token.kind === "real" || isSign(token, index);
    if (!glued || !tokens.every(isPlain)) return tokens;
    const message = t("As in MARS, this sign starts another value. For arithmetic, put the expression in brackets.");
    this.report.warning("split-value", message, glued);
    return tokens.map((token, index) => (isGlued(token, index) ? { ...token, gap: "comma" } : token));
  }

  private addData(directive: string, { first, last }: Stretch, operands: Operand[]): void {
    this.statements.push({ kind: "data", first, last, directive, operands, inText: this.inText, address: 0, size: 0 });
  }
}

function isName({ first, last }: Operand): boolean {
  return first === last && first.kind === "name";
}
