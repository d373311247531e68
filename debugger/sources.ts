import type { DebugProtocol } from "@vscode/debugprotocol";
import { win32 } from "node:path";
import type { Files } from "../core/base/files";
import { SourceMap, type Line } from "../core/debug/source-map";
import { disassembleProgram } from "../core/formats/disassembly";
import type { Program } from "../core/machine/program";
import type { Client } from "./client";

export interface Location {
  readonly source: DebugProtocol.Source;
  readonly line: number;
  readonly column: number;
}

interface Listing {
  readonly file: string;
  readonly text: string;
}

const LISTING_REFERENCE = 1;

/** Windows rules split a path at either kind of slash. */
export function fileName(path: string): string {
  return win32.basename(path);
}

export function fileLocation(client: Client, { file, line }: Line): Location {
  return {
    source: { name: fileName(file), path: file },
    line: line - client.lineShift,
    column: 1 - client.columnShift,
  };
}

/** The program's files as the client knows them. An image has one more, which is on no disk: its disassembly. */
export class Sources {
  readonly map: SourceMap;
  readonly listing?: Listing;
  private readonly keys = new Map<string, string>();
  private readonly spellings = new Map<string, string>();

  constructor(
    private readonly client: Client,
    program: Program,
    private readonly files: Files,
  ) {
    let lines: Map<number, Line> | undefined;
    if (program.isImage) {
      this.listing = { file: `${program.file}.asm`, text: disassembleProgram(program) };
      lines = listedLines(this.listing);
    }
    this.map = new SourceMap(program, (file) => this.keyOf(file), lines);
  }

  /** The file that the client means. From now on, replies spell it the client's way. */
  fileOf({ path = "", sourceReference }: DebugProtocol.Source): string {
    if (sourceReference && this.listing) return this.listing.file;
    this.spellings.set(this.keyOf(path), path);
    return path;
  }

  locate(line: Line): Location {
    if (line.file !== this.listing?.file) {
      return fileLocation(this.client, { ...line, file: this.spellings.get(this.keyOf(line.file)) ?? line.file });
    }
    const source = { name: fileName(line.file), sourceReference: LISTING_REFERENCE };
    return { ...fileLocation(this.client, line), source };
  }

  /** The line in the program, or with `innermost` the line in the macro that it calls. */
  locateAddress(address: number, innermost = false): Location | undefined {
    const line = this.map.linesAt(address).at(innermost ? -1 : 0);
    return line && this.locate(line);
  }

  /** Asking the disk is too slow for every line of a log. */
  private keyOf(file: string): string {
    const key = this.keys.get(file) ?? this.files.key(file);
    this.keys.set(file, key);
    return key;
  }
}

/** By address, which a disassembly gives in the comment on each instruction. */
function listedLines({ file, text }: Listing): Map<number, Line> {
  const lines = new Map<number, Line>();
  text.split("\n").forEach((content, index) => {
    const address = /# (0x[\da-f]{8}): /.exec(content)?.[1];
    if (address) lines.set(Number(address), { file, line: index + 1 });
  });
  return lines;
}
