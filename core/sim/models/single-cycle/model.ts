import { msg, t } from "../../../base/l10n";
import { growingInstructionSet, instructionSetOf } from "../../../isa/instruction-set";
import { BUAA_P3, BUAA_P4, MIPS32 } from "../../../isa/tables";
import { ANY_LAB, BUAA_P3_LAB, BUAA_P4_LAB } from "../../../machine/course-labs";
import { BUAA_MEMORY, BUAA_TRAITS, labMemory, MARS_MEMORY, MARS_TRAITS } from "../../../machine/courses";
import { controlSettings } from "../../inspect/controls";
import type { CpuModel } from "../cpu-model";
import { TEXTBOOK_COMPARISON } from "../textbook-comparison";
import { SingleCycleCpu } from "./cpu";
import { BUAA_DATAPATH, LOGISIM_DATAPATH, TEXTBOOK_DATAPATH, type Datapath } from "./datapaths";
import { describeSingleCycle } from "./describe";

/** `write` and `store` are the course's names for the enables of the registers and the memory. */
function singleCycle(datapath: Datapath, write = "RegWrite", store = "MemWrite"): Omit<CpuModel, "machines"> {
  return {
    create: (program, host) => new SingleCycleCpu(program, host, describeSingleCycle, datapath),
    timing: () => t("1 cycle"),
    controls: (op, machine) => controlSettings(datapath.controls, op, machine),
    options: ["delaySlot", "endianness"],
    aluBitNames: undefined,
    waveform: ["PC", "Instr", "ALU.Result", write, "GRF.A3", "GRF.WD", store, "DM.A", "DM.WD", "NPC"],
    comparison: TEXTBOOK_COMPARISON,
  };
}

export const BUAA_LOGISIM: CpuModel = {
  // prettier-ignore
  machines: {
    "buaa-logisim": {
      description: msg("Beihang University P3: single cycle in Logisim, 32 words of ROM and RAM"),
      listedAt: ["buaa", 3],
      lab: BUAA_P3_LAB,
      hardware: () => ({
        traits: BUAA_TRAITS, isa: growingInstructionSet(BUAA_P3),
        memory: { ...labMemory(0x3000, 32, 32), dataWraps: true },
      }),
    },
  },
  ...singleCycle(LOGISIM_DATAPATH, "RFWr", "DMWr"),
};

export const BUAA_SINGLE: CpuModel = {
  // prettier-ignore
  machines: {
    "buaa-single": {
      description: msg("Beihang University P4: single cycle in Verilog"),
      listedAt: ["buaa", 4],
      lab: BUAA_P4_LAB,
      hardware: () => ({ traits: BUAA_TRAITS, isa: growingInstructionSet(BUAA_P4), memory: BUAA_MEMORY }),
    },
  },
  ...singleCycle(BUAA_DATAPATH),
};

export const TEXTBOOK_SINGLE: CpuModel = {
  // prettier-ignore
  machines: {
    "mips32-single": {
      description: msg("Any MARS or SPIM program, one instruction a cycle"),
      listedAt: ["textbook", 1],
      lab: ANY_LAB,
      hardware: () => ({ traits: MARS_TRAITS, isa: instructionSetOf(MIPS32), memory: MARS_MEMORY }),
    },
  },
  ...singleCycle(TEXTBOOK_DATAPATH),
};
