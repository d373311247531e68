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

const digitAt = (value: number, shift: number): number => "0123456789abcdef".charCodeAt((value >>> shift) & 15);

/** Lower-case hex digits with no prefix. */
export function hex(value: number, digits = 8): string {
  // A check spells a hundred thousand words, and toString takes ten times as long.
  // prettier-ignore
  if (digits === 8) return String.fromCharCode(
    digitAt(value, 28), digitAt(value, 24), digitAt(value, 20), digitAt(value, 16),
    digitAt(value, 12), digitAt(value, 8), digitAt(value, 4), digitAt(value, 0),
  );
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
  const pairs = word - ((word >>> 1) & 0x55555555);
  const fours = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** FNV-1a: the same on every computer, and no secret. */
export function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}
