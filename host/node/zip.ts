/** Reads a zip in memory. A file is unpacked only when it is read, and never onto the disk. */
import zlib from "node:zlib";
import type { Entry } from "yauzl";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { encodingOf } from "../../core/base/text";
import { ZIP_LIMITS, type Archive, type PackedFile } from "../class/archive";
import { cannotRead } from "../../core/base/files";

const [STORED, DEFLATED] = [0, 8];
const UTF8_FLAG = 0x800;
const UNICODE_PATH_FIELD = 0x7075;
/** In the Unix mode of an entry. */
const [FILE_TYPE, LINK] = [0xf000, 0xa000];
const OTHER_FORMATS: Readonly<Record<string, RegExp>> = { RAR: /^Rar!/, "7z": /^7z\xbc/, tar: /^[^]{257}ustar/ };

const damaged = (path: string): InputError =>
  new InputError(t("{0} is damaged, or is not a zip. Make the zip again.", path));

const isUnicode = ({ generalPurposeBitFlag, extraFields }: Entry): boolean =>
  (generalPurposeBitFlag & UTF8_FLAG) !== 0 || extraFields.some(({ id }) => id === UNICODE_PATH_FIELD);

function unpack(entry: Entry, data: Buffer, path: string): Buffer {
  if (entry.isEncrypted()) throw cannotRead(path, t("it has a password; make the zip again without one"));
  if (![STORED, DEFLATED].includes(entry.compressionMethod))
    throw cannotRead(path, t("it is packed by a rare method; make the zip again with Deflate"));
  try {
    // The size that the zip states has been held to the limits, and may be a lie.
    const maxOutputLength = Math.max(1, entry.uncompressedSize);
    const bytes = entry.compressionMethod === STORED ? data : zlib.inflateRawSync(data, { maxOutputLength });
    // Node has this function from 20.15.
    const isIntact = !Object.hasOwn(zlib, "crc32") || zlib.crc32(bytes) === entry.crc32;
    if (isIntact && bytes.length === entry.uncompressedSize) return bytes;
  } catch {
    // The same error as for a wrong sum.
  }
  throw cannotRead(path, t("it is damaged; make the zip again"));
}

async function listFiles(path: string, bytes: Buffer): Promise<PackedFile[]> {
  // Loaded only here, since every start would pay for it.
  const { fromBufferPromise, getFileNameLowLevel } = await import("yauzl");
  const zip = await fromBufferPromise(bytes, { decodeStrings: false });
  if (zip.entryCount > ZIP_LIMITS.files)
    throw new InputError(t("{0} is over the limit of {1} files. Zip only the sources.", path, ZIP_LIMITS.files));
  const found: { entry: Entry; start: number }[] = [];
  for await (const entry of zip.eachEntry()) {
    if (((entry.externalFileAttributes >>> 16) & FILE_TYPE) === LINK) continue;
    found.push({ entry, start: (await zip.readLocalFileHeaderPromise(entry, { minimal: true })).fileDataStart });
  }
  // One name is often too short to show its encoding.
  const unmarked = found.flatMap(({ entry }) => (isUnicode(entry) ? [] : [entry.fileNameRaw, Buffer.from("\n")]));
  const decoder = new TextDecoder(encodingOf(Buffer.concat(unmarked)));
  return found.map(({ entry, start }) => ({
    name: isUnicode(entry)
      ? getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false)
      : decoder.decode(entry.fileNameRaw),
    size: entry.uncompressedSize,
    unpack: (shown) => unpack(entry, bytes.subarray(start, start + entry.compressedSize), shown),
  }));
}

/** Throws an InputError. */
export async function readZip(path: string, contents: Uint8Array): Promise<Archive> {
  const bytes = Buffer.from(contents.buffer, contents.byteOffset, contents.length);
  const start = bytes.toString("latin1", 0, 300);
  const other = Object.keys(OTHER_FORMATS).find((format) => OTHER_FORMATS[format].test(start));
  if (other && !start.startsWith("PK"))
    throw new InputError(t("{0} is a {1} archive, not a zip. Unpack it, or make a zip.", path, other));
  return listFiles(path, bytes).catch((error: unknown) => {
    throw error instanceof InputError ? error : damaged(path);
  });
}
