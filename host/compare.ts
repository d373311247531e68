import { joinBytes } from "../core/base/bytes";
import { InputError } from "../core/base/diagnostics";
import { FIRST_DESCRIPTOR } from "../core/base/files";
import { t } from "../core/base/l10n";
import type { OpenFiles } from "../core/base/platform";
import { decodeText, isBinary, splitLines } from "../core/base/text";
import { createComparer } from "../core/compare/comparer";
import type { CompareOptions, Comparer, Comparison } from "../core/compare/comparison";
import { DrawnWaveform, type DrawnWaveformOptions } from "../core/compare/waveform/drawn-waveform";
import type { Program } from "../core/machine/program";
import { SILENT_HOST, type Host } from "../core/sim/system/host";
import { disk, path } from "./platform";

const PIECE_SIZE = 1 << 16;
const UTF16_MARKS = [0xfffe, 0xfeff];
/** No byte below this is part of a longer character in UTF-8 or GBK. */
const LOWEST_TRAIL_BYTE = 0x30;

export interface CompareFileOptions extends Omit<CompareOptions, "createHost"> {
  /** The program's console input: all of it, or a function that gives a line by its index. */
  readonly input?: string | ((index: number) => string | undefined);
  /** Told how much of the file has been read, from 0 to 1. */
  readonly onProgress?: (fraction: number) => void;
  /** Ends the comparison early, by throwing its reason. */
  readonly signal?: AbortSignal;
}

function inputLines(input: CompareFileOptions["input"]): (index: number) => string | undefined {
  if (typeof input === "function") return input;
  const lines = input ? splitLines(input.replace(/(\r\n|\r|\n)$/, "")) : [];
  return (index) => lines[index];
}

/** The program gets its input and can read files. What it prints or writes goes nowhere. */
function harmlessHost(files: OpenFiles, lineAt: (index: number) => string | undefined): Host {
  let linesRead = 0;
  /** From the program's descriptors to those of `files`; a file that is being written has none. */
  const open = new Map<number, number | undefined>();
  return {
    ...SILENT_HOST,
    readLine: () => lineAt(linesRead++),
    open(name, mode) {
      const inner = mode === "read" ? files.open(name, mode) : undefined;
      if (inner === -1) return -1;
      let descriptor = FIRST_DESCRIPTOR;
      while (open.has(descriptor)) descriptor++;
      open.set(descriptor, inner);
      return descriptor;
    },
    read: (descriptor, length) => files.read(open.get(descriptor) ?? -1, length),
    write: (descriptor, bytes) => (open.has(descriptor) && open.get(descriptor) === undefined ? bytes.length : -1),
    close(descriptor) {
      files.close(open.get(descriptor) ?? -1);
      open.delete(descriptor);
    },
  };
}

/** Where to cut so that both sides decode alone, whatever the encoding. */
function characterBoundary(bytes: Uint8Array): number {
  const even = bytes.length & ~1;
  for (let at = even; at > 0; at -= 2) {
    if (bytes[at - 1] < LOWEST_TRAIL_BYTE || bytes[at] < LOWEST_TRAIL_BYTE) return at;
  }
  return even;
}

async function* textOf(file: string, onProgress?: (fraction: number) => void): AsyncGenerator<string> {
  let pending: Uint8Array = new Uint8Array(0);
  let mark: Uint8Array | undefined;
  let bytesRead = 0;
  const decode = (bytes: Uint8Array): string => {
    const text = decodeText(mark ? joinBytes(mark, bytes) : bytes);
    mark ??= bytes.subarray(0, UTF16_MARKS.includes((bytes[0] << 8) | bytes[1]) ? 2 : 0);
    return text;
  };
  const size = file === "-" ? 0 : (disk.stampOf(file)?.size ?? 0);
  for await (const piece of disk.readPieces(file)) {
    pending = joinBytes(pending, piece);
    bytesRead += piece.length;
    if (pending.length < PIECE_SIZE) continue;
    const boundary = characterBoundary(pending);
    yield decode(pending.subarray(0, boundary));
    pending = pending.subarray(boundary);
    if (size > 0) onProgress?.(Math.min(1, bytesRead / size));
  }
  yield decode(pending);
}

function requireText(text: string, file: string): void {
  if (isBinary(text))
    throw new InputError(
      t("Cannot read {0}: it is a binary file. Save the waveform as VCD, not as FST, WDB or an archive.", file),
    );
}

/** Streams a VCD, and keeps the signals and the cycles that are to be drawn. */
export async function readWaveform(
  file: string,
  options: DrawnWaveformOptions,
): Promise<ReturnType<DrawnWaveform["finish"]>> {
  let drawn: DrawnWaveform | undefined;
  for await (const text of textOf(file)) {
    if (!drawn) requireText(text, file);
    (drawn ??= new DrawnWaveform(file, options)).push(text);
  }
  return (drawn as DrawnWaveform).finish();
}

/** Streams a write log or a VCD against the model. `-` is stdin. Throws an InputError if nothing can be compared. */
export async function compareFile(
  program: Program,
  observedPath: string,
  options: CompareFileOptions = {},
): Promise<Comparison> {
  const lineAt = inputLines(options.input);
  const opened: OpenFiles[] = [];
  const createHost = (): Host => {
    const files = disk.openFilesIn(path.dirname(program.file));
    opened.push(files);
    return harmlessHost(files, lineAt);
  };
  try {
    let comparer: Comparer | undefined;
    for await (const text of textOf(observedPath, options.onProgress)) {
      options.signal?.throwIfAborted();
      if (!comparer) requireText(text, observedPath);
      comparer ??= createComparer(program, observedPath, text, { ...options, createHost });
      if (!comparer.push(text)) break;
    }
    return (comparer as Comparer).finish();
  } finally {
    for (const files of opened) files.closeAll();
  }
}
