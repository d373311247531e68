import fs from "node:fs";
import path from "node:path";
import { InputError } from "../../core/base/diagnostics";
import { DESCRIPTORS, FIRST_DESCRIPTOR, outsideOwnFolder } from "../../core/base/files";
import type { OpenFiles, OpenMode } from "../../core/base/platform";
import { inAnyCase, isInside } from "./files";
import { windowsDevice } from "./windows";

const FLAGS = { read: "r", write: "w", append: "a" } as const;

/** Where a path really leads, through any links, whether or not its last parts exist yet. */
function realPath(file: string): string {
  const entry = fs.lstatSync(file, { throwIfNoEntry: false });
  if (entry || path.dirname(file) === file) return fs.realpathSync.native(file);
  return path.join(realPath(path.dirname(file)), path.basename(file));
}

/** The files that a running program opens with syscalls, kept inside its own folder. */
export class ProgramFiles implements OpenFiles {
  private readonly handles = new Map<number, number>();

  constructor(private readonly folder: string) {}

  open(name: string, mode: OpenMode): number {
    let descriptor = FIRST_DESCRIPTOR;
    while (this.handles.has(descriptor)) descriptor++;
    try {
      const file = this.confine(name, mode);
      if (windowsDevice(file)) return -1;
      // Opening a pipe or a device could wait for ever.
      if (descriptor >= DESCRIPTORS || fs.statSync(file, { throwIfNoEntry: false })?.isFile() === false) return -1;
      this.handles.set(descriptor, fs.openSync(file, FLAGS[mode]));
      return descriptor;
    } catch (error) {
      if (error instanceof InputError) throw error;
      return -1;
    }
  }

  private confine(name: string, mode: OpenMode): string {
    const folder = realPath(path.resolve(this.folder));
    const written = path.resolve(folder, name.replaceAll("\\", "/"));
    const file = realPath(mode === "read" ? inAnyCase(written) : written);
    if (isInside(folder, file)) return file;
    throw outsideOwnFolder(name);
  }

  read(descriptor: number, length: number): Uint8Array | undefined {
    return this.using(descriptor, (handle) => {
      const buffer = Buffer.allocUnsafe(length);
      return Uint8Array.from(buffer.subarray(0, fs.readSync(handle, buffer, 0, length, null)));
    });
  }

  write(descriptor: number, bytes: Uint8Array): number {
    return this.using(descriptor, (handle) => fs.writeSync(handle, bytes)) ?? -1;
  }

  close(descriptor: number): void {
    this.using(descriptor, (handle) => fs.closeSync(handle));
    this.handles.delete(descriptor);
  }

  closeAll(): void {
    for (const descriptor of [...this.handles.keys()]) this.close(descriptor);
  }

  /** The program learns of a failure from its syscall's result. */
  private using<Result>(descriptor: number, act: (handle: number) => Result): Result | undefined {
    const handle = this.handles.get(descriptor);
    try {
      return handle === undefined ? undefined : act(handle);
    } catch {
      return undefined;
    }
  }
}
