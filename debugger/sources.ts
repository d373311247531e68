import type { DebugProtocol } from "@vscode/debugprotocol";
import { InputError } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";
import { fileName } from "../core/base/paths";
import { SourceMap, type Line } from "../core/debug/source-map";
import { disassembleProgram } from "../core/formats/disassembly";
import type { Snapshot } from "../core/view/snapshot";
import type { Client } from "./client";
import { EditedFiles } from "./edited-files";
import type { Launch } from "./launch";
import { fileLocation, type Location } from "./location";

/** A text that is on no disk. */
interface Virtual {
  readonly file: string;
  readonly text: string;
  readonly source: DebugProtocol.Source;
}

/**
 * The program's files as the client knows them. An image has one more: its disassembly. After an edit, a line is shown
 * where it has moved to; one that was itself changed is shown in a copy of the file as it was at the launch.
 */
export class Sources {
  readonly map: SourceMap;
  readonly edited = new EditedFiles((file) => this.keyOf(file));
  private readonly listing?: Virtual;
  /** By `sourceReference`. */
  private readonly virtuals = new Map<number | undefined, Virtual>();
  private readonly keys = new Map<string, string>();
  private readonly spellings = new Map<string, string>();

  constructor(
    private readonly client: Client,
    private readonly launch: Launch,
  ) {
    const { program, texts } = launch;
    for (const [path, text] of texts) this.edited.add(path, text);
    const file = `${program.file}.asm`;
    this.listing = program.isImage ? this.addVirtual(file, fileName(file), disassembleProgram(program)) : undefined;
    this.map = new SourceMap(program, (name) => this.keyOf(name), this.listing && listedLines(this.listing));
  }

  /** The line of the running program that the client means. From now on, replies spell its file the client's way. */
  lineOf({ path: written = "", sourceReference }: DebugProtocol.Source, line: number): Line {
    const virtual = sourceReference ? (this.virtuals.get(sourceReference) ?? this.listing) : undefined;
    if (virtual) return { file: virtual.file, line };
    const file = this.client.pathOf(written);
    this.spellings.set(this.keyOf(file), written);
    const { lines } = this.edited.find(file) ?? {};
    const old = lines ? lines.toOld(line) : line;
    if (old === undefined) throw new InputError(t("This line is newer than the running program. Restart to use it."));
    return { file, line: old };
  }

  textOf({ path = "", sourceReference }: DebugProtocol.Source): string {
    const virtual = sourceReference ? (this.virtuals.get(sourceReference) ?? this.listing) : undefined;
    return virtual?.text ?? this.launch.files.read(this.client.pathOf(path));
  }

  locate({ file, line }: Line): Location {
    const now = file === this.listing?.file ? undefined : this.lineNow({ file, line });
    const location = fileLocation(this.client, { file, line: now ?? line });
    if (now === undefined) return { ...location, source: this.virtualOf(file).source };
    const path = this.spellings.get(this.keyOf(file));
    return path ? { ...location, source: { ...location.source, path } } : location;
  }

  /** The line in the program, or with `innermost` the line in the macro that it calls. */
  locateAddress(address: number, innermost = false): Location | undefined {
    const line = this.map.linesAt(address).at(innermost ? -1 : 0);
    return line && this.locate(line);
  }

  /** With the list of files, and with every instruction's `source` as the editor now has it. */
  updated(snapshot: Snapshot): Snapshot {
    const files = this.edited.all.map(({ path, lines }) => ({ path, hasChanged: lines !== undefined }));
    if (!files.some(({ hasChanged }) => hasChanged)) return { ...snapshot, files };
    const move = (key: string, value: unknown): unknown => {
      const { path, line } = (key === "source" && value ? value : {}) as { path?: string; line?: number };
      if (path === undefined || line === undefined) return value;
      const now = this.lineNow({ file: path, line });
      return now === undefined ? undefined : { path, line: now };
    };
    return { ...(JSON.parse(JSON.stringify(snapshot, move)) as Snapshot), files };
  }

  isSameFile(one: string, other: string): boolean {
    return this.keyOf(one) === this.keyOf(other);
  }

  /** Undefined for a line that has been changed since the launch. */
  lineNow({ file, line }: Line): number | undefined {
    const { lines } = this.edited.find(file) ?? {};
    return lines ? lines.toNew(line) : line;
  }

  private virtualOf(file: string): Virtual {
    const made = [...this.virtuals.values()].find((virtual) => virtual.file === file);
    return (
      made ?? this.addVirtual(file, t("before the edit - {0}", fileName(file)), this.edited.find(file)?.original ?? "")
    );
  }

  private addVirtual(file: string, name: string, text: string): Virtual {
    const virtual = { file, text, source: { name, sourceReference: this.client.newSourceReference() } };
    this.virtuals.set(virtual.source.sourceReference, virtual);
    return virtual;
  }

  /** Asking the disk is too slow for every line of a log. */
  private keyOf(file: string): string {
    const key = this.keys.get(file) ?? this.launch.files.key(file);
    this.keys.set(file, key);
    return key;
  }
}

/** By address, which a disassembly gives in the comment on each instruction. */
function listedLines({ file, text }: Virtual): Map<number, Line> {
  const lines = new Map<number, Line>();
  text.split("\n").forEach((content, index) => {
    const address = /# (0x[\da-f]{8}): /.exec(content)?.[1];
    if (address) lines.set(Number(address), { file, line: index + 1 });
  });
  return lines;
}
