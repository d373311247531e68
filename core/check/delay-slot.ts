/** Whether a CPU differs from its machine in having a delay slot. One wrong branch cannot tell, so a program is made for it. */
import { t } from "../base/l10n";
import { applyOptions } from "../machine-file/options";
import type { Machine } from "../machine/machine";
import { targetOf, type Target } from "../testgen/target";
import type { Run } from "./run";
import { sampleOf } from "./trials";

/** A jump over two writes, to a third, as the machine would run it with the other choice. None if it has no choice. */
export function runWithOtherDelaySlot({ machine, instructions, romWords }: Target): Run | undefined {
  const other = applyOptions(machine, [{ name: "delaySlot", value: !machine.delaySlot }]);
  if (other.problems.length > 0) return undefined;
  const target = targetOf(other.machine, instructions, { romWords });
  if (!target) return undefined;
  const { jump, unsigned, signed } = target.helpers;
  const marks = [1, 2, 3].map((rt) => ({ instruction: unsigned ?? signed, rt, imm: rt }));
  return jump && sampleOf(target, { lines: [{ instruction: jump, label: 3 }, ...marks] }).run;
}

export function noteOnOtherDelaySlot({ name, delaySlot }: Machine): string {
  return delaySlot
    ? t("Your CPU has no delay slot, but {0} has one. If it should have none, set the option delaySlot to false.", name)
    : t("Your CPU has a delay slot, but {0} has none. If it should have one, set the option delaySlot to true.", name);
}
