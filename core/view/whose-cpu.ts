import { t } from "../base/l10n";
import { fileName } from "../base/paths";
import type { Cpu } from "../sim/cpu";

/** For a report, whose reader must be able to tell a student's CPU from the model. */
export function whoseCpu(cpu: Cpu): string {
  const { design } = cpu.describe();
  return design ? t("Verilog: {0}", design.title) : t("Model: {0}", fileName(cpu.program.machine.name));
}
