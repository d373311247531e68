import { binary, hex } from "../base/bits";
import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import { LIMITS } from "../base/limits";
import { contains } from "../machine/machine";
import type { DataSegment, Program } from "../machine/program";
import type { Cpu } from "../sim/cpu";
import { createCpu } from "../sim/models/registry";
import { SILENT_HOST } from "../sim/system/host";
import { intelHexText } from "./intel-hex";
import { mifText } from "./mif";
import { resultsOf } from "./results";
import { alignedText, binaryBytes, csvText, dataRows, textRows } from "./table";

export const EXPORT_FORMATS = ["table", "hex", "bin", "bytes", "coe", "logisim", "csv", "ihex", "mif"] as const;

export type ExportFormat = (typeof EXPORT_FORMATS)[number];

function checkSize(words: number): void {
  if (words > LIMITS.imageValues)
    throw new InputError(t("The export would be over the limit of {0} words.", LIMITS.imageValues));
}

/** Instruction memory from its first address, with zeros in the gaps. A kernel far away is in another memory. */
function textImage({ machine, text }: Program): Uint32Array {
  const region = machine.memory.text;
  const inside = text.filter(({ address }) => contains(region, address));
  const last = inside.at(-1);
  const length = last ? (last.address - region.base) / 4 + last.words.length : 0;
  checkSize(length);
  const image = new Uint32Array(length);
  for (const { address, words } of inside) image.set(words, (address - region.base) / 4);
  return image;
}

/** The words from `start` to the end of the last segment, as a load would read them. */
function dataWords(segments: readonly DataSegment[], start: number, bigEndian: boolean): Uint32Array {
  const last = segments.at(-1);
  const length = last ? Math.ceil((last.address + last.bytes.length - start) / 4) : 0;
  checkSize(length);
  const memory = new Uint8Array(4 * length);
  for (const { address, bytes } of segments) memory.set(bytes, address - start);
  const view = new DataView(memory.buffer);
  return new Uint32Array(length).map((_, index) => view.getUint32(4 * index, !bigEndian));
}

function dataImage({ machine: { memory, bigEndian }, data }: Program): Uint32Array {
  const inside = data.filter(({ address }) => contains(memory.data, address));
  const start = inside[0]?.address < memory.dataStart ? memory.data.base : memory.dataStart;
  return dataWords(inside, start, bigEndian);
}

function withResults(cpu: Cpu, title = t("Result")): string[][] {
  const [heading, ...rows] = textRows(cpu.program);
  const resultAt = resultsOf(cpu);
  return [[...heading, title, t("Cycles")], ...rows.map((row) => [...row, ...resultAt(Number(row[0]))])];
}

function tableRows(program: Program, segment: "text" | "data", results: boolean): string[][] {
  if (segment === "text") return results ? withResults(createCpu(program, SILENT_HOST)) : textRows(program);
  const blocks = program.data.map((block) => {
    const address = block.address - (block.address % 4);
    return { address, words: dataWords([block], address, program.machine.bigEndian) };
  });
  return dataRows(program, blocks);
}

/** Runs a CPU from its first cycle. The heading says `whose` it is. */
export function resultsTable(cpu: Cpu, whose: string, format: "table" | "csv"): string {
  const rows = withResults(cpu, `${t("Result")} - ${whose}`);
  return format === "csv" ? csvText(rows) : alignedText(rows);
}

export class NothingToExport extends InputError {}

/** With `results`, the program is run, and its table says what each instruction did. */
export function exportProgram(
  program: Program,
  format: ExportFormat,
  segment: "text" | "data",
  results = false,
): string {
  if (results && (segment !== "text" || (format !== "table" && format !== "csv")))
    throw new InputError(
      t("Only a table of instructions can have results. Choose the format table or csv, and the segment text."),
    );
  if (!EXPORT_FORMATS.includes(format)) {
    throw new InputError(t("There is no format {0}. The formats are: {1}.", format, EXPORT_FORMATS.join(", ")));
  }
  const nothing = (): never => {
    throw new NothingToExport(
      segment === "text"
        ? t("{0} has no instructions to export.", program.file)
        : t("{0} has no data to export.", program.file),
    );
  };
  if (format === "table" || format === "csv") {
    const rows = tableRows(program, segment, results);
    return rows.length === 1 ? nothing() : format === "csv" ? csvText(rows) : alignedText(rows);
  }
  const words = Array.from(segment === "text" ? textImage(program) : dataImage(program));
  if (words.length === 0) return nothing();
  if (format === "ihex") return intelHexText(words);
  if (format === "mif") return mifText(words);
  const spell = format === "bin" ? binary : format === "bytes" ? binaryBytes : hex;
  const values = words.map((word) => spell(word));
  if (format === "coe")
    return `memory_initialization_radix = 16;\nmemory_initialization_vector =\n${values.join(",\n")};\n`;
  return `${format === "logisim" ? "v2.0 raw\n" : ""}${values.join("\n")}\n`;
}
