import type { Span } from "../base/diagnostics";
import type { Machine } from "./machine";

/** The statement that words came from. Consecutive words of one statement share one object. */
export interface Origin {
  /** Where the statement is written: inside the macro's body when it came from a macro. */
  readonly span: Span;
  /** The statement as written, without labels and comment. */
  readonly text: string;
  /** The macro calls that led here, innermost first. */
  readonly calls: readonly Span[];
}

export interface TextSegment {
  readonly address: number;
  readonly words: Uint32Array;
  /** One for each word. */
  readonly origins: readonly Origin[];
  readonly kernel: boolean;
}

export interface DataSegment {
  readonly address: number;
  /** In address order, already in the machine's byte order. */
  readonly bytes: Uint8Array;
}

export interface Label {
  readonly name: string;
  readonly address: number;
  readonly segment: "text" | "data";
  /** For a data label: the directive that follows it (`.word`), and the bytes up to the next label or the end. */
  readonly directive?: string;
  readonly size?: number;
}

/** What the assembler or an image reader makes, and a CPU runs. Addresses are unsigned. */
export interface Program {
  readonly machine: Machine;
  readonly file: string;
  /** An image has no source; its origins point at the values in the image file, with their disassembly as text. */
  readonly isImage: boolean;
  /** By ascending address; none is empty, and none touches or overlaps the next. */
  readonly text: readonly TextSegment[];
  readonly data: readonly DataSegment[];
  /** The address of the first fetch. */
  readonly entry: number;
  /** What follows the program's name on its command line. */
  readonly arguments?: readonly string[];
  readonly labels: ReadonlyMap<string, Label>;
  readonly constants: ReadonlyMap<string, number>;
  /** The test bench's part: it raises the external interrupt once for each of these addresses, as the CPU reaches it. */
  readonly interruptAt?: readonly number[];
}

function segmentAt(program: Program, address: number): TextSegment | undefined {
  return program.text.find((segment) => (address - segment.address) >>> 2 < segment.words.length);
}

export function wordAt(program: Program, address: number): number | undefined {
  const segment = segmentAt(program, address);
  return segment?.words[(address - segment.address) >>> 2];
}

export function originAt(program: Program, address: number): Origin | undefined {
  const segment = segmentAt(program, address);
  return segment?.origins[(address - segment.address) >>> 2];
}
