/** Numbers and characters, as C, Verilog and assemblers write them. */
import { t } from "../base/l10n";
import { ExpressionError, type Place } from "./tree";

export interface Token extends Place {
  readonly text: string;
}

const ESCAPES = new Map(Object.entries({ n: 10, t: 9, r: 13, 0: 0 }));

const VERILOG_PREFIXES = new Map(Object.entries({ b: "0b", o: "0o", d: "", h: "0x" }));

/** `32'd1` or `'hff`. */
function verilogNumberOf(token: Token): number {
  const [size, written] = token.text.replaceAll("_", "").toLowerCase().split("'");
  if (written[0] === "s") throw new ExpressionError(t("For a signed value, write signed(x) or sext(x, bits)."), token);
  const [prefix, digits] = [VERILOG_PREFIXES.get(written[0]), written.slice(1)];
  const value = (prefix ? /^\w+$/ : /^\d+$/).test(digits) ? Number(prefix + digits) : NaN;
  if (Number.isNaN(value))
    throw new ExpressionError(t("{0} is not a number. Write one like 12, 0x0c or 0b1100.", token.text), token);
  const bits = Math.min(32, Number(size || 32));
  if (value >= 2 ** bits) throw new ExpressionError(t("{0} does not fit in {1} bits.", token.text, bits), token);
  return value;
}

function numberOf(token: Token): number {
  const text = token.text.replaceAll("_", "").toLowerCase();
  const value = /^[0-9a-f]+h$/.test(text)
    ? parseInt(text, 16)
    : /^(0x[0-9a-f]+|0b[01]+|\d+)$/.test(text)
      ? Number(text)
      : undefined;
  if (value === undefined) {
    throw new ExpressionError(t("{0} is not a number. Write one like 12, 0x0c or 0b1100.", token.text), token);
  }
  if (value > 0xffffffff) throw new ExpressionError(t("{0} does not fit in 32 bits.", token.text), token);
  return value;
}

function characterOf({ text }: Token): number {
  const character = text[text.length - 2];
  return (text.length === 4 ? ESCAPES.get(character) : undefined) ?? character.charCodeAt(0);
}

export function literalOf(token: Token): number | undefined {
  if (/^'.+'$/.test(token.text)) return characterOf(token);
  if (/^\d*'./.test(token.text)) return verilogNumberOf(token);
  return /^\d/.test(token.text) ? numberOf(token) : undefined;
}
