/** The bits `msb` down to `lsb` of a word, unsigned. */
export function bitsOf(word: number, msb: number, lsb: number): number {
  return (word << (31 - msb)) >>> (31 - msb + lsb);
}

/** Ones in the low `width` bits, for widths 1 to 32. */
export function maskOf(width: number): number {
  return -1 >>> (32 - width);
}

export function signExtend(value: number, width: number): number {
  return (value << (32 - width)) >> (32 - width);
}

/** Lower-case hex digits with no prefix. */
export function hex(value: number, digits = 8): string {
  return (value >>> 0).toString(16).padStart(digits, "0");
}

/** `0x` and eight digits: the one spelling of an address. */
export function hex32(value: number): string {
  return `0x${hex(value)}`;
}

export function binary(value: number, digits = 32): string {
  return (value >>> 0).toString(2).padStart(digits, "0");
}

/** The upper word of the 64-bit product. Halves keep every partial product exact in a double. */
export function multiplyHigh(a: number, b: number, signed: boolean): number {
  const low = (a & 0xffff) * (b >>> 0);
  const high = ((a >>> 16) * (b >>> 0) + Math.floor(low / 0x10000)) / 0x10000;
  return signed ? ((high | 0) - ((a >> 31) & b) - ((b >> 31) & a)) | 0 : high | 0;
}

export function countOnes(word: number): number {
  let count = 0;
  for (let rest = word; rest !== 0; rest &= rest - 1) count++;
  return count;
}
