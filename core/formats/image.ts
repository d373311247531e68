import { checkResetAddress } from "../assembler/checks/warnings";
import { describeOverflow } from "../assembler/encode/layout";
import { LimitReached, Report } from "../assembler/report";
import type { Diagnostic, Span } from "../base/diagnostics";
import { disassemble } from "../machine/disassemble";
import { contains, type Machine } from "../machine/machine";
import type { DataSegment, Origin, Program, TextSegment } from "../machine/program";
import type { Cell } from "./image-cells";
import type { ImageFormat } from "./image-syntax";
import { readValues } from "./image-values";
import { readIntelHex } from "./intel-hex";
import { isLogisimV3, readLogisimV3 } from "./logisim-v3";
import { readMif } from "./mif";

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
  if (format === "mif") return readMif(file, text, report);
  if (format === "ihex") return readIntelHex(file, text, machine, report);
  if (format === "logisim" && isLogisimV3(text)) return readLogisimV3(file, text, report);
  return readValues(file, text, format, machine, report);
}

/** A linker's image has real addresses, and may hold the data too. Any other counts from the start of the ROM. */
function place(cells: readonly Cell[], { memory, bigEndian }: Machine): { code: readonly Cell[]; data: DataSegment[] } {
  const { base, size } = memory.text;
  const lowest = 4 * cells.reduce((least, { index }) => Math.min(least, index), Infinity);
  const isLinked = base !== 0 && (lowest === base || (lowest >= size && lowest >= base && lowest < base + size));
  if (!isLinked) return { code: cells, data: [] };
  const isData = ({ index, count }: Cell): boolean =>
    count === 1 && contains(memory.data, 4 * index) && !contains(memory.text, 4 * index);
  const words = new Map(cells.filter(isData).map(({ index, value }) => [index, value]));
  const data = [...words.keys()]
    .filter((index) => !words.has(index - 1))
    .sort((a, b) => a - b)
    .map((first) => {
      let length = 1;
      while (words.has(first + length)) length++;
      const view = new DataView(new ArrayBuffer(4 * length));
      for (let at = 0; at < length; at++) view.setUint32(4 * at, words.get(first + at) ?? 0, !bigEndian);
      return { address: 4 * first, bytes: new Uint8Array(view.buffer) };
    });
  const code = cells.filter((cell) => !isData(cell)).map((cell) => ({ ...cell, index: cell.index - base / 4 }));
  return { code, data };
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
  let data: DataSegment[] = [];
  try {
    const placed = place(readCells(file, text, format, machine, report), machine);
    [segments, data] = [segmentsOf(placed.code, machine, report), placed.data];
  } catch (error) {
    if (!(error instanceof LimitReached)) throw error;
  }
  const entry = machine.memory.resetPc ?? segments[0]?.address ?? machine.memory.text.base;
  const program = {
    machine,
    file,
    isImage: true,
    text: segments,
    data,
    entry,
    labels: new Map(),
    constants: new Map(),
  };
  checkResetAddress(program, report);
  return { program, diagnostics: report.diagnostics };
}
