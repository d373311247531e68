/**
 * A disk on which a zip can be opened as a folder of the same name. Nothing is written, so no name in a zip can harm a file,
 * and a report says `alice.zip/P5/mips.v`, where the student will find it.
 */
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { LIMITS } from "../../core/base/limits";
import { joinPath } from "../../core/base/paths";
import type { Disk } from "../../core/base/platform";
import { decodeText } from "../../core/base/text";
import { ZIP_LIMITS, type Archive, type PackedFile } from "./archive";

/** How the system reads a zip. Both throw an InputError. */
export interface ZipReader {
  /** For a file that is larger than a Disk reads. */
  readBytes(path: string): Uint8Array;
  readZip(path: string, bytes: Uint8Array): Promise<Archive>;
}

function isPlainPath(name: string): boolean {
  return name.length <= ZIP_LIMITS.pathLength && !/^([a-z]:)?[\\/]|(^|[\\/])\.\.([\\/]|$)/i.test(name);
}

export class Archives {
  readonly disk: Disk;
  readonly notes: string[] = [];
  /** Both by their absolute paths. */
  private readonly folders = new Map<string, Set<string>>();
  private readonly files = new Map<string, PackedFile>();
  private bytes = 0;
  private count = 0;

  constructor(
    private readonly base: Disk,
    private readonly reader: ZipReader,
  ) {
    const readBytes = (path: string): Uint8Array => this.unpack(path, LIMITS.fileSize) ?? base.readBytes(path);
    this.disk = {
      ...base,
      kindOf: (path) => (this.isFolder(path) ? "folder" : this.isPacked(path) ? "file" : base.kindOf(path)),
      list: (folder) => {
        const packed = this.folders.get(this.keyOf(folder));
        const entries = packed ? [...packed].sort().map((name) => ({ name, isFolder: false })) : base.list(folder);
        return entries.map((entry) =>
          this.isFolder(joinPath(folder, entry.name)) ? { name: entry.name, isFolder: true } : entry,
        );
      },
      readBytes,
      readText: (path) => decodeText(readBytes(path)),
    };
  }

  isPacked(path: string): boolean {
    return this.files.has(this.keyOf(path));
  }

  /** Throws an InputError. */
  async open(path: string): Promise<void> {
    if (!this.isPacked(path)) this.spend(path, this.base.stampOf(path)?.size ?? 0);
    const archive = await this.reader.readZip(path, this.unpack(path, Infinity) ?? this.reader.readBytes(path));
    if ((this.count += archive.length) > ZIP_LIMITS.files)
      throw new InputError(t("{0} is over the limit of {1} files. Zip only the sources.", path, ZIP_LIMITS.files));
    const root = this.keyOf(path);
    this.folders.set(root, new Set());
    for (const file of archive.filter(({ name }) => isPlainPath(name) && !/[\\/]$/.test(name))) this.add(root, file);
    const strays = archive.filter(({ name }) => !isPlainPath(name));
    if (strays.length > 0)
      this.notes.push(
        t(
          "Files in {0} were left out, as their paths lead out of it or are too long: {1}.",
          path,
          strays[0].name.slice(0, 80) + (strays.length > 1 ? ", …" : ""),
        ),
      );
  }

  private add(root: string, file: PackedFile): void {
    let path = root;
    for (const name of file.name.split(/[\\/]/).filter((one) => one !== "" && one !== ".")) {
      this.folders.set(path, (this.folders.get(path) ?? new Set<string>()).add(name));
      path = `${path}/${name}`;
    }
    this.files.set(path, file);
  }

  private keyOf(path: string): string {
    return joinPath(this.base.absolute(path));
  }

  private isFolder(path: string): boolean {
    return this.folders.size > 0 && this.folders.has(this.keyOf(path));
  }

  private unpack(path: string, maxBytes: number): Uint8Array | undefined {
    const file = this.files.get(this.keyOf(path));
    if (!file) return undefined;
    if (file.size > maxBytes)
      throw new InputError(t("Cannot read {0}: {1}.", path, t("it is over the size limit of {0} MB", maxBytes >> 20)));
    this.spend(path, file.size);
    return file.unpack(path);
  }

  private spend(path: string, bytes: number): void {
    if (this.bytes + bytes > ZIP_LIMITS.bytes)
      throw new InputError(
        t("{0} takes the zips over their limit of {1} MB. Zip only the sources.", path, ZIP_LIMITS.bytes >> 20),
      );
    this.bytes += bytes;
  }
}
