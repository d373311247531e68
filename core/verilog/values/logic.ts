/** Four-state values of any width. Constants use them, and so does arithmetic on more than 32 bits. */

/** Each bit is a pair, as in the standard's VPI: (aval, bval) is 0 for (0, 0), 1 for (1, 0), z for (0, 1), x for (1, 1). */
export interface Logic {
  readonly width: number;
  readonly aval: bigint;
  readonly bval: bigint;
}

export function onesOf(width: number): bigint {
  return (1n << BigInt(width)) - 1n;
}

/** Bits beyond the width are dropped, so a negative number becomes its two's complement. */
export function logic(width: number, aval: bigint | number, bval = 0n): Logic {
  return { width, aval: BigInt.asUintN(width, BigInt(aval)), bval: bval && BigInt.asUintN(width, bval) };
}

export const allX = (width: number): Logic => logic(width, -1n, -1n);
export const allZ = (width: number): Logic => logic(width, 0n, -1n);
export const isKnown = ({ bval }: Logic): boolean => bval === 0n;
export const isIdentical = (a: Logic, b: Logic): boolean => a.aval === b.aval && a.bval === b.bval;

/** As a condition: undefined when no bit is 1 and some are x or z. */
export function truthOf({ aval, bval }: Logic): boolean | undefined {
  return (aval & ~bval) !== 0n ? true : bval === 0n ? false : undefined;
}

export function fromTruth(truth: boolean | undefined): Logic {
  return truth === undefined ? allX(1) : logic(1, truth ? 1n : 0n);
}

export function toBigInt({ width, aval }: Logic, isSigned: boolean): bigint {
  return isSigned ? BigInt.asIntN(width, aval) : aval;
}

/** NaN if any bit is x or z. */
export function toNumber(value: Logic, isSigned: boolean): number {
  return isKnown(value) ? Number(toBigInt(value, isSigned)) : NaN;
}

export function resize(value: Logic, width: number, isSigned: boolean): Logic {
  if (width === value.width) return value;
  if (isSigned) return logic(width, BigInt.asIntN(value.width, value.aval), BigInt.asIntN(value.width, value.bval));
  return width > value.width ? { width, aval: value.aval, bval: value.bval } : logic(width, value.aval, value.bval);
}

/** x and z become 0, as in a variable of type `bit` or `int`. */
export function toTwoState({ width, aval, bval }: Logic): Logic {
  return logic(width, aval & ~bval);
}

/** The first part is the most significant. */
export function concatenate(parts: readonly Logic[]): Logic {
  let [width, aval, bval] = [0, 0n, 0n];
  for (const part of parts) {
    width += part.width;
    aval = (aval << BigInt(part.width)) | part.aval;
    bval = (bval << BigInt(part.width)) | part.bval;
  }
  return { width, aval, bval };
}

/** Bits that lie outside the value are x. So are all of them when the offset is NaN. */
export function selectBits(value: Logic, offset: number, width: number): Logic {
  if (!(offset > -width && offset < value.width)) return allX(width);
  const shift = BigInt(offset);
  const outside = ~(onesOf(value.width) >> shift);
  return logic(width, (value.aval >> shift) | outside, (value.bval >> shift) | outside);
}

/** Bits of `part` that would lie outside the value are dropped. */
export function replaceBits(value: Logic, offset: number, part: Logic): Logic {
  if (!(offset > -part.width && offset < value.width)) return value;
  const shift = BigInt(offset);
  const kept = ~(onesOf(part.width) << shift);
  return logic(value.width, (value.aval & kept) | (part.aval << shift), (value.bval & kept) | (part.bval << shift));
}

/** Eight bits for each character, which must be a byte. */
export function fromBytes(bytes: string): Logic {
  const digits = Array.from(bytes, (byte) => byte.charCodeAt(0).toString(16).padStart(2, "0"));
  return logic(8 * Math.max(1, bytes.length), BigInt(`0x0${digits.join("")}`));
}

/** One character for each byte, zero bytes included. */
export function toBytes(value: Logic): string {
  const count = Math.ceil(value.width / 8);
  const digits = toTwoState(value)
    .aval.toString(16)
    .padStart(2 * count, "0");
  return Array.from({ length: count }, (_, at) =>
    String.fromCharCode(parseInt(digits.slice(2 * at, 2 * at + 2), 16)),
  ).join("");
}

/** The text that a value holds, such as the name of a file. */
export function toText(value: Logic): string {
  return decodeBytes(toBytes(value).replaceAll("\0", ""));
}

export function decodeBytes(bytes: string): string {
  return /[\x80-\xff]/.test(bytes) ? new TextDecoder().decode(Uint8Array.from(bytes, (c) => c.charCodeAt(0))) : bytes;
}
