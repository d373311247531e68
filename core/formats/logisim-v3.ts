/** Logisim-evolution's `v3.0 hex`: words or bytes, plain or with an address at the start of each line. */
import { brief, type Report } from "../assembler/report";
import { t } from "../base/l10n";
import { Cells, joinBytes, numberIn, type Cell } from "./image-cells";
import { firstWords, linesOfEntries, type Entry } from "./image-syntax";

const TAGS = ["words", "bytes", "plain", "addressed", "big-endian", "little-endian"];

export function isLogisimV3(text: string): boolean {
  return /^v3/i.test(firstWords(text, 1)[0]);
}

const digitsOf = ({ text }: Entry): string => text.replace(/^0x|:$/gi, "");

/** On an addressed line Logisim stops at two spaces, where `xxd` goes on to show the bytes as text. */
function beforeGap(values: readonly Entry[], report: Report): readonly Entry[] {
  const end = values.findIndex(({ span }, at) => at > 0 && span.column > values[at - 1].span.endColumn + 1);
  if (end < 0) return values;
  if (/^[\da-f]+$/i.test(values[end].text) && values[end].text.length === values[0].text.length) {
    const message = t("Logisim ignores the rest of a line after two spaces. Leave one space between values.");
    report.warning("ignored-text", message, values[end].span);
  }
  return values.slice(0, end);
}

export function readLogisimV3(file: string, text: string, report: Report): Cell[] {
  const [header, ...lines] = linesOfEntries(file, text, /(?:#|;|\/\/).*/g, /[^\s:]+:?/g, report);
  const tags = header.slice(2);
  const has = (tag: string): boolean => tags.some((entry) => entry.text.toLowerCase() === tag);
  const unknown = tags.find((entry) => !TAGS.includes(entry.text.toLowerCase()));
  if (unknown) {
    const message = t("{0} is not a word of this header. They are: {1}.", brief(unknown.text), TAGS.join(", "));
    report.error("image-syntax", message, unknown.span);
    return [];
  }
  const isAddressed = has("addressed") || (!has("plain") && lines.some(([first]) => first.text.endsWith(":")));
  const areBytes = has("bytes");
  const cells = new Cells(report);
  let index = 0;
  /** A byte's two digits may stand apart. */
  let highDigit: number | undefined;
  for (const line of lines) {
    if (isAddressed) [index, highDigit] = [numberIn(line[0], digitsOf(line[0]), 16, 32, report) ?? index, undefined];
    for (const entry of isAddressed ? beforeGap(line.slice(1), report) : line) {
      const { span } = entry;
      const [, run = "1", digits] = /^(?:(\d+)\*)?(?:0x)?(.*)$/is.exec(entry.text) ?? [];
      if (!areBytes) {
        cells.add({ index, count: Number(run), value: numberIn(entry, digits, 16, 32, report) ?? 0, span });
        index += Number(run);
      } else if (!/^(?:0x)?[\da-f]+$/i.test(entry.text)) numberIn(entry, entry.text, 16, 8, report);
      else {
        for (let column = span.endColumn - digits.length, at = 0; at < digits.length; at++, column++) {
          const digit = parseInt(digits[at], 16);
          const place = { ...span, column: Math.max(span.column, column - 1), endColumn: column + 1 };
          if (highDigit !== undefined)
            cells.add({ index: index++, count: 1, value: 16 * highDigit + digit, span: place });
          highDigit = highDigit === undefined ? digit : undefined;
        }
      }
    }
    if (highDigit !== undefined && (isAddressed || line === lines.at(-1)))
      report.error(
        "image-value",
        t("A byte takes two digits, and the last one here has one."),
        line[line.length - 1].span,
      );
  }
  return areBytes ? joinBytes(cells.all, has("little-endian") ? "little" : "big", report) : cells.all;
}
