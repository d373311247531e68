import { t } from "../../../core/base/l10n";

/** A machine file to start from. Its one instruction has an opcode that no built-in machine uses. */
export function machineTemplate(base: string): string {
  const max = {
    syntax: "rd, rs, rt",
    opcode: "011111",
    does: "rd = signed(rs) > signed(rt) ? rs : rt",
    description: t("Gives the greater of two signed numbers."),
  };
  return `${JSON.stringify({ extends: base, instructions: { max } }, undefined, 2)}\n`;
}
