/** Addresses in the notation of other CPUs, or of a textbook's `Mem[$t1+4]`. */
import { t } from "../../base/l10n";
import { replacement, type Report } from "../report";
import { spanOf, type Token } from "./tokens";

/** Each is matched against one letter for each token: R is a register, and V a number or a name. */
const MISPLACED_OFFSET = /^(?:0?\(R[-+]?[V0]\)|\(-?[V0]\+R\)|R[-+][V0]|-?[V0]\+R|R\(-?[V0]\))$/;
const TWO_REGISTERS = /^(?:0?\(R\+?R\)|R\(R\)|R\+R)$/;
const LONGEST = 6;

function letterOf({ kind, text }: Token): string {
  if (kind === "register") return "R";
  return text === "0" ? "0" : kind === "integer" || (kind === "name" && text[0] !== "$") ? "V" : text;
}

/** Reports the tokens from `from` on, if they are such an address. */
export function reportMiswrittenAddress(line: readonly Token[], from: number, report: Report): boolean {
  if (line.length < from + 3 || line.length > from + LONGEST) return false;
  const tokens = line.slice(from);
  const shape = tokens.map(letterOf).join("");
  const place = { first: tokens[0], last: tokens[tokens.length - 1] };
  if (TWO_REGISTERS.test(shape)) {
    const message = t("An address has only one register. Add the two with addu first, and use the sum, as in 0($t0).");
    report.error("operands", message, place);
    return true;
  }
  if (!MISPLACED_OFFSET.test(shape)) return false;
  const [base, offset] = [shape.indexOf("R"), shape.search(/[V0][^V0]*$/)].map((at) => tokens[at]);
  const text = `${shape.includes("-") ? "-" : ""}${offset.text}(${base.text})`;
  // The tokens of an `.eqv` name or a macro's argument are written elsewhere.
  const fixes = tokens.some(({ written }) => written) ? [] : [replacement(spanOf(place), text)];
  report.error(
    "operands",
    t("The offset goes before the brackets, and the register in them. Write {0}.", text),
    place,
    {
      fixes,
    },
  );
  return true;
}
