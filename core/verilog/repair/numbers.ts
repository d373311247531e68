/** Numbers as the student spells them. */
import { parseNumber } from "../syntax/literals";
import { Cursor } from "../syntax/cursor";
import { VerilogError } from "../syntax/problems";
import type { Token } from "../syntax/source";
import type { ExpressionSyntax } from "../syntax/tree";
import { formatDigits } from "../values/digits";
import { logic } from "../values/logic";

export type NumberSyntax = ExpressionSyntax & { kind: "number" };

/** If these tokens are one number, and no more. */
export function numberIn(tokens: readonly Token[]): NumberSyntax | undefined {
  if (tokens.length > 2 || !tokens.every(({ kind }, at) => kind === "<based>" || (at === 0 && kind === "<number>")))
    return undefined;
  try {
    const number = parseNumber(new Cursor([...tokens, { ...tokens[0], kind: "<end>" }]));
    return number.kind === "number" ? number : undefined;
  } catch (error) {
    if (error instanceof VerilogError) return undefined;
    throw error;
  }
}

/** Another value, in the size, base, letter case and grouping of `like`. Its bits that are x or z stay. */
export function respell(like: NumberSyntax, value: bigint): string {
  const { first, last } = like;
  const [, prefix, base, digits] = /^('s?)([bodh])\s*(.*)$/i.exec(last.text) ?? [];
  if (!prefix) return `${value}`;
  const { width, aval, bval } = like.value;
  const radix = base.toLowerCase() as "b" | "o" | "d" | "h";
  const all = radix === "d" ? `${value}` : formatDigits(logic(width, (value & ~bval) | (aval & bval), bval), radix);
  const count = digits.replaceAll("_", "").length;
  const spelt = [...all.replace(/^0+/, "").padStart(radix === "d" ? 1 : count, "0")];
  const grouped = spelt.length === count ? digits.replace(/[^_]/g, () => spelt.shift() ?? "") : spelt.join("");
  return `${first === last ? "" : first.text}${prefix}${base}${/[A-F]/.test(digits) ? grouped.toUpperCase() : grouped}`;
}
