import { checkResetAddress } from "../assembler/checks/warnings";
import { describeOverflow } from "../assembler/encode/layout";
import { brief, LimitReached, Report } from "../assembler/report";
import type { Diagnostic, Span } from "../base/diagnostics";
import { t } from "../base/l10n";
import { LIMITS } from "../base/limits";
import { disassemble } from "../machine/disassemble";
import type { Machine } from "../machine/machine";
import type { Origin, Program, TextSegment } from "../machine/program";
import { coeVector, entriesOf, type Entry, type ImageFormat } from "./image-syntax";

/** One value of an image. `index` counts values from the start of the memory. */
interface Cell {
  readonly index: number;
  readonly count: number;
  readonly value: number;
  readonly span: Span;
}

interface Shape {
  readonly radix: number;
  /** Each value is a byte, and four make a word, most significant first. */
  readonly bytes: boolean;
}

const DIGITS = new Map([
  [2, /^[01]+$/],
  [10, /^-?\d+$/],
  [16, /^[\da-f]+$/i],
]);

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
  const values = entries.filter(({ text }) => text[0] !== "@");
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
  const text = brief(entry.text);
  if (!DIGITS.get(radix)?.test(digits) || (format !== "logisim" && entry.text.includes("*"))) {
    report.error("image-value", t("{0} is not a number in base {1}.", text, radix), entry.span);
    return 0;
  }
  const value = parseInt(digits, radix);
  const bits = bytes ? 8 : 32;
  if (value >= 2 ** bits || value < -(2 ** 31)) {
    report.error("image-value", t("{0} does not fit in {1} bits.", text, bits), entry.span);
    return 0;
  }
  const usual = bits / Math.log2(radix);
  if (radix !== 10 && digits.length !== usual && (digits.length > usual || (format !== "logisim" && digits !== "0"))) {
    report.warning(
      "image-digits",
      t("This value has {0} digits, where {1} are usual. Check that none was lost or doubled.", digits.length, usual),
      entry.span,
    );
  }
  return value >>> 0;
}

function cellsOf(entries: readonly Entry[], format: ImageFormat, shape: Shape, report: Report): Cell[] {
  const cells: Cell[] = [];
  let index = 0;
  let total = 0;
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
    total += count;
    if (total > LIMITS.imageValues)
      report.limit(t("This run takes the image over the limit of {0} values.", LIMITS.imageValues), span);
    cells.push({ index, count, value: readValue(entry, format, shape, report), span });
    index += count;
  }
  return cells;
}

function joinBytes(bytes: readonly Cell[], report: Report): Cell[] {
  const words = new Map<number, Cell>();
  for (const { index, value, span } of bytes) {
    const at = Math.floor(index / 4);
    const earlier = words.get(at);
    const shift = 24 - 8 * (index % 4);
    const joined = earlier && {
      ...earlier.span,
      endColumn: (earlier.span.line === span.line ? span : earlier.span).endColumn,
    };
    words.set(at, {
      index: at,
      count: 1,
      value: (((earlier?.value ?? 0) & ~(255 << shift)) | (value << shift)) >>> 0,
      span: joined ?? span,
    });
  }
  const last = bytes.at(-1);
  if (last && last.index % 4 !== 3) {
    report.warning(
      "image-digits",
      t("The last word has only {0} of its 4 bytes. The rest are taken as zeros.", (last.index % 4) + 1),
      last.span,
    );
  }
  return [...words.values()];
}

/** The text is worked out on demand: most words of a large image are never shown. */
class ImageOrigin implements Origin {
  readonly calls = [];

  constructor(
    readonly span: Span,
    private readonly machine: Machine,
    private readonly word: number,
    private readonly address: number,
  ) {}

  get text(): string {
    return disassemble(this.machine, this.word, this.address);
  }
}

function segmentsOf(cells: readonly Cell[], machine: Machine, report: Report): TextSegment[] {
  const { base, size } = machine.memory.text;
  const capacity = size / 4;
  // Zeros past the end are padding for a larger ROM.
  const outside = cells.find(({ index, count, value }) => value !== 0 && index + count > capacity);
  if (outside) report.error("memory-full", describeOverflow(machine, machine.memory.text, true), outside.span);
  const owners: (Cell | undefined)[] = [];
  for (const cell of cells) {
    for (let at = cell.index; at < Math.min(cell.index + cell.count, capacity); at++) owners[at] = cell;
  }
  const segments: TextSegment[] = [];
  for (let at = 0; at < owners.length; at++) {
    const address = base + 4 * at;
    const words: number[] = [];
    const origins: Origin[] = [];
    for (let cell = owners[at]; cell; cell = owners[++at]) {
      origins.push(new ImageOrigin(cell.span, machine, cell.value, base + 4 * at));
      words.push(cell.value);
    }
    if (words.length > 0) segments.push({ address, words: Uint32Array.from(words), origins, kernel: false });
  }
  return segments;
}

function readCells(file: string, text: string, format: ImageFormat, machine: Machine, report: Report): Cell[] {
  const all = entriesOf(file, text, report);
  const coe = format === "coe" ? coeVector(all, report) : undefined;
  const entries =
    coe?.values ??
    (format === "logisim"
      ? all.filter(
          ({ text, span }, index) =>
            span.line !== all[0].span.line || (index > 1 && !/^(?:words|plain|addressed)$/.test(text)),
        )
      : all);
  const shape = shapeOf(format, entries, coe?.radix, machine, report);
  const cells = cellsOf(entries, format, shape, report);
  if (!shape.bytes) return cells;
  if (coe) {
    const message = t(
      "This .coe has one byte in each entry. Four are read as a word here, but a 32-bit ROM would take each byte as a whole word.",
    );
    report.warning("image-bytes", message, entries[0].span);
  }
  return joinBytes(cells, report);
}

/** Reads an image into the machine's instruction memory. */
export function readImage(
  file: string,
  text: string,
  format: ImageFormat,
  machine: Machine,
): { program: Program; diagnostics: Diagnostic[] } {
  const report = new Report();
  let segments: TextSegment[] = [];
  try {
    segments = segmentsOf(readCells(file, text, format, machine, report), machine, report);
  } catch (error) {
    if (!(error instanceof LimitReached)) throw error;
  }
  const entry = machine.memory.resetPc ?? segments[0]?.address ?? machine.memory.text.base;
  const program = {
    machine,
    file,
    isImage: true,
    text: segments,
    data: [],
    entry,
    labels: new Map(),
    constants: new Map(),
  };
  checkResetAddress(program, report);
  return { program, diagnostics: report.diagnostics };
}
