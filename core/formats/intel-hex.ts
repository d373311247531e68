/** Intel HEX. A record is `:`, then in hex: a count, a 16-bit address, a type, that many bytes, and a checksum. */
import { replacement, type Report } from "../assembler/report";
import { hex } from "../base/bits";
import type { Span } from "../base/diagnostics";
import { t } from "../base/l10n";
import type { Machine } from "../machine/machine";
import { Cells, joinBytes, joinInLikelyOrder, type Cell } from "./image-cells";
import { linesOfEntries, type Entry } from "./image-syntax";

const Type = { Data: 0, End: 1, Segment: 2, Linear: 4, Last: 5 } as const;
/** The characters of a record before its bytes. */
const HEAD_LENGTH = 9;

interface HexRecord {
  readonly type: number;
  readonly address: number;
  readonly bytes: readonly number[];
  readonly span: Span;
}

const checksumOf = (bytes: readonly number[]): number => -bytes.reduce((sum, byte) => sum + byte, 0) & 255;

function recordOf({ text, span }: Entry, report: Report): HexRecord | undefined {
  const all = /^:[\da-f]{10,520}$/i.test(text) ? (text.match(/\w\w/g) ?? []).map((pair) => parseInt(pair, 16)) : [];
  const [count, high, low, type] = all;
  const isBase = type === Type.Segment || type === Type.Linear;
  if (text.length !== HEAD_LENGTH + 2 * count + 2 || type > Type.Last || (isBase && count !== 2)) {
    const message = t("This is not a record of Intel HEX, such as :0400000034010001C6. Check that no digit was lost.");
    report.error("image-syntax", message, span);
    return undefined;
  }
  if (checksumOf(all) !== 0) {
    const right = hex(checksumOf(all.slice(0, -1)), 2).toUpperCase();
    const place = { ...span, column: span.endColumn - 2 };
    report.error("image-value", t("The checksum of this Intel HEX record should be {0}.", right), place, {
      fixes: [replacement(place, right)],
    });
  }
  return { type, address: 256 * high + low, bytes: all.slice(4, -1), span };
}

function dataRecords(entries: readonly Entry[], report: Report): HexRecord[] {
  const records: HexRecord[] = [];
  let base = 0;
  for (const [at, entry] of entries.entries()) {
    const record = recordOf(entry, report);
    if (!record) continue;
    const { type, address, bytes } = record;
    if (type === Type.Data) records.push({ ...record, address: base + address });
    if (type === Type.Segment || type === Type.Linear)
      base = (256 * bytes[0] + bytes[1]) * (type === Type.Linear ? 0x10000 : 16);
    if (type !== Type.End) continue;
    if (at + 1 < entries.length)
      report.warning("ignored-text", t("The image has ended above, so the rest is ignored."), entries[at + 1].span);
    return records;
  }
  const message = t("The last record of Intel HEX is :00000001FF. Without it, the file may be cut short.");
  report.warning("image-syntax", message, entries[entries.length - 1].span);
  return records;
}

export function readIntelHex(file: string, text: string, machine: Machine, report: Report): Cell[] {
  const records = dataRecords(linesOfEntries(file, text, /(?:#|;|\/\/).*/g, /\S+/g, report).flat(), report);
  // Quartus counts addresses in words. Read as addresses of bytes, its records would overlap.
  const countsWords =
    records.every(({ bytes }) => bytes.length % 4 === 0) &&
    records.some(({ address }, at) => at > 0 && address === records[at - 1].address + records[at - 1].bytes.length / 4);
  const cells = new Cells(report);
  for (const { address, bytes, span } of records) {
    bytes.forEach((value, at) => {
      const column = span.column + HEAD_LENGTH + 2 * at;
      const index = (countsWords ? 4 * address : address) + at;
      cells.add({ index, count: 1, value, span: { ...span, column, endColumn: column + 2 } });
    });
  }
  // MARS and Quartus write each word as a number, whatever the CPU's byte order.
  const areNumbers = countsWords || records.every(({ bytes }) => bytes.length <= 4);
  return areNumbers ? joinBytes(cells.all, "big", report) : joinInLikelyOrder(cells.all, machine, report);
}

/** As MARS writes it: a word in each record, at byte addresses from 0. */
export function intelHexText(words: readonly number[]): string {
  const record = (type: number, address: number, ...data: number[]): string => {
    const bytes = [data.length, address >>> 8, address, type, ...data].map((byte) => byte & 255);
    return `:${[...bytes, checksumOf(bytes)].map((byte) => hex(byte, 2).toUpperCase()).join("")}\n`;
  };
  const records = words.map((word, index) => {
    const address = 4 * index;
    const page = address > 0 && address % 0x10000 === 0 ? record(Type.Linear, 0, address >>> 24, address >>> 16) : "";
    return page + record(Type.Data, address, word >>> 24, word >>> 16, word >>> 8, word);
  });
  return records.join("") + record(Type.End, 0);
}
