import zlib from "node:zlib";

export interface Zipped {
  /** Bytes are written as they are, with no mark of their encoding. */
  readonly name: string | Buffer;
  readonly data: string | Buffer;
  /** Wrong on purpose. */
  readonly statedSize?: number;
  readonly isEncrypted?: boolean;
}

/** Little-endian fields, each given as its size and its value. */
function fields(...pairs: (readonly [bytes: number, value: number])[]): Buffer {
  return Buffer.concat(
    pairs.map(([bytes, value]) => {
      const field = Buffer.alloc(bytes);
      field.writeUIntLE(value, 0, bytes);
      return field;
    }),
  );
}

/** A zip that may be as wrong as a test needs, which no library would write. */
// prettier-ignore
export function zipOf(files: readonly Zipped[]): Buffer {
  const [bodies, directory]: Buffer[][] = [[], []];
  let offset = 0;
  for (const file of files) {
    const [name, data] = [Buffer.from(file.name), Buffer.from(file.data)];
    const packed = zlib.deflateRawSync(data);
    const flags = (typeof file.name === "string" ? 0x800 : 0) | Number(file.isEncrypted ?? false);
    const common = fields(
      [2, 20], [2, flags], [2, 8], [4, 0], [4, zlib.crc32(data)], [4, packed.length], [4, file.statedSize ?? data.length],
      [2, name.length], [2, 0],
    );
    const body = Buffer.concat([fields([4, 0x04034b50]), common, name, packed]);
    directory.push(fields([4, 0x02014b50], [2, 20]), common, fields([6, 0], [4, 0], [4, offset]), name);
    bodies.push(body);
    offset += body.length;
  }
  const list = Buffer.concat(directory);
  const end = fields([4, 0x06054b50], [4, 0], [2, files.length], [2, files.length], [4, list.length], [4, offset], [2, 0]);
  return Buffer.concat([...bodies, list, end]);
}
