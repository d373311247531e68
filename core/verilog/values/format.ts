/** The format strings of `$display`. */
import { formatDigits, unknownDigit } from "./digits";
import { isKnown, toBigInt, toBytes, type Logic } from "./logic";

export interface Specifier {
  /** In lower case. */
  readonly letter: string;
  /** Undefined for the width that any value of the argument would fit in. */
  readonly width?: number;
  readonly decimals?: number;
  readonly padsWithZeros: boolean;
  readonly isLeftAligned: boolean;
}

const WIDEST_FIELD = 4096;

export function splitFormat(format: string): (string | Specifier)[] {
  return Array.from(
    format.matchAll(/%%|%(-?)(\d*)(?:\.(\d*))?([^]?)|[^%]+/g),
    ([text, minus, digits, decimals, letter]) => {
      if (text[0] !== "%" || text === "%%" || text === "%") return text === "%%" ? "%" : text;
      return {
        letter: letter.toLowerCase(),
        width: digits ? Math.min(Number(digits), WIDEST_FIELD) : undefined,
        decimals: decimals ? Math.min(Number(decimals), 100) : undefined,
        padsWithZeros: digits.length > 1 && digits[0] === "0",
        isLeftAligned: minus !== "",
      };
    },
  );
}

export function pad(text: string, { width, padsWithZeros, isLeftAligned }: Specifier, usualWidth = 0): string {
  const wanted = width ?? usualWidth;
  if (isLeftAligned) return text.padEnd(wanted);
  if (!padsWithZeros) return text.padStart(wanted);
  return text[0] === "-" ? `-${text.slice(1).padStart(wanted - 1, "0")}` : text.padStart(wanted, "0");
}

/** For the letters b, c, d, h, o, s and x. */
export function formatValue(value: Logic, isSigned: boolean, specifier: Specifier): string {
  const { letter, width, padsWithZeros } = specifier;
  if (letter === "d") {
    // No power of two is a power of ten, so this is the length of the largest value, or of the most negative.
    const longest = Math.floor((value.width - Number(isSigned)) * Math.log10(2)) + 1 + Number(isSigned);
    return pad(isKnown(value) ? `${toBigInt(value, isSigned)}` : unknownDigit(value), specifier, longest);
  }
  if (letter === "c") return pad(toBytes(value).slice(-1), specifier);
  if (letter === "s") {
    const bytes = toBytes(value);
    return pad(bytes.replace(/^\0+/, "").replaceAll("\0", " "), { ...specifier, padsWithZeros: false }, bytes.length);
  }
  const digits = formatDigits(value, letter === "b" || letter === "o" ? letter : "h");
  const isTrimmed = width === 0 || (padsWithZeros && specifier.isLeftAligned);
  return pad(isTrimmed ? digits.replace(/^0+(?=.)/, "") : digits, specifier);
}
