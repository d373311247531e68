/** Quartus's Memory Initialization File: settings, then `address : values;` between `CONTENT BEGIN` and `END`. */
import { brief, type Report } from "../assembler/report";
import { hex } from "../base/bits";
import { t } from "../base/l10n";
import { Cells, joinBytes, numberIn, type Cell } from "./image-cells";
import { linesOfEntries, type Entry } from "./image-syntax";

const COMMENT = /%[^%]*%|(?:--|#|\/\/).*/g;
const TOKEN = /\.\.|[=:;[\].]|[^\s,=:;[\].]+/g;
const RADIXES = new Map(Object.entries({ BIN: 2, OCT: 8, DEC: 10, UNS: 10, HEX: 16 }));

interface Settings {
  depth: number;
  width: number;
  addressRadix: number;
  dataRadix: number;
}

const is = (entry: Entry | undefined, word: string): boolean => entry?.text.toUpperCase() === word;

function statementsOf(entries: readonly Entry[]): Entry[][] {
  const statements: Entry[][] = [[]];
  for (const entry of entries) {
    if (entry.text === ";") statements.push([]);
    else statements[statements.length - 1].push(entry);
  }
  return statements.filter(({ length }) => length > 0);
}

function settingsOf(header: readonly Entry[], report: Report): Settings | undefined {
  const settings = { depth: Infinity, width: 32, addressRadix: 16, dataRadix: 16 };
  for (const [name, equals, value, extra] of statementsOf(header)) {
    const text = is(equals, "=") && value && !extra ? value.text.toUpperCase() : "";
    const radix = RADIXES.get(text);
    if (is(name, "DEPTH") && /^\d+$/.test(text)) settings.depth = Number(text);
    else if (is(name, "WIDTH") && (text === "32" || text === "8")) settings.width = Number(text);
    else if (is(name, "ADDRESS_RADIX") && radix) settings.addressRadix = radix;
    else if (is(name, "DATA_RADIX") && radix) settings.dataRadix = radix;
    else {
      const message = t(
        "A Quartus .mif sets DEPTH, WIDTH (32 or 8), ADDRESS_RADIX and DATA_RADIX (BIN, OCT, DEC, UNS or HEX), each as in WIDTH = 32;",
      );
      report.error("image-syntax", message, name.span);
      return undefined;
    }
  }
  return settings;
}

/** `A : V1 V2` fills on from an address, and `[A..B] : V1 V2` repeats its values over a range. */
function readStatement(statement: readonly Entry[], settings: Settings, cells: Cells, report: Report): void {
  const isRange = is(statement[0], "[") && is(statement[2], "..") && is(statement[4], "]");
  const colon = isRange ? 5 : 1;
  const written = statement.slice(colon + 1);
  if (!is(statement[colon], ":") || written.length === 0 || written.some(({ text }) => text === ":")) {
    const message = t("A line of a Quartus .mif is written as 00 : 34010001; with its colon and semicolon.");
    return report.error("image-syntax", message, statement[0].span);
  }
  const [first, last] = (isRange ? [statement[1], statement[3]] : [statement[0]]).map((entry) =>
    numberIn(entry, entry.text, settings.addressRadix, 32, report),
  );
  if (first === undefined || (isRange && last === undefined)) return;
  const length = last === undefined ? written.length : last - first + 1;
  if (length < 1 || first + length > settings.depth) {
    const { text, span } = statement[isRange ? 3 : 0];
    return report.error(
      "image-value",
      t("The address {0} is outside its range, or beyond the DEPTH.", brief(text)),
      span,
    );
  }
  const values = written.map((entry) => numberIn(entry, entry.text, settings.dataRadix, settings.width, report) ?? 0);
  if (values.length === 1) return cells.add({ index: first, count: length, value: values[0], span: written[0].span });
  for (let at = 0; at < length; at++) {
    const which = at % values.length;
    cells.add({ index: first + at, count: 1, value: values[which], span: written[which].span });
  }
}

export function readMif(file: string, text: string, report: Report): Cell[] {
  const entries = linesOfEntries(file, text, COMMENT, TOKEN, report).flat();
  const content = entries.findIndex((entry, at) => is(entry, "CONTENT") && is(entries[at + 1], "BEGIN"));
  const end = entries.findIndex((entry) => is(entry, "END"));
  if (content < 0 || end < content) {
    const message = t("A Quartus .mif has its values between CONTENT BEGIN and END;");
    report.error("image-syntax", message, entries.at(-1)?.span ?? { file, line: 1, column: 1, endColumn: 1 });
    return [];
  }
  const settings = settingsOf(entries.slice(0, content), report);
  if (!settings) return [];
  const cells = new Cells(report);
  for (const statement of statementsOf(entries.slice(content + 2, end)))
    readStatement(statement, settings, cells, report);
  return settings.width === 8 ? joinBytes(cells.all, "big", report) : cells.all;
}

export function mifText(words: readonly number[]): string {
  const digits = (words.length - 1).toString(16).length;
  const lines = words.map((word, index) => `${hex(index, digits)} : ${hex(word)};\n`);
  return `DEPTH = ${words.length};\nWIDTH = 32;\nADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\nCONTENT BEGIN\n${lines.join("")}END;\n`;
}
