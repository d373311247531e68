import { t } from "../../base/l10n";
import type { Dialect } from "../dialects/dialect";
import { brief, type Report } from "../report";
import { VALUE_SIZES } from "../syntax/directives";
import type { Expression, Operand } from "../syntax/operands";
import type { DataStatement } from "../syntax/statements";
import { textOf } from "../syntax/tokens";
import type { Symbols } from "./symbols";

export function stringBytes({ first }: Operand, directive: string, dialect: Dialect): Uint8Array {
  const text = dialect.stringBytes(first.text.slice(1, -1));
  const bytes = new Uint8Array(text.length + (directive === ".asciiz" ? 1 : 0));
  bytes.set(text);
  return bytes;
}

/** A literal with any signs before it. As in MARS, 010 is ten here. */
function literalReal({ token, left, right }: Expression): number | undefined {
  if (token.kind === "real") return token.value;
  if (token.kind === "integer") return /^\d+$/.test(token.text) ? Number(token.text) : token.value;
  if (token.text === "Infinity" || token.text === "NaN") return Number(token.text);
  const value = right && !left && "+-".includes(token.text) ? literalReal(right) : undefined;
  return value !== undefined && token.text === "-" ? -value : value;
}

/** Writes the bytes of data directives. */
export class DataWriter {
  constructor(
    private readonly symbols: Symbols,
    private readonly dialect: Dialect,
    private readonly report: Report,
  ) {}

  /** Fills `bytes`, the part of memory that layout gave this statement. */
  write({ directive, operands }: DataStatement, bytes: Uint8Array, bigEndian: boolean): void {
    if (directive === ".space" || directive === ".align" || directive === ".org") return;
    const unit = VALUE_SIZES.get(directive);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let at = 0;
    for (const operand of operands) {
      if (!unit) {
        const text = stringBytes(operand, directive, this.dialect);
        bytes.set(text, at);
        at += text.length;
        this.checkEscapes(operand);
        continue;
      }
      const end = Math.min(bytes.length, at + unit * (operand.repeat ? Math.max(operand.repeat.value, 0) : 1));
      if (end === at) continue;
      if (directive === ".double") view.setFloat64(at, this.real(operand, directive), !bigEndian);
      else if (directive === ".float") view.setFloat32(at, this.real(operand, directive), !bigEndian);
      else if (unit === 4) view.setInt32(at, this.integer(operand, 32), !bigEndian);
      else if (unit === 2) view.setInt16(at, this.integer(operand, 16), !bigEndian);
      else view.setInt8(at, this.integer(operand, 8));
      for (let filled = unit; at + filled < end; filled *= 2) {
        bytes.copyWithin(at + filled, at, at + Math.min(filled, end - at - filled));
      }
      at = end;
    }
  }

  private integer(operand: Operand, bits: number): number {
    this.symbols.resolve(operand);
    const { value } = operand;
    if (value < -(2 ** (bits - 1)) || value >= 2 ** bits) {
      const message = t(
        "{0} does not fit in {1} bits, and is stored as {2}.",
        brief(textOf(operand)),
        bits,
        value & (2 ** bits - 1),
      );
      this.report.warning("truncated-value", message, operand);
    }
    return value;
  }

  private real(operand: Operand, directive: string): number {
    const value = operand.expression && literalReal(operand.expression);
    if (value === undefined) return this.integer(operand, 32);
    if (Math.abs(directive === ".float" ? Math.fround(value) : value) === Infinity && operand.last.kind !== "name") {
      this.report.error("out-of-range", t("{0} is too large for {1}.", brief(textOf(operand)), directive), operand);
    }
    return value;
  }

  private checkEscapes({ first }: Operand): void {
    const escape = first.text.match(/\\(?:x[\da-f]{2}|[0-3][0-7]{2}|.)/gi)?.find(({ length }) => length > 2);
    if (!escape || this.dialect.stringBytes(escape).length === 1) return;
    this.report.warning(
      "unknown-escape",
      t("As in MARS, {0} in a string is not one character. Store that code with .byte.", escape),
      first,
    );
  }
}
