import { msg } from "../../../base/l10n";
import { instructionSetOf } from "../../../isa/instruction-set";
import { MIPS32 } from "../../../isa/tables";
import { ANY_LAB } from "../../../machine/course-labs";
import { MARS_MEMORY, MARS_TRAITS } from "../../../machine/courses";
import { controlSettings } from "../../inspect/controls";
import { describeStates } from "../../inspect/wording";
import type { CpuModel } from "../cpu-model";
import { TEXTBOOK_COMPARISON } from "../textbook-comparison";
import { MULTI_CYCLE_CONTROLS } from "./controls";
import { MultiCycleCpu } from "./cpu";
import { describeMultiCycle } from "./describe";
import { State, statesOf } from "./states";

export const TEXTBOOK_MULTI: CpuModel = {
  machines: {
    "mips32-multi": {
      description: msg("Any MARS or SPIM program, on the textbook multi-cycle CPU"),
      listedAt: ["textbook", 2],
      lab: ANY_LAB,
      hardware: () => ({ traits: MARS_TRAITS, isa: instructionSetOf(MIPS32), memory: MARS_MEMORY }),
    },
  },
  create: (program, host) => new MultiCycleCpu(program, host, describeMultiCycle),
  timing: (op) => describeStates(statesOf(op).map((state) => State[state])),
  controls: (op, machine) => controlSettings(MULTI_CYCLE_CONTROLS, op, machine),
  options: ["delaySlot", "endianness"],
  aluBitNames: undefined,
  // prettier-ignore
  waveform: [
    "state", "PC", "IR", "A", "B", "ALUOut", "MDR", "PCEn", "IRWrite", "MemWrite", "RegWrite", "WriteReg", "WriteData",
  ],
  comparison: TEXTBOOK_COMPARISON,
};
