/** `#20` is a number where an operand is due, but `#2O`, `#FFH` and `#N` start a comment. */
import type { Fix, Span } from "../../base/diagnostics";
import { sentences, t } from "../../base/l10n";
import { plainPunctuation } from "../../base/text";
import type { Symbols } from "../encode/symbols";
import { brief, replacement, type Report } from "../report";
import { integerValue } from "../syntax/literals";
import { spanIn, type Line, type Stretch, type Token } from "../syntax/tokens";

const FIRST_WORD = /^#(\(?[-+]?)([\p{L}\w$.]+)/u;

/** The number that a word was meant for: with a zero for each letter O, or before the letters of a hex number. */
function meantNumber(word: string): string | undefined {
  // Without a digit or a capital H, it is a word of English, such as "each".
  if (!/\d|H$/.test(word)) return undefined;
  const zeros = word.replace(/o/gi, "0");
  return [zeros, `0${zeros}`].find((text) => integerValue(text) !== undefined);
}

interface Hidden {
  readonly span: Span;
  readonly message: string;
  readonly fixes: Fix[];
  /** It is a number or a defined name, not just any word. */
  readonly isSure: boolean;
}

function hiddenIn(line: Line, symbols: Symbols): Hidden | undefined {
  const { text, commentStart } = line;
  const [written, sign, word] = FIRST_WORD.exec(plainPunctuation(text.slice(commentStart, commentStart + 80))) ?? [];
  if (!written) return undefined;
  const isName = symbols.byName.has(word) || symbols.aliases.has(word) || word[0] === "$";
  const number = isName ? undefined : meantNumber(word);
  const isSure = isName || number !== undefined;
  const meant = number ? `#${sign}${number}` : sign + word;
  const span = spanIn(line, commentStart, commentStart + written.length);
  const message = sentences(
    t("{0} is not # and a number, so the rest of the line is read as a comment.", brief(written)),
    isSure ? t("Write {0}.", brief(meant)) : t("If it is an operand, leave out the #."),
  );
  return { span, message, fixes: [replacement(span, meant)], isSure };
}

/** For an instruction that lacks an operand: reports its comment, if that seems to start with the operand. */
export function reportHiddenOperand({ last }: Stretch, symbols: Symbols, report: Report): boolean {
  const { text, commentStart } = last.line;
  const hidden = hiddenIn(last.line, symbols);
  if (!hidden || !(hidden.isSure || /[,，]\s*$/.test(text.slice(0, commentStart)))) return false;
  report.error("hidden-operand", hidden.message, hidden.span, hidden);
  return true;
}

/** A list of data may go on in the next line, so there it is only a warning. */
export function checkHiddenValue({ line }: Token, symbols: Symbols, report: Report): void {
  const hidden = hiddenIn(line, symbols);
  if (hidden?.isSure) report.warning("hidden-value", hidden.message, hidden.span, hidden);
}
