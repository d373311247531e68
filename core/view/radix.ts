import { binary, hex, maskOf, signExtend } from "../base/bits";

export type Radix = "hex" | "signed" | "unsigned" | "binary";

export const RADIXES: readonly Radix[] = ["hex", "signed", "unsigned", "binary"];

/** The low `width` bits of a value, written so that an expression reads them back. */
export function formatNumber(value: number, radix: Radix, width = 32): string {
  const bits = (value & maskOf(width)) >>> 0;
  if (radix === "signed") return String(signExtend(bits, width));
  if (radix === "unsigned") return String(bits);
  if (radix === "hex") return `0x${hex(bits, Math.ceil(width / 4))}`;
  return `0b${binary(bits, width).replace(/\B(?=(.{4})+$)/g, "_")}`;
}

/** A value of which the bits of `unknown` are x. It has no decimal form, so that is hex too. */
export function formatUnknown(value: number, unknown: number, radix: Radix, width = 32): string {
  const [digits, mask] = [value, unknown].map((bits) => formatNumber(bits, radix === "binary" ? radix : "hex", width));
  return digits.replace(/./g, (digit, at: number) => (at < 2 || /[0_]/.test(mask[at]) ? digit : "x"));
}

/** With a second reading after it, for a value that is looked at alone: `0xfffffffe (-2)`. */
export function formatNumberTwice(value: number, radix: Radix, width = 32): string {
  const other = radix === "hex" ? (width === 32 ? "signed" : "unsigned") : "hex";
  return `${formatNumber(value, radix, width)} (${formatNumber(value, other, width)})`;
}
