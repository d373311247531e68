/** Four-state values to and from their digits. */
import { hex } from "../../base/bits";
import { allX, allZ, logic, onesOf, type Logic } from "./logic";

export type Base = "b" | "o" | "d" | "h";

const BITS_IN_A_DIGIT = { b: 1, o: 3, h: 4 };
const PREFIXES = { b: "0b", o: "0o", d: "", h: "0x" };
const KNOWN_DIGITS = { b: /^[01]+$/, o: /^[0-7]+$/, d: /^\d+$/, h: /^[\da-f]+$/ };

/** As wide as its digits, and undefined if one of them is not of this base. */
export function parseDigits(written: string, base: Base): Logic | undefined {
  const digits = written.replaceAll("_", "").toLowerCase();
  if (KNOWN_DIGITS[base].test(digits)) {
    const value = BigInt(PREFIXES[base] + digits);
    return logic(base === "d" ? value.toString(2).length : digits.length * BITS_IN_A_DIGIT[base], value);
  }
  if (base === "d") return digits === "x" ? allX(1) : digits === "z" || digits === "?" ? allZ(1) : undefined;
  if (!KNOWN_DIGITS[base].test(digits.replace(/[xz?]/g, "0"))) return undefined;
  const full = onesOf(BITS_IN_A_DIGIT[base]).toString(16);
  const aval = digits.replace(/[z?]/g, "0").replaceAll("x", full);
  const bval = digits.replace(/[^xz?]/g, "0").replace(/[xz?]/g, full);
  return logic(digits.length * BITS_IN_A_DIGIT[base], BigInt(PREFIXES[base] + aval), BigInt(PREFIXES[base] + bval));
}

/** A number is padded with zeros, unless it starts with x or z. */
export function startsUnknown({ width, bval }: Logic): boolean {
  return bval >> BigInt(width - 1) !== 0n;
}

/** What `$display` prints for bits of which some are unknown: a small letter if all are alike, else a capital. */
export function unknownDigit({ width, aval, bval }: Logic): string {
  const all = onesOf(width);
  if (bval === all && (aval === all || aval === 0n)) return aval === 0n ? "z" : "x";
  return (aval & bval) !== 0n ? "X" : "Z";
}

/** With leading zeros. */
export function formatDigits({ width, aval, bval }: Logic, base: Exclude<Base, "d">): string {
  if (width === 32 && base === "h" && bval === 0n) return hex(Number(aval));
  const size = BITS_IN_A_DIGIT[base];
  const count = Math.ceil(width / size);
  const digits = aval.toString(1 << size).padStart(count, "0");
  if (bval === 0n) return digits;
  const unknown = bval.toString(1 << size).padStart(count, "0");
  return Array.from(digits, (digit, at) => {
    if (unknown[at] === "0") return digit;
    const bits = at === 0 ? width - size * (count - 1) : size;
    return unknownDigit(logic(bits, parseInt(digit, 16), BigInt(parseInt(unknown[at], 16))));
  }).join("");
}
