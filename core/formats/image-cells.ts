/** What the readers of all image formats share: values at their indexes, and bytes joined into words. */
import { brief, type Report } from "../assembler/report";
import { hex } from "../base/bits";
import type { Span } from "../base/diagnostics";
import { t } from "../base/l10n";
import { LIMITS } from "../base/limits";
import type { Machine } from "../machine/machine";
import type { Entry } from "./image-syntax";

/** One value of an image, `count` times over. `index` counts values from the start of the memory. */
export interface Cell {
  readonly index: number;
  readonly count: number;
  readonly value: number;
  readonly span: Span;
}

export type ByteOrder = "big" | "little";

/** Collects cells, up to the limit on an image's values. */
export class Cells {
  readonly all: Cell[] = [];
  private total = 0;

  constructor(private readonly report: Report) {}

  add(cell: Cell): void {
    this.total += cell.count;
    if (this.total > LIMITS.imageValues)
      this.report.limit(t("This run takes the image over the limit of {0} values.", LIMITS.imageValues), cell.span);
    this.all.push(cell);
  }
}

const DIGITS = new Map([
  [2, /^[01]+$/],
  [8, /^[0-7]+$/],
  [10, /^-?\d+$/],
  [16, /^[\da-f]+$/i],
]);

/** The unsigned value of an entry's digits, or undefined after an error. */
export function numberIn(
  entry: Entry,
  digits: string,
  radix: number,
  bits: number,
  report: Report,
): number | undefined {
  const value = DIGITS.get(radix)?.test(digits) ? parseInt(digits, radix) : undefined;
  if (value !== undefined && value < 2 ** bits && value >= -(2 ** (bits - 1))) return (value + 2 ** bits) % 2 ** bits;
  const message =
    value === undefined
      ? t("{0} is not a number in base {1}.", brief(entry.text), radix)
      : t("{0} does not fit in {1} bits.", brief(entry.text), bits);
  report.error("image-value", message, entry.span);
  return undefined;
}

export function joinBytes(bytes: readonly Cell[], order: ByteOrder, report: Report): Cell[] {
  const words = new Map<number, Cell>();
  for (const { index: first, count, value, span } of bytes) {
    for (let index = first; index < first + count; index++) {
      const at = Math.floor(index / 4);
      const earlier = words.get(at);
      const shift = order === "big" ? 24 - 8 * (index % 4) : 8 * (index % 4);
      const endColumn = Math.max(earlier?.span.endColumn ?? 0, earlier?.span.line === span.line ? span.endColumn : 0);
      words.set(at, {
        index: at,
        count: 1,
        value: (((earlier?.value ?? 0) & ~(255 << shift)) | (value << shift)) >>> 0,
        span: earlier ? { ...earlier.span, endColumn } : span,
      });
    }
  }
  const last = bytes.at(-1);
  const given = last ? (last.index + last.count) % 4 : 0;
  if (last && given !== 0) {
    const message = t("The last word has only {0} of its 4 bytes. The rest are taken as zeros.", given);
    report.warning("image-digits", message, last.span);
  }
  return [...words.values()];
}

/** objcopy writes bytes in its target's order, and does not say which that was. */
export function joinInLikelyOrder(bytes: readonly Cell[], { isa }: Machine, report: Report): Cell[] {
  const [big, little] = [joinBytes(bytes, "big", report), joinBytes(bytes, "little", report)];
  const instructions = (cells: readonly Cell[]): number => cells.filter(({ value }) => isa.decodeExactly(value)).length;
  const words = instructions(little) > instructions(big) ? little : big;
  const example = words.find((_, at) => big[at].value !== little[at].value);
  if (example) {
    const message =
      words === little
        ? t(
            "The bytes are read as little-endian, which gives more real instructions: this word is {0}.",
            hex(example.value),
          )
        : t(
            "The bytes are read as big-endian, since little-endian gives no more real instructions: this word is {0}.",
            hex(example.value),
          );
    report.warning("image-byte-order", message, example.span);
  }
  return words;
}
