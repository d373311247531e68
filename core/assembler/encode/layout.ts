/**
 * One round of layout: a walk down the statements that gives each an address. The sizes of instructions are already
 * chosen (encoder.ts); those of data are worked out here. Each round starts afresh, with no label placed.
 *
 * - A value that decides addresses, such as the count of a `.space`, may use only the labels above it. So one walk is
 *   enough, and no address depends on itself.
 * - A label names the next thing that is placed. If that must be aligned, the label moves with it, as in MARS.
 * - Each segment goes on where it left off, unless its directive gives an address, which starts a new range. Whether
 *   the ranges overlap, and fit the machine's memory, is checked later, in segments.ts.
 */
import { hex32 } from "../../base/bits";
import { t } from "../../base/l10n";
import { LIMITS } from "../../base/limits";
import { contains, type Machine, type Region } from "../../machine/machine";
import { dialectOf } from "../dialects/dialects";
import { brief, type Report } from "../report";
import { VALUE_SIZES } from "../syntax/directives";
import type { Operand } from "../syntax/operands";
import type { DataStatement, InstructionStatement, SegmentName, Statement } from "../syntax/statements";
import { textOf, type Stretch } from "../syntax/tokens";
import { stringBytes } from "./data";
import type { LabelSymbol, Symbols } from "./symbols";

/** Statements that follow one another in memory. */
export interface AddressRange {
  readonly segment: SegmentName;
  readonly start: number;
  end: number;
  readonly statements: (InstructionStatement | DataStatement)[];
  /** Labels with nothing after them yet. Alignment takes them along. */
  waiting: LabelSymbol[] | undefined;
}

/** Gives every statement and label its address. */
export class Layout {
  readonly runs: AddressRange[] = [];
  private run: AddressRange;
  private readonly current = new Map<SegmentName, AddressRange>();
  private alignsValues = true;
  /** The labels that the data now being laid out belongs to. */
  private owners: LabelSymbol[] = [];
  private externs = 0;
  private reserved = 0;

  constructor(
    statements: readonly Statement[],
    private readonly machine: Machine,
    private readonly symbols: Symbols,
    private readonly report: Report,
  ) {
    this.run = this.begin(".text", machine.memory.text.base);
    for (const statement of statements) {
      if (statement.kind === "instruction") this.place(statement);
      else if (statement.kind === "label") this.label(statement.symbol);
      else if (statement.kind === "data") this.data(statement);
      else if (statement.kind === "extern") this.extern(statement.symbol, statement.size);
      else this.switchTo(statement.name, statement.address, statement);
    }
  }

  private begin(segment: SegmentName, start: number): AddressRange {
    const run = { segment, start, end: start, statements: [], waiting: undefined };
    this.runs.push(run);
    this.current.set(segment, run);
    return run;
  }

  private switchTo(segment: SegmentName, operand: Operand | undefined, place: Stretch): void {
    const { text, dataStart, kernelText, kernelData, globalPointer } = this.machine.memory;
    if (segment === ".smalldata") {
      if (globalPointer === undefined) return this.switchTo(".data", undefined, place);
      if (!this.current.has(segment)) this.begin(segment, globalPointer);
    }
    const [user, kernel] = segment.endsWith("text") ? [text.base, kernelText] : [dataStart, kernelData];
    const usual = segment.startsWith(".k") ? kernel?.base : user;
    if (usual === undefined) {
      this.report.error("wrong-segment", t("{0} has no kernel memory. Use .text or .data.", this.machine.name), place);
    }
    let address = operand && this.known(operand) ? operand.value >>> 0 : undefined;
    if (operand && address !== undefined && segment.endsWith("text") && address % 4 !== 0) {
      this.report.error("bad-address", t("Instructions must start at a multiple of 4."), operand);
      address = undefined;
    }
    this.run = (address === undefined && this.current.get(segment)) || this.begin(segment, address ?? usual ?? 0);
    if (segment.endsWith("data")) this.alignsValues = true;
    this.owners = [];
  }

  private label(symbol: LabelSymbol): void {
    symbol.address = this.run.end;
    if (this.run.waiting) this.run.waiting.push(symbol);
    else this.run.waiting = [symbol];
  }

  private extern(symbol: LabelSymbol, size: Operand): void {
    const { externStart } = this.machine.memory;
    if (externStart === undefined) {
      return this.report.error(
        "wrong-segment",
        t("{0} has no room for .extern. Use .space in .data.", this.machine.name),
        symbol.name,
      );
    }
    symbol.address = externStart + this.externs;
    symbol.size = this.count(size, 1);
    this.externs += symbol.size;
  }

  private data(statement: DataStatement): void {
    const { directive, operands, inText } = statement;
    const unit = VALUE_SIZES.get(directive);
    if (directive === ".align") return this.alignBy(statement);
    if (unit && this.alignsValues && !/^\.\d/.test(directive)) this.align(unit);
    let size = 0;
    for (const operand of operands) {
      if (unit) size += unit * (operand.repeat ? this.count(operand.repeat, unit) : 1);
      else if (directive === ".org") size += this.gapTo(operand);
      else if (directive === ".space") size += this.count(operand, 1);
      else size += stringBytes(operand, directive, dialectOf(this.machine)).length;
    }
    if (inText && size % 4 !== 0) {
      this.report.error(
        "wrong-segment",
        t("Among instructions, .space must be a multiple of 4. For data, put .data before it."),
        statement,
      );
    }
    statement.size = inText ? size - (size % 4) : size;
    this.place(statement);
  }

  /** `.org` counts from the start of the section. An address that has a label in it is taken as it is. */
  private gapTo(operand: Operand): number {
    if (!this.known(operand)) return 0;
    const gap = (operand.value >>> 0) + (operand.symbolic ? 0 : this.run.start) - this.run.end;
    if (gap < 0)
      this.report.error(
        "bad-address",
        t(".org cannot go back: this place is already at {0}.", hex32(this.run.end - this.run.start)),
        operand,
      );
    this.reserve(Math.max(0, gap), operand);
    return Math.max(0, gap);
  }

  private alignBy(statement: DataStatement): void {
    const [operand] = statement.operands;
    const power = this.count(operand, 0);
    if (power === 0) this.alignsValues = false;
    const padding = this.paddingTo(2 ** Math.min(power, 32));
    this.reserve(padding, operand);
    if (!statement.inText) return this.align(2 ** power);
    // Padding among instructions is run as nops, so it needs a line of its own.
    const labels = this.run.waiting;
    this.run.waiting = undefined;
    statement.size = padding;
    this.place(statement);
    for (const label of labels ?? []) this.label(label);
  }

  private paddingTo(boundary: number): number {
    return (boundary - (this.run.end % boundary)) % boundary;
  }

  private align(boundary: number): void {
    const padding = this.paddingTo(Math.min(boundary, 2 ** 32));
    if (padding === 0) return;
    this.run.end += padding;
    for (const label of this.run.waiting ?? []) label.address = this.run.end;
  }

  private place(statement: InstructionStatement | DataStatement): void {
    const { run } = this;
    statement.address = run.end;
    if (statement.size === 0) return;
    run.end += statement.size;
    run.statements.push(statement);
    const labels = run.waiting;
    run.waiting = undefined;
    if (statement.kind !== "data" || statement.inText) return;
    for (const label of labels ?? []) label.directive = statement.directive;
    this.owners = labels ?? this.owners;
    for (const label of this.owners) label.size = run.end - (label.address ?? 0);
  }

  private known(operand: Operand): boolean {
    if (this.symbols.resolve(operand)) return true;
    if (operand.symbolic) {
      this.report.error(
        "undefined-name",
        t("{0} must be known by this line, because it decides addresses.", brief(textOf(operand))),
        operand,
      );
    }
    return false;
  }

  /** A count of things of `unit` bytes each. */
  private count(operand: Operand, unit: number): number {
    if (!this.known(operand)) return 0;
    // 0x80000000 and above wrap to negative words, but were not written as such.
    const isHuge = operand.value < 0 && operand.first === operand.last && operand.first.kind === "integer";
    if (operand.value < 0 && !isHuge) {
      this.report.error("out-of-range", t("A count cannot be negative."), operand);
      return 0;
    }
    this.reserve((operand.value >>> 0) * unit, operand);
    return operand.value >>> 0;
  }

  private reserve(bytes: number, place: Stretch): void {
    this.reserved += bytes;
    if (this.reserved <= LIMITS.dataSize) return;
    this.report.limit(
      t("This is over the limit of {0} MB for .space, .align and repeat counts.", LIMITS.dataSize >> 20),
      place,
    );
  }
}

/** The memory that a range starts in; if it is in none, the one that its segment belongs in. */
export function regionOf({ memory }: Machine, { segment, start }: AddressRange): Region {
  const choices = segment.endsWith("text")
    ? [segment === ".ktext" ? memory.kernelText : memory.text, memory.text, memory.kernelText]
    : [
        segment === ".kdata" ? memory.kernelData : memory.data,
        memory.data,
        memory.kernelData,
        memory.stack,
        memory.devices,
      ];
  return choices.find((region) => contains(region, start)) ?? choices[0] ?? choices[1] ?? memory.text;
}

export function describeOverflow(machine: Machine, { base, size }: Region, isText: boolean): string {
  const [first, last] = [hex32(base), hex32(base + size - 1)];
  return isText
    ? t(
        "This is outside the instruction memory of {0}, which holds {1} words, from {2} to {3}.",
        machine.name,
        size / 4,
        first,
        last,
      )
    : t(
        "This is outside the data memory of {0}, which holds {1} bytes, from {2} to {3}.",
        machine.name,
        size,
        first,
        last,
      );
}
