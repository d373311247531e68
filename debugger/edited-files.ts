import { splitLines } from "../core/base/text";
import { LineMap } from "../core/debug/line-map";
import { disk } from "../host/platform";

interface Known {
  readonly path: string;
  /** What the running program was made from. */
  readonly original: string;
  current: string;
  /** Absent while the text is as it was. */
  lines?: LineMap;
  /** Of the file on disk, when it was last looked at. Absent once the editor reports this file's text itself. */
  stamp?: string;
  revision: number;
}

function stampOf(path: string): string {
  const stamp = disk.stampOf(path);
  return stamp ? `${stamp.modified} ${stamp.size}` : "";
}

const contentOf = (text: string): string => splitLines(text.trimEnd()).join("\n");

/** The files that a program was made from, and how the user has edited them since. */
export class EditedFiles {
  private readonly known = new Map<string, Known>();

  constructor(private readonly keyOf: (file: string) => string) {}

  get all(): Readonly<Known>[] {
    return [...this.known.values()];
  }

  add(path: string, original: string): void {
    this.known.set(this.keyOf(path), { path, original, current: original, stamp: stampOf(path), revision: 0 });
  }

  find(file: string): Readonly<Known> | undefined {
    return this.known.get(this.keyOf(file));
  }

  /** Takes the editor's word for a file's text, saved or not. */
  report(file: string, text: string): void {
    const known = this.known.get(this.keyOf(file));
    if (!known) return;
    known.stamp = undefined;
    update(known, text);
  }

  lookAtDisk(): void {
    for (const known of this.known.values()) {
      const stamp = known.stamp === undefined ? undefined : stampOf(known.path);
      if (stamp === known.stamp) continue;
      known.stamp = stamp;
      try {
        update(known, disk.files().read(known.path));
      } catch {
        // A file that has gone has no line left to show.
        update(known, "");
      }
    }
  }
}

function update(known: Known, text: string): void {
  if (text === known.current) return;
  known.current = text;
  known.revision++;
  known.lines = contentOf(text) === contentOf(known.original) ? undefined : new LineMap(known.original, text);
}
