/** The images that are a plain list of values: .coe, `$readmemh`, `$readmemb` and Logisim's `v2.0 raw`. */
import { brief, type Report } from "../assembler/report";
import { t } from "../base/l10n";
import type { Machine } from "../machine/machine";
import { Cells, joinBytes, joinInLikelyOrder, numberIn, type Cell } from "./image-cells";
import { coeVector, entriesOf, type Entry, type ImageFormat } from "./image-syntax";

interface Shape {
  readonly radix: number;
  /** Each value is a byte, and four make a word, most significant first. */
  readonly bytes: boolean;
}

/** What `$writememh` and `$writememb` put where nothing was stored. */
const UNSET = /^(?:x+|z+)$/i;

function digitsOf({ text }: Entry): string {
  return text
    .replace(/^\d+\*/, "")
    .replace(/^0x/i, "")
    .replaceAll("_", "");
}

/** Only a .coe declares its radix, and no format its width, so both come from the lengths of the values. */
function shapeOf(
  format: ImageFormat,
  entries: readonly Entry[],
  declared: number | undefined,
  machine: Machine,
  report: Report,
): Shape {
  const values = entries.filter(({ text }) => text[0] !== "@" && !UNSET.test(text));
  const digits = values.map(digitsOf);
  const most = (test: (value: string) => boolean): boolean => 2 * digits.filter(test).length > digits.length;
  const radix = declared ?? (format === "logisim" || values.some(({ text }) => /^0x/i.test(text)) ? 16 : undefined);
  if (radix === undefined && most((value) => /^[01]{9,}$/.test(value))) return { radix: 2, bytes: false };
  if (radix === undefined && most((value) => /^[01]{8}$/.test(value)) && areBinaryBytes(values, machine, report))
    return { radix: 2, bytes: true };
  const byteLength = radix === 2 ? 8 : 2;
  const bytes =
    radix !== 10 &&
    digits.length >= 4 &&
    digits.every(({ length }) => length <= byteLength) &&
    most(({ length }) => length === byteLength);
  return { radix: radix ?? 16, bytes: bytes && format !== "logisim" };
}

/** `10000001` is a byte in binary and a word in hex. Bytes come four to a line, or make the better program. */
function areBinaryBytes(values: readonly Entry[], { isa }: Machine, report: Report): boolean {
  const digits = values.map(digitsOf);
  if (digits.length < 4 || digits.filter((value) => /[^01]/.test(value)).length > digits.length / 50) return false;
  if (values.every(({ span }, index) => (index % 4 === 0) === (span.line !== values[index - 1]?.span.line)))
    return true;
  const asWords = digits.map((value) => parseInt(value, 16));
  const asBytes = Array.from({ length: digits.length >> 2 }, (_, at) =>
    parseInt(digits.slice(4 * at, 4 * at + 4).join(""), 2),
  );
  const [words, bytes] = [asWords, asBytes].map(
    (all) => all.filter((word) => word === 0 || isa.decodeExactly(word)).length / all.length,
  );
  if (words >= 0.75 && digits.some((value) => /[^01]/.test(value))) return false;
  const areBytes =
    bytes > words || (bytes === words && bytes < 1 && digits.length % 4 === 0 && !/\.hex$/i.test(values[0].span.file));
  const isClear = digits.length % 4 === 0 ? Math.max(words, bytes) >= 0.75 && words !== bytes : !areBytes;
  if (!isClear && asWords.some((word) => word !== 0)) {
    const message = areBytes
      ? t("These values are read as bytes in binary, four to a word. If they are words in hex, put 0x before one.")
      : t("These values are read as words in hex. If they are bytes in binary, put four on each line.");
    report.warning("image-ambiguous", message, values[0].span);
  }
  return areBytes;
}

function readValue(entry: Entry, format: ImageFormat, { radix, bytes }: Shape, report: Report): number {
  const digits = digitsOf(entry);
  const bits = bytes ? 8 : 32;
  if (format === "readmem" && /[xz]/i.test(digits) && /^[\da-fxz]+$/i.test(digits)) {
    const message = t("{0} has unknown bits, written x or z. Put digits in their place.", brief(entry.text));
    report.error("image-value", message, entry.span);
    return 0;
  }
  const value = numberIn(entry, format !== "logisim" && entry.text.includes("*") ? "" : digits, radix, bits, report);
  if (value === undefined) return 0;
  const usual = bits / Math.log2(radix);
  if (radix !== 10 && digits.length !== usual && (digits.length > usual || (format !== "logisim" && digits !== "0"))) {
    report.warning(
      "image-digits",
      t("This value has {0} digits, where {1} are usual. Check that none was lost or doubled.", digits.length, usual),
      entry.span,
    );
  }
  return value;
}

function cellsOf(entries: readonly Entry[], format: ImageFormat, shape: Shape, report: Report): Cell[] {
  const cells = new Cells(report);
  const unset = format === "readmem" ? entries.find(({ text }) => UNSET.test(text)) : undefined;
  if (unset) {
    const message = t("Values such as {0} are unknown, so their places are left empty.", brief(unset.text));
    report.warning("image-unknown", message, unset.span);
  }
  let index = 0;
  for (const entry of entries) {
    const { text, span } = entry;
    const address =
      format === "readmem" ? /^@(?:0x)?([\da-f][\da-f_]*)$/i : format === "logisim" ? /^([\da-f]+):$/i : undefined;
    const digits = address?.exec(text)?.[1];
    if (digits) {
      index = parseInt(digits.replaceAll("_", ""), 16);
      continue;
    }
    const count = format === "logisim" ? Number(/^(\d+)\*/.exec(text)?.[1] ?? 1) : 1;
    if (!unset || !UNSET.test(text)) cells.add({ index, count, value: readValue(entry, format, shape, report), span });
    index += count;
  }
  return cells.all;
}

export function readValues(file: string, text: string, format: ImageFormat, machine: Machine, report: Report): Cell[] {
  const all = entriesOf(file, text, report);
  const coe = format === "coe" ? coeVector(all, report) : undefined;
  const entries = coe?.values ?? (format === "logisim" ? all.slice(2) : all);
  const shape = shapeOf(format, entries, coe?.radix, machine, report);
  const cells = cellsOf(entries, format, shape, report);
  if (!shape.bytes) return cells;
  if (coe) {
    const message = t(
      "This .coe has one byte in each entry. Four are read as a word here, but a 32-bit ROM would take each byte as a whole word.",
    );
    report.warning("image-bytes", message, entries[0].span);
  }
  const isFromObjcopy = shape.radix === 16 && entries[0].text[0] === "@";
  return isFromObjcopy ? joinInLikelyOrder(cells, machine, report) : joinBytes(cells, "big", report);
}
