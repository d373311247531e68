/**
 * What a linker would do for gcc's code that goes through $gp. Small data lies from $gp up, and behind it the global offset
 * table, from which position-independent code loads addresses. $gp never changes, so the code that sets it up is not needed.
 */
import { t } from "../../base/l10n";
import { isMark, madeToken, type Token } from "../syntax/tokens";
import type { Translation } from "./handler";
import { RENAMED } from "./local-names";

const GP_NAMES = new Set(["__gnu_local_gp", "_gp"]);
const TABLE_OPERATORS = new Set(["%got", "%call16"]);

export class GlobalTable {
  private readonly entries = new Map<string, { label: Token; value: readonly Token[]; isCall: boolean }>();
  private made = 0;

  constructor(private readonly translator: Translation) {}

  /** `value` less $gp, as tokens. */
  offsetFromGp(place: Token, value: readonly Token[]): Token[] {
    const made = (text: string | number): Token => ({ ...madeToken(text, place), gap: "none" });
    return [
      { ...made("("), gap: place.gap },
      made("("),
      ...value,
      made(")"),
      made("-"),
      made(this.globalPointer(place)),
      made(")"),
    ];
  }

  /** Operands without `%got(x)`, `%call16(x)`, `%gp_rel(x)` and the names of $gp's value. */
  resolved(tokens: readonly Token[]): readonly Token[] {
    const at = tokens.findIndex(({ text }) => GP_NAMES.has(text) || TABLE_OPERATORS.has(text) || text === "%gp_rel");
    if (at < 0) return tokens;
    const operator = tokens[at];
    if (operator.kind === "name")
      return tokens.with(at, { ...madeToken(this.globalPointer(operator), operator), gap: operator.gap });
    const end = tokens.findIndex((token, index) => index > at && isMark(token, ")"));
    if (end < 0) return tokens;
    const value = tokens.slice(at + 2, end);
    const offset = this.offsetFromGp(operator, operator.text === "%gp_rel" ? value : [this.entryFor(operator, value)]);
    // As %lo, so that the instruction stays one word.
    return [
      ...tokens.slice(0, at),
      { ...operator, text: "%lo" },
      ...offset.with(0, { ...offset[0], gap: "none" }),
      ...tokens.slice(end + 1),
    ];
  }

  private globalPointer(place: Token): number {
    const { machine } = this.translator.parser;
    const { globalPointer } = machine.memory;
    if (globalPointer !== undefined) return globalPointer;
    const message = t("{0} does not set $gp. Compile with -mno-abicalls -fno-pic -G0.", machine.name);
    this.translator.report.error("not-supported", message, place);
    return 0;
  }

  private entryFor(operator: Token, value: readonly Token[]): Token {
    const key = [operator, ...value].map(({ text }) => text).join(" ");
    const label: Token = { ...madeToken(`.got${RENAMED}${this.made++}`, operator), gap: "none" };
    if (!this.entries.has(key)) this.entries.set(key, { label, value, isCall: operator.text === "%call16" });
    return this.entries.get(key)?.label ?? label;
  }

  /** For a label of this file alone, the table has only the upper half of the address, and the code adds `%lo`. */
  finish(): void {
    const { translator } = this;
    for (const { label, value, isCall } of this.entries.values()) {
      const isWhole = isCall || !translator.parser.isPrivate(value.at(0)?.text ?? "");
      translator.emitLast(label, ".smalldata");
      translator.emitLast(label, label, ":", ".word", ...(isWhole ? [value] : ["%hi", "(", value, ")", "<<", 16]));
    }
    this.entries.clear();
  }
}
