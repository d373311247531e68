const MEBI = 1 << 20;

/** For all the zips of one submission. docs/teachers.md lists them. */
export const ZIP_LIMITS = {
  /** Bytes of the zips themselves and of the files that are read from them, together. */
  bytes: 256 * MEBI,
  files: 50_000,
  /** Zips inside one another. */
  depth: 3,
  pathLength: 500,
} as const;

export interface PackedFile {
  /** As the archive has it, so it may lead anywhere. A folder's ends in a slash. */
  readonly name: string;
  readonly size: number;
  /** Throws an InputError that names it `path`. */
  unpack(path: string): Uint8Array;
}

export type Archive = readonly PackedFile[];
