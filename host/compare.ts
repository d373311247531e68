import fs from "node:fs";
import path from "node:path";
import { InputError } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";
import { decodeText, isBinary, splitLines } from "../core/base/text";
import { createComparer } from "../core/compare/comparer";
import type { CompareOptions, Comparer, Comparison } from "../core/compare/comparison";
import type { Program } from "../core/machine/program";
import { SILENT_HOST, type Host } from "../core/sim/system/host";
import { describeFileError } from "./files";
import { ProgramFiles } from "./program-files";

const PIECE_SIZE = 1 << 16;
const FIRST_DESCRIPTOR = 3;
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
function harmlessHost(files: ProgramFiles, lineAt: (index: number) => string | undefined): Host {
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
function characterBoundary(bytes: Buffer): number {
  const even = bytes.length & ~1;
  for (let at = even; at > 0; at -= 2) {
    if (bytes[at - 1] < LOWEST_TRAIL_BYTE || bytes[at] < LOWEST_TRAIL_BYTE) return at;
  }
  return even;
}

async function* textOf(file: string, onProgress?: (fraction: number) => void): AsyncGenerator<string> {
  let pending = Buffer.alloc(0);
  let mark: Buffer | undefined;
  let bytesRead = 0;
  const decode = (bytes: Buffer): string => {
    const text = decodeText(mark ? Buffer.concat([mark, bytes]) : bytes);
    mark ??= bytes.subarray(0, ["fffe", "feff"].includes(bytes.toString("hex", 0, 2)) ? 2 : 0);
    return text;
  };
  try {
    const size = file === "-" ? 0 : fs.statSync(file).size;
    for await (const piece of file === "-" ? process.stdin : fs.createReadStream(file, { highWaterMark: PIECE_SIZE })) {
      pending = Buffer.concat([pending, piece as Buffer]);
      bytesRead += (piece as Buffer).length;
      if (pending.length < PIECE_SIZE) continue;
      const boundary = characterBoundary(pending);
      yield decode(pending.subarray(0, boundary));
      pending = pending.subarray(boundary);
      if (size > 0) onProgress?.(Math.min(1, bytesRead / size));
    }
  } catch (error) {
    throw new InputError(t("Cannot read {0}: {1}.", file, describeFileError(error)));
  }
  yield decode(pending);
}

/** Streams a write log or a VCD against the model. `-` is stdin. Throws an InputError if nothing can be compared. */
export async function compareFile(
  program: Program,
  observedPath: string,
  options: CompareFileOptions = {},
): Promise<Comparison> {
  const lineAt = inputLines(options.input);
  const opened: ProgramFiles[] = [];
  const createHost = (): Host => {
    const files = new ProgramFiles(path.dirname(program.file));
    opened.push(files);
    return harmlessHost(files, lineAt);
  };
  try {
    let comparer: Comparer | undefined;
    for await (const text of textOf(observedPath, options.onProgress)) {
      options.signal?.throwIfAborted();
      if (!comparer && isBinary(text)) {
        throw new InputError(
          t(
            "Cannot read {0}: it is a binary file. Save the waveform as VCD, not as FST, WDB or an archive.",
            observedPath,
          ),
        );
      }
      comparer ??= createComparer(program, observedPath, text, { ...options, createHost });
      if (!comparer.push(text)) break;
    }
    return (comparer as Comparer).finish();
  } finally {
    for (const files of opened) files.closeAll();
  }
}
