import { hex32 } from "../../base/bits";
import { t } from "../../base/l10n";
import { contains, type Machine } from "../../machine/machine";
import type { DataSegment, Origin, TextSegment } from "../../machine/program";
import type { Report } from "../report";
import { StatementOrigin } from "../syntax/statements";
import type { DataWriter } from "./data";
import { describeOverflow, regionOf, type AddressRange } from "./layout";

interface Block {
  readonly start: number;
  end: number;
  /** In the order of the source, since later data overwrites earlier. */
  readonly runs: AddressRange[];
}

/** Cuts an address range to the memory that it is in, with a report of what falls outside. */
function fitted(run: AddressRange, machine: Machine, report: Report): AddressRange {
  const region = regionOf(machine, run);
  const end = contains(region, run.start) ? Math.min(run.end, region.base + region.size) : run.start;
  const cut = run.statements.findIndex(({ address, size }) => address + size > end);
  if (cut < 0) return { ...run, end };
  const isText = run.segment.endsWith("text");
  const message = describeOverflow(machine, region, isText);
  // MARS lets reserved space go past the end of memory, as long as no value is placed there.
  const stored = run.statements
    .slice(cut)
    .find((statement) => isText || statement.kind !== "data" || statement.directive !== ".space");
  if (stored) report.error("memory-full", message, stored);
  else report.warning("space-outside", message, run.statements[cut]);
  return { ...run, end: isText ? run.statements[cut].address : end, statements: run.statements.slice(0, cut) };
}

/** Joins address ranges that touch or overlap. */
function blocksOf(runs: readonly AddressRange[], onOverlap: (run: AddressRange) => void): Block[] {
  const blocks: Block[] = [];
  const order = new Map(runs.map((run, index) => [run, index]));
  for (const run of runs.filter(({ start, end }) => end > start).sort((a, b) => a.start - b.start)) {
    const last = blocks.at(-1);
    if (!last || run.start > last.end) {
      blocks.push({ start: run.start, end: run.end, runs: [run] });
      continue;
    }
    if (run.start < last.end && run.statements.length > 0) onOverlap(run);
    last.end = Math.max(last.end, run.end);
    last.runs.push(run);
  }
  for (const block of blocks) block.runs.sort((a, b) => (order.get(a) ?? 0) - (order.get(b) ?? 0));
  return blocks;
}

function* statementsIn(runs: readonly AddressRange[]): Iterable<AddressRange["statements"][number]> {
  for (const { statements } of runs) yield* statements;
}

function textSegment({ start, end, runs }: Block, writer: DataWriter): TextSegment {
  const words = new Uint32Array((end - start) / 4);
  const origins = new Array<Origin>(words.length);
  for (const statement of statementsIn(runs)) {
    const at = (statement.address - start) / 4;
    const origin = new StatementOrigin(statement);
    for (let index = 0; index < statement.size / 4; index++) origins[at + index] = origin;
    if (statement.kind === "instruction") {
      for (let index = 0; index < statement.words.length; index++) words[at + index] = statement.words[index];
      continue;
    }
    const view = new DataView(new ArrayBuffer(statement.size));
    writer.write(statement, new Uint8Array(view.buffer), true);
    for (let index = 0; index < statement.size / 4; index++) words[at + index] = view.getUint32(4 * index);
  }
  return { address: start, words, origins, kernel: runs.every(({ segment }) => segment === ".ktext") };
}

function dataSegment({ start, end, runs }: Block, writer: DataWriter, bigEndian: boolean): DataSegment {
  const bytes = new Uint8Array(end - start);
  for (const statement of statementsIn(runs)) {
    const at = statement.address - start;
    if (statement.kind === "data") writer.write(statement, bytes.subarray(at, at + statement.size), bigEndian);
  }
  return { address: start, bytes };
}

export function buildSegments(
  runs: readonly AddressRange[],
  machine: Machine,
  writer: DataWriter,
  report: Report,
): { text: TextSegment[]; data: DataSegment[] } {
  const inside = runs.filter(({ statements }) => statements.length > 0).map((run) => fitted(run, machine, report));
  const text = blocksOf(
    inside.filter(({ segment }) => segment.endsWith("text")),
    ({ start, statements }) =>
      report.error("overlap", t("Other instructions are already at {0}.", hex32(start)), statements[0]),
  );
  const data = blocksOf(
    inside.filter(({ segment }) => segment.endsWith("data")),
    ({ start, statements }) =>
      report.warning(
        "data-overlap",
        t("Other data is also at {0}. What comes later in the source wins.", hex32(start)),
        statements[0],
      ),
  );
  return {
    text: text.map((block) => textSegment(block, writer)),
    data: data.map((block) => dataSegment(block, writer, machine.bigEndian)),
  };
}
