import type { Report } from "../assembler/report";
import { brief } from "../assembler/report";
import type { Span } from "../base/diagnostics";
import { t } from "../base/l10n";
import { LIMITS } from "../base/limits";
import { plainPunctuation, splitLines } from "../base/text";

export type ImageFormat = "coe" | "logisim" | "readmem" | "ihex" | "mif";

/** A value, a Logisim run or an `@address`, as written. */
export interface Entry {
  readonly text: string;
  readonly span: Span;
}

const IMAGE_EXTENSION = /\.(?:coe|hex|mem|dat|data|bin|rom|img)$/i;
const COMMENT = /\/\*[^]*?(?:\*\/|$)|(?:\/\/|[#;]).*/g;
const ENTRY = /[^\s,=]+/g;
/** `WIDTH = 32` is a constant in assembly too, so only the two words together tell. */
const MIF_START = /^(?:--|%|(?:depth|width|address_radix|data_radix|content)$)/i;
const MIF_CONTENT = /^[^#"\r\n]{0,200}\bcontent\s+(?:--.*\s+)?begin\b/im;

/**
 * Which image format a text is in; undefined for assembly. No statement of assembly starts with a number, but `add`
 * and `b` are hex, so only a file of nothing but such words goes by its extension.
 */
export function imageFormatOf(file: string, text: string): ImageFormat | undefined {
  const [first = "", second = "", ...rest] = firstWords(text, 16);
  if (/^memory_initialization_(?:radix|vector)$/i.test(first)) return "coe";
  if (/^v[23]\.0$/i.test(first) && /^(?:raw|hex)$/i.test(second)) return "logisim";
  if (/^:[\da-f]{8}/i.test(first)) return "ihex";
  if (MIF_START.test(first) && MIF_CONTENT.test(text)) return "mif";
  // The rows of a pasted table start with an address, and go on with an instruction.
  if (rest.some((word) => /^\$\w/.test(word))) return undefined;
  if (!/^@?(?:0x)?[\da-f][\da-f_]*$/i.test(first) || second.startsWith(":") || second.startsWith("$")) {
    return /^\d\w{7}/.test(first) && !first.includes(":") ? "readmem" : undefined;
  }
  if (/^[@\d]/.test(first)) return "readmem";
  const words = [first, second, ...rest].filter((word) => word !== "");
  // A whole word at the start outweighs a typo further on; `b f1` is a branch until all the rest is hex too.
  const judged = first.length === 8 ? words.slice(0, 2) : words;
  if (!judged.every((word) => /^[@\da-fx_]+$/i.test(word))) return undefined;
  const isPlain = first.length >= 8 || (words.length >= 4 && words.some((word) => /^\d/.test(word)));
  return isPlain || IMAGE_EXTENSION.test(file) ? "readmem" : undefined;
}

export function firstWords(text: string, count: number): string[] {
  const words: string[] = [];
  for (const [word] of text.matchAll(/\/\*[^]*?(?:\*\/|$)|(?:\/\/|[#;＃；]).*|=|[^\s\0,，=#;＃；/]+/g)) {
    // `N = 5` is a constant, and `radix = 16` a .coe.
    if (!/^(?:\/[/*]|[#;＃；])/.test(word) && words.push(plainPunctuation(word)) === count) break;
  }
  return words;
}

/** The matches of `entry` outside comments, for each line that has any. */
export function linesOfEntries(file: string, text: string, comment: RegExp, entry: RegExp, report: Report): Entry[][] {
  const code = plainPunctuation(text)
    .replace(comment, (found) => found.replace(/[^\r\n]/g, " "))
    .replaceAll("\0", " ")
    .replaceAll("\x1a", " ");
  const lines: Entry[][] = [];
  let count = 0;
  splitLines(code).forEach((written, at) => {
    const entries: Entry[] = [];
    for (const { 0: word, index } of written.matchAll(entry)) {
      const span = { file, line: at + 1, column: index + 1, endColumn: index + 1 + word.length };
      entries.push({ text: word, span });
      if (++count > LIMITS.expandedTokens)
        report.limit(t("The image is over the limit of {0} entries.", LIMITS.expandedTokens), span);
    }
    if (entries.length > 0) lines.push(entries);
  });
  return lines;
}

/** Everything outside comments. In a .coe a `;` may end a statement or start a comment, so it is both. */
export function entriesOf(file: string, text: string, report: Report): Entry[] {
  // Only a `;` that another keyword follows lets its line go on.
  const code = text.replace(/(radix\s*=\s*\d+[ \t]*);(?=[ \t]*memory_initialization_)/i, "$1 ");
  return linesOfEntries(file, code, COMMENT, ENTRY, report).flat();
}

/** The radix that a .coe declares, and the entries of its vector. */
export function coeVector(entries: readonly Entry[], report: Report): { radix: number; values: Entry[] } {
  const find = (keyword: string): number =>
    entries.findIndex(({ text }) => text.toLowerCase() === `memory_initialization_${keyword}`);
  const [radixAt, vectorAt] = [find("radix"), find("vector")];
  const declared = radixAt < 0 ? undefined : entries[radixAt + 1];
  const radix = Number(declared?.text);
  if (![2, 10, 16].includes(radix)) {
    const message = t("A .coe needs memory_initialization_radix = 2, 10 or 16.");
    report.error("image-syntax", message, (declared ?? entries[0]).span);
    return { radix: 16, values: [] };
  }
  if (vectorAt < 0) {
    report.error(
      "image-syntax",
      t("A .coe needs memory_initialization_vector = before its values."),
      (entries[radixAt + 2] ?? entries[0]).span,
    );
    return { radix, values: [] };
  }
  if (radixAt < vectorAt && vectorAt > radixAt + 2) {
    const stray = entries[radixAt + 2];
    report.error("image-syntax", t("{0} cannot stand here.", brief(stray.text)), stray.span);
  }
  return { radix, values: entries.slice(vectorAt + 1, radixAt > vectorAt ? radixAt : undefined) };
}
