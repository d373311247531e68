/** Observed values, which unlike the model's may have unknown digits. */

/** The value of hex digits; undefined if any is unknown. */
export function fromHex(digits: string | undefined): number | undefined {
  const value = Number(`0x${digits}`);
  return Number.isNaN(value) ? undefined : value;
}

/** The value of at most 32 binary digits; undefined if any is unknown. */
export function fromBinary(digits: string): number | undefined {
  let value = 0;
  for (let at = 0; at < digits.length; at++) {
    const bit = digits.charCodeAt(at) - 48;
    if (bit !== 0 && bit !== 1) return undefined;
    value = value * 2 + bit;
  }
  return value;
}

/** A VCD leaves out leading zeros, and all but one of a leading run of x or z. */
export function toWidth(digits: string, width: number): string {
  if (digits.length >= width) return digits.slice(-width);
  return digits.padStart(width, digits[0] === "1" ? "0" : digits[0]);
}

/** As a waveform viewer shows binary digits in hex: a digit with any unknown bit is unknown. */
export function toHex(digits: string): string {
  const nibbles = digits.padStart(Math.ceil(digits.length / 4) * 4, "0").match(/.{4}/g) ?? [];
  return nibbles.map((bits) => fromBinary(bits)?.toString(16) ?? (/^[01z]+$/i.test(bits) ? "z" : "x")).join("");
}
