import { t } from "../../../base/l10n";
import { originAt, wordAt, type Program } from "../../../machine/program";

const GCC_DIVISION_BREAK = 0x0007000d;

/** The expansions of div, rem and mulo check their operands with a break; so does gcc, whose code 7 is for division. */
export function breakMessage(program: Program, pc: number): string {
  const origin = originAt(program, pc);
  const isExpanded = origin !== undefined && originAt(program, pc + 4) === origin && origin.text[0] !== ".";
  const next = program.machine.isa.decode(wordAt(program, pc + 4) ?? 0)?.name ?? "";
  if (isExpanded ? /^divu?$/.test(next) : wordAt(program, pc) === GCC_DIVISION_BREAK)
    return t("Division by zero: the divisor is 0.");
  return isExpanded ? t("Overflow: the product does not fit in 32 bits.") : t("The program reached a break.");
}
