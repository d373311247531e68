import { NO_REGISTER } from "../../execute/op";
import type { CyclePreview } from "../one-cycle";
import type { MultiCycleCpu } from "./cpu";
import { acts } from "./states";

/** A copy of the instruction with this state's work done, and what the edge will do beyond the registers. */
export function previewState(cpu: MultiCycleCpu): CyclePreview {
  const x = cpu.now.clone();
  cpu.operate(x);
  if (x.waitCycles > 0 && cpu.interruptLine === 0) x.dest = NO_REGISTER;
  else if (cpu.interruptLine !== 0 || acts(cpu.latches.state, x.op)) return { x, ...cpu.previewAccess(x) };
  return { x };
}
