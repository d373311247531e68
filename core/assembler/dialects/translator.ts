/**
 * Stands between the preprocessor and the parser for a dialect other than MARS's. It turns that dialect's lines into lines
 * that the parser knows: names that may be defined twice get names of their own, and the dialect's directives go to their
 * handlers. The tokens that it makes have the place of the line that they came from.
 */
import { t } from "../../base/l10n";
import { LIMITS } from "../../base/limits";
import { brief, type Report } from "../report";
import { directiveName, DIRECTIVES, IGNORED } from "../syntax/directives";
import type { Parser } from "../syntax/parser";
import type { LineReader } from "../syntax/preprocessor";
import { madeToken, skipLabels, type Token } from "../syntax/tokens";
import type { Dialect } from "./dialect";
import { GlobalTable } from "./global-table";
import type { Piece, Translation } from "./handler";
import { isAssignment, LocalNames } from "./local-names";

export class Translator implements LineReader, Translation {
  section: string | undefined = ".text";
  previousSection: string | undefined = ".text";
  readonly savedReorders: boolean[] = [];
  readonly names: LocalNames;
  readonly globalTable: GlobalTable;
  private readonly lastLines: Token[][] = [];
  /** The `.rept` being read, and the depth of others inside it. */
  private repeating: { head: Token; count: number; lines: (readonly Token[])[]; depth: number } | undefined;
  private repeatedLines = 0;

  constructor(
    private readonly dialect: Dialect,
    readonly parser: Parser,
    readonly report: Report,
  ) {
    this.names = new LocalNames(dialect.spelling);
    this.globalTable = new GlobalTable(this);
  }

  /** `#` always starts a comment in these dialects. */
  isIncomplete(): boolean {
    return false;
  }

  read(tokens: readonly Token[]): void {
    const at = skipLabels(tokens);
    const head = tokens.at(at);
    const name = head?.kind === "name" && !isAssignment(tokens.slice(at)) ? head.text.toLowerCase() : "";
    if (this.repeating) return this.collect(tokens, name);
    if (this.section === undefined && !SECTION_CHANGES.has(name)) return;
    if (at > 0) this.parser.read(this.names.labels(tokens.slice(0, at)));
    if (!head) return;
    const handler = this.dialect.handlers?.get(name);
    if (!handler && (IGNORED.has(name) || name.startsWith(".cfi_"))) return;
    if (isAssignment(tokens.slice(at))) return this.assign(head, tokens.slice(at + 2));
    if (handler) return handler(this, head, tokens.slice(at + 1));
    if (name.startsWith(".") && !DIRECTIVES.has(directiveName(name))) return this.refuse(head);
    this.emit(head, head, tokens.slice(at + 1));
  }

  emit(place: Token, ...pieces: Piece[]): void {
    const [head, ...rest] = lineOf(place, pieces);
    const { operands, label } = this.names.operands(rest);
    this.parser.read([...label, head, ...this.globalTable.resolved(operands)]);
  }

  emitLast(place: Token, ...pieces: Piece[]): void {
    this.lastLines.push(lineOf(place, pieces));
  }

  assign(name: Token, value: readonly Token[]): void {
    if (name.text === ".") return this.refuse(name, ". =");
    if (value.length === 1 && value[0].text === ".") return this.parser.read([name, madeToken(":", name)]);
    const { operands, label } = this.names.operands(value);
    this.parser.read([...label, this.names.define(name), madeToken("=", name), ...operands]);
  }

  constant(place: Token, tokens: readonly Token[] | undefined): number | undefined {
    return this.parser.constantValue(place, this.names.operands(tokens ?? []).operands);
  }

  refuse(place: Token, what = place.text): void {
    const message = t(
      "MIPS Lab does not take {0} in programs for {1}. Write the lines that it stands for.",
      brief(what),
      this.dialect.title,
    );
    this.report.error("not-supported", message, place);
  }

  repeat(head: Token, count: number): void {
    this.repeating = { head, count, lines: [], depth: 0 };
  }

  private collect(tokens: readonly Token[], name: string): void {
    const { repeating } = this;
    if (!repeating) return;
    repeating.depth += Number(name === ".rept") - Number(name === ".endr");
    if (repeating.depth >= 0) return void repeating.lines.push(tokens);
    const { head, count, lines } = repeating;
    this.repeating = undefined;
    this.repeatedLines += Math.max(0, count) * Math.max(1, lines.length);
    if (this.repeatedLines > LIMITS.expandedLines) {
      this.report.limit(t("With .rept, the program is over the limit of {0} lines.", LIMITS.expandedLines), head);
    }
    for (let round = 0; round < count; round++) for (const line of lines) this.read(line);
  }

  /** At the end of each file. */
  finish(): void {
    if (this.repeating) this.report.error("macro", t("This .rept has no .endr."), this.repeating.head);
    this.repeating = undefined;
    this.section = ".text";
    this.parser.reorders = true;
    this.globalTable.finish();
    for (const line of this.lastLines.splice(0)) this.parser.read(line);
  }
}

const SECTION_CHANGES = new Set([".text", ".data", ".rdata", ".sdata", ".bss", ".section", ".previous"]);

function lineOf(place: Token, pieces: readonly Piece[]): Token[] {
  return pieces.flatMap((piece) => (typeof piece === "object" ? piece : madeToken(piece, place)));
}
