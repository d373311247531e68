import { DESCRIPTORS, FIRST_DESCRIPTOR, outsideOwnFolder } from "../../core/base/files";
import type { Disk, OpenFiles, OpenMode, Paths } from "../../core/base/platform";

/** A file is saved whole, so the writes of this many milliseconds are saved together. */
const SAVE_DELAY = 200;

interface Handle {
  readonly file: string;
  readonly writes: boolean;
  /** For a file that is written, it has room to spare, and `position` is the file's length. */
  bytes: Uint8Array;
  position: number;
  saving?: ReturnType<typeof setTimeout>;
}

/** The files that a running program opens with syscalls, on a Disk that reads and writes only whole files. */
export class MemoryProgramFiles implements OpenFiles {
  private readonly handles = new Map<number, Handle>();

  constructor(
    private readonly disk: Disk,
    private readonly path: Paths,
    private readonly folder: string,
  ) {}

  open(name: string, mode: OpenMode): number {
    const { disk, path, folder, handles } = this;
    const written = path.resolve(folder, name);
    if (!path.isInside(folder, written)) throw outsideOwnFolder(name);
    const file = mode === "read" ? disk.files().resolve(folder, written) : written;
    for (const handle of handles.values()) if (handle.saving) this.save(handle);
    let descriptor = FIRST_DESCRIPTOR;
    while (handles.has(descriptor)) descriptor++;
    const kind = disk.kindOf(file);
    const canBeMade = mode !== "read" && !kind && disk.kindOf(path.dirname(file)) === "folder";
    if (descriptor >= DESCRIPTORS || (kind !== "file" && !canBeMade)) return -1;
    const bytes = kind && mode !== "write" ? disk.readBytes(file) : new Uint8Array(0);
    const handle = { file, writes: mode !== "read", bytes, position: mode === "append" ? bytes.length : 0 };
    if (handle.writes) this.save(handle);
    handles.set(descriptor, handle);
    return descriptor;
  }

  read(descriptor: number, length: number): Uint8Array | undefined {
    const handle = this.handles.get(descriptor);
    if (!handle || handle.writes) return undefined;
    const piece = handle.bytes.slice(handle.position, handle.position + length);
    handle.position += piece.length;
    return piece;
  }

  write(descriptor: number, bytes: Uint8Array): number {
    const handle = this.handles.get(descriptor);
    if (!handle?.writes) return -1;
    const length = handle.position + bytes.length;
    if (length > handle.bytes.length) {
      const larger = new Uint8Array(2 * length);
      larger.set(handle.bytes);
      handle.bytes = larger;
    }
    handle.bytes.set(bytes, handle.position);
    handle.position = length;
    handle.saving ??= setTimeout(() => this.save(handle), SAVE_DELAY);
    return bytes.length;
  }

  close(descriptor: number): void {
    const handle = this.handles.get(descriptor);
    if (handle?.saving) this.save(handle);
    this.handles.delete(descriptor);
  }

  closeAll(): void {
    for (const descriptor of [...this.handles.keys()]) this.close(descriptor);
  }

  private save(handle: Handle): void {
    clearTimeout(handle.saving);
    handle.saving = undefined;
    this.disk.writeBytes(handle.file, handle.bytes.slice(0, handle.position));
  }
}
