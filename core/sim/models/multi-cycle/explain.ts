import { hex32 } from "../../../base/bits";
import { t } from "../../../base/l10n";
import { describeAlu, describeInterrupt, describeMiss, describeTrap, nameOf } from "../../inspect/wording";
import { explainCycle } from "../one-cycle";
import type { MultiCycleCpu } from "./cpu";
import { previewState } from "./preview";
import { computes, State } from "./states";

export function explainState(cpu: MultiCycleCpu): string {
  const { state } = cpu.latches;
  const preview = previewState(cpu);
  const { x } = preview;
  const name = nameOf(x);
  if (cpu.interruptLine !== 0) return describeInterrupt(x);
  if (x.waitCycles > 0)
    return state === State.Fetch ? describeMiss(x, x.pc, "instruction") : describeMiss(x, x.result, "data");
  if (preview.traps) return describeTrap(x);
  if (!x.isInstruction) return explainCycle(cpu.program, preview);
  if (state === State.Fetch)
    return t("IR takes {0} from the memory at {1}, and the ALU adds 4 to the PC.", name, hex32(x.pc));
  if (state === State.Decode)
    return x.op.transfers && x.op.conditional
      ? t(
          "{0} is decoded; its registers go into A and B, and its target {1} into ALUOut.",
          name,
          hex32(cpu.aluResult(x)),
        )
      : t("{0} is decoded; its registers go into A and B.", name);
  if (state === State.MemRd) return t("{0} reads {1} from {2} into MDR.", name, hex32(x.value), hex32(x.result));
  return computes(state) ? describeAlu(x) : explainCycle(cpu.program, preview);
}
