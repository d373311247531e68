import { formatPlace, type Fix } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import { nearest } from "../../base/suggest";
import { plainPunctuation } from "../../base/text";
import { floatRegister, generalRegister, REGISTER_NAMES } from "../../isa/registers";
import { brief, changeTo, replacement, type Report } from "../report";
import { integerValue } from "./literals";
import { spanIn, spanOf, type Line, type Token } from "./tokens";

const MOST_EDITS = 200;
const LONGEST_MNEMONIC = 12;

/** Hints at full-width punctuation and odd spaces in a line's code. Strings and comments may hold anything. */
export function checkPunctuation(line: Line, report: Report): void {
  const plain = plainPunctuation(line.text);
  // Until a string is closed, there is no telling which of the line is code.
  if (plain === line.text || line.tokens.some(({ kind, text }) => kind === "invalid" && text[0] === '"')) return;
  const quoted = line.tokens.filter(({ text, kind }) => kind === "string" || text[0] === "'");
  const odd: number[] = [];
  for (let at = 0, next = 0; at <= line.commentStart && at < plain.length && odd.length < MOST_EDITS; at++) {
    if (next < quoted.length && at >= quoted[next].end - 1) next++;
    const inQuotes = next < quoted.length && at > quoted[next].start;
    if (!inQuotes && plain[at] !== line.text[at]) odd.push(at);
  }
  if (odd.length === 0) return;
  const [first] = odd;
  const message =
    plain[first] === " "
      ? t("This is not a plain space. It works here, but other assemblers refuse it.")
      : t("{0} is read as {1} here, but other assemblers refuse it.", line.text[first], plain[first]);
  const edits = odd.map((at) => ({ span: spanIn(line, at, at + 1), text: plain[at] }));
  report.hint("full-width", message, edits[0].span, { fixes: [{ title: t("Use plain punctuation"), edits }] });
}

/** Reports a number or register that has a letter O for a zero, if that is what the token is. */
export function reportLetterO(token: Token, report: Report): boolean {
  const mended = token.text.replace(/o/gi, "0");
  if (mended === token.text || (integerValue(mended) ?? generalRegister(mended)) === undefined) return false;
  const message = t("{0} has the letter O where a zero belongs. Write {1}.", brief(token.text), brief(mended));
  report.error("letter-o", message, token, changeTo(token, mended));
  return true;
}

export function addColon(label: Token): Fix {
  return { title: t("Add a colon"), edits: [{ span: spanIn(label.line, label.end, label.end), text: ":" }] };
}

export function reportMissingColon(label: Token, report: Report): void {
  const message = t("The label {0} needs a colon after it.", brief(label.text));
  report.error("missing-colon", message, label, { fixes: [addColon(label)] });
}

/** Reports two words with no space between them, if `isPair` accepts some way to cut the token in two. */
export function reportGlued(token: Token, isPair: (start: string, rest: string) => boolean, report: Report): boolean {
  const { text } = token;
  for (let cut = Math.min(text.length - 1, LONGEST_MNEMONIC); cut > 0; cut--) {
    const [start, rest] = [text.slice(0, cut), text.slice(cut)];
    if (!isPair(start, rest)) continue;
    const message = t("A space is missing between {0} and {1}.", start, brief(rest));
    // MARS passes over a directive that it does not know, so such a program must still assemble.
    if (text[0] === ".") report.warning("unknown-directive", message, token, changeTo(token, `${start} ${rest}`));
    else report.error("unknown-instruction", message, token, changeTo(token, `${start} ${rest}`));
    return true;
  }
  return false;
}

const isRegister = (text: string): boolean => (generalRegister(text) ?? floatRegister(text)) !== undefined;

function withDollar({ kind, text }: Token): string | undefined {
  const meant = `$${text.replace(/^r(?=\d)/i, "")}`;
  return kind === "name" && isRegister(meant) ? meant : undefined;
}

/** Reports the registers that lack their $, if any of the tokens are such, with one fix for them all. */
export function reportMissingDollars(tokens: readonly Token[], report: Report): boolean {
  const first = tokens.find(withDollar);
  if (!first) return false;
  const edits = tokens.flatMap((token) => {
    const text = withDollar(token);
    return text ? { span: spanOf(token.written ?? token), text } : [];
  });
  const all = edits.map(({ text }) => text).join(", ");
  // Two uses of one macro argument or `.eqv` name are written in one place.
  const distinct = [...new Map(edits.map((edit) => [formatPlace(edit.span), edit])).values()];
  const fixes = [{ title: t("Change to {0}", all), edits: distinct }];
  report.error("unknown-register", t("A register needs its $. Write {0}.", all), first, { fixes });
  return true;
}

/** Reports a name that was meant for a register, if that is what the token is. */
export function reportBadRegister(token: Token, report: Report): boolean {
  const { text } = token;
  if (text[0] !== "$") return reportMissingDollars([token], report);
  if (reportLetterO(token, report)) return true;
  const parts = text.split(/\.?(?=\$)/);
  if (parts.length > 1 && parts.every(isRegister)) {
    const list = parts.join(", ");
    const message = t("Put a comma between registers. Write {0}.", brief(list));
    report.error("unknown-register", message, token, changeTo(token, list));
    return true;
  }
  const names = REGISTER_NAMES.map((name) => `$${name}`);
  const meant = /^\$r\d+$/i.test(text) ? `$${text.slice(2)}` : /\d$/.test(text) ? undefined : nearest(text, names);
  const message =
    meant && generalRegister(meant) !== undefined
      ? t("There is no register {0}. Did you mean {1}?", brief(text), meant)
      : t(
          "There is no register {0}. They are $0 to $31, or by name $v0-$v1, $a0-$a3, $t0-$t9, $s0-$s7 and so on.",
          brief(text),
        );
  report.error(
    "unknown-register",
    message,
    token,
    changeTo(token, meant && generalRegister(meant) !== undefined ? meant : undefined),
  );
  return true;
}

/** `4[$sp]`, and `[$sp+4]` or `[$sp, #4]` as other CPUs have it. */
function reportBrackets(token: Token, report: Report): void {
  const { line, start } = token;
  const rest = plainPunctuation(line.text.slice(start, start + 80));
  const [written, base, sign = "", offset = ""] =
    /^[[{【]\s*(\$\w+)\s*(?:([-+,])\s*#?(-?\w+)\s*)?[\]}】]/.exec(rest) ?? [];
  const canFix = written && !token.written && (offset === "" || token.gap !== "none");
  const text = `${sign === "-" ? "-" : ""}${offset}(${base})`;
  const fixes = canFix ? [replacement(spanIn(line, start, start + written.length), text)] : [];
  const message = t("MIPS has only round brackets. An address is written 4($sp) or array+8, with the offset in bytes.");
  report.error("syntax", message, token, { fixes });
}

/** Says what is wrong with a token that cannot stand where it does. */
export function reportUnexpected(token: Token, report: Report): void {
  const text = brief(token.text);
  if (token.kind === "parameter") {
    report.error("unknown-parameter", t("{0} is not a parameter of a macro that this line is in.", text), token);
  } else if (token.kind !== "invalid") {
    report.error("syntax", t("{0} cannot stand here.", text), token);
  } else if (text[0] === '"') {
    const end = token.line.text.trimEnd().length;
    const fixes = [{ title: t("Close the string"), edits: [{ span: spanIn(token.line, end, end), text: '"' }] }];
    report.error("unclosed-string", t('This string has no closing ".'), token, token.written ? {} : { fixes });
  } else if (text[0] === "'") {
    report.error(
      "syntax",
      t("Single quotes hold one character, such as 'a' or '\\n'. A string takes double quotes."),
      token,
    );
  } else if (/^[[\]{}【】]$/.test(text)) {
    reportBrackets(token, report);
  } else if (!/^\.?\d/.test(text)) {
    // Within an operand, or in the place of one, it was not meant to start a comment.
    const message =
      token.gap === "space"
        ? t("The character {0} cannot stand here. A comment starts with #.", text)
        : t("The character {0} cannot stand here.", text);
    report.error("syntax", message, token);
  } else if (!reportLetterO(token, report)) {
    const meant = /^[\da-f]+$/i.test(token.text) ? `0x${token.text}` : undefined;
    const message = t("{0} is not a number. Write it like 26, 0x1a, 1AH or 0b11010.", text);
    report.error("bad-number", message, token, changeTo(token, meant));
  }
}
