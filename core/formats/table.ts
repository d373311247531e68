import { binary, hex32 } from "../base/bits";
import { t } from "../base/l10n";
import { displayWidth, padToWidth } from "../base/text";
import { layoutOf, readField, widthOf } from "../isa/instruction";
import { disassemble } from "../machine/disassemble";
import type { Machine } from "../machine/machine";
import type { Program } from "../machine/program";

export type Rows = string[][];

/** Longer cells push their own row out rather than widen every row. */
const WIDEST_COLUMN = 60;

export function binaryBytes(word: number): string {
  return binary(word).replace(/.{8}(?!$)/g, "$& ");
}

/** The word in binary, with a space between its fields. */
export function binaryFields({ isa }: Machine, word: number): string {
  const instruction = isa.decode(word);
  if (!instruction) return binaryBytes(word);
  return layoutOf(instruction)
    .map((field) => binary(readField(word, field), widthOf(field)))
    .join(" ");
}

/** A row for each word. Where a line is not simply its instruction, a last column says what each word is. */
export function textRows({ machine, text }: Program): Rows {
  let differs = false;
  const rows = text.flatMap(({ address, words, origins }) =>
    Array.from(words, (word, index) => {
      const at = address + 4 * index;
      const origin = origins[index];
      const isFirst = origin !== origins[index - 1];
      const instruction = disassemble(machine, word, at, { namedRegisters: /\$[a-z]/i.test(origin.text) });
      const source = isFirst ? origin.text.replace(/\s+/g, " ") : "";
      differs ||= origin.calls.length > 0 || source.split(/[ ,]/)[0].toLowerCase() !== instruction.split(" ")[0];
      return [hex32(at), source, binaryFields(machine, word), hex32(word), instruction];
    }),
  );
  const header = [t("Address"), t("Source"), t("Fields"), t("Word"), t("Instruction")];
  return [header, ...rows].map((row) => (differs ? row : row.slice(0, -1)));
}

export function dataRows({ labels }: Program, blocks: readonly { address: number; words: Uint32Array }[]): Rows {
  const names = new Map<number, string>();
  for (const { name, address, segment } of labels.values()) {
    const word = address - (address % 4);
    const shown = address === word ? name : `${name} (+${address - word})`;
    if (segment === "data") names.set(word, names.has(word) ? `${names.get(word)}, ${shown}` : shown);
  }
  const rows = blocks.flatMap(({ address, words }) =>
    Array.from(words, (word, index) => [
      hex32(address + 4 * index),
      names.get(address + 4 * index) ?? "",
      binaryBytes(word),
      hex32(word),
    ]),
  );
  return [[t("Address"), t("Label"), t("Bits"), t("Word")], ...rows];
}

export function alignedText(rows: Rows): string {
  const widths = rows[0].map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, Math.min(displayWidth(row[column]), WIDEST_COLUMN)), 0),
  );
  const line = (row: string[]): string => row.map((cell, column) => padToWidth(cell, widths[column])).join("  ");
  return rows.map((row) => `${line(row).trimEnd()}\n`).join("");
}

/**
 * For Excel: `0x` and the spaces between fields keep numbers as text, a quote keeps a cell from being a formula, and
 * a byte-order mark keeps Chinese from being read in the system's code page.
 */
export function csvText(rows: Rows): string {
  const cell = (text: string): string => {
    const inert = /^[=+\-@＝＋－＠]/.test(text) ? `'${text}` : text;
    return /[",;\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
  };
  const text = rows.map((row) => `${row.map(cell).join(",")}\r\n`).join("");
  return /[\u0080-\uffff]/.test(text) ? `\ufeff${text}` : text;
}

/** `caption` stands above it. Punctuation that Markdown would read as a mark, or `$` as mathematics, is escaped. */
export function markdownText([heading, ...rows]: Rows, caption: string): string {
  const plain = (text: string): string =>
    text.replace(/[\\`*<|$&~]|\](?=[([])|(?<![\p{L}\d])_|_(?![\p{L}\d])/gu, "\\$&");
  const line = (row: string[]): string => `| ${row.map(plain).join(" | ")} |\n`;
  return `${plain(caption)}\n\n${[heading, heading.map(() => "---"), ...rows].map(line).join("")}`;
}
